import json
from dataclasses import asdict, replace

import numpy as np
import pytest

from evolution.encodings.base import ENCODINGS, NO_PARENT
from evolution.files.generations import pack, unpack
from evolution.problems.registry import PRESETS
from evolution.search.adaptive_weights import adapted_weights, updated_record
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from evolution.search.progress import Progress
from tests.quick import quick

ADAPTIVE = {"operator_weights": "adaptive", "population": 12}


def first_preset_of(encoding):
    scored = {name: problem for name, (problem, _) in PRESETS.items() if problem.formula}
    return next(name for name, problem in scored.items() if problem.encoding == encoding)


def config_for(preset, **settings):
    return make_config(preset, {"search": "auto", **quick(preset), **ADAPTIVE, **settings})


def test_success_raises_a_weight_within_its_kind_and_failure_leaves_a_quarter():
    config = config_for("beam")
    record = {"insert_block": [1000, 300], "delete_block": [1e6, 0], "cross_pair": [1000, 0]}
    weights = adapted_weights(record, config)
    assert weights["insert_block"] > 5
    assert weights["delete_block"] == pytest.approx(0.25, abs=0.01)
    assert weights["cross_pair"] == weights["cross_mass"] == 1
    assert sum(weights.values()) == pytest.approx(sum(adapted_weights({}, config).values()))


def test_children_count_against_their_first_parent_and_older_ones_fade():
    config = config_for("shape")
    first = Evolver(config, seed=1).step()
    last = replace(first, fitness=np.arange(12.0))
    children = replace(
        first,
        operators=np.full(12, first.operator_names.index("insert_block"), np.uint8),
        parents=np.array([[5, 0]] * 11 + [[NO_PARENT, NO_PARENT]], np.int32),
        fitness=np.arange(12.0),
    )
    record = updated_record({"delete_block": [100, 10]}, config, last, children)
    assert record["insert_block"] == [11, 5]
    assert record["delete_block"] == pytest.approx(np.array([100, 10]) * 0.5 ** (12 / 2000))


def operators_drawn(config, record):
    evolver = Evolver(config, seed=1)
    first = evolver.step()
    evolver.resume(replace(evolver.progress, search_state={"operators": record}), first)
    children = evolver.step()
    return [children.operator_of(index) for index in range(len(children))]


def test_a_successful_operator_is_drawn_more_often_unless_it_is_off_or_weights_are_fixed():
    many = {"search": "genetic", "population": 200, "crossover_rate": 0}
    record = {"insert_block": [1000, 900], "delete_block": [1e6, 0]}

    def count(**settings):
        return operators_drawn(config_for("shape", **many, **settings), record).count(
            "insert_block"
        )

    assert count() > 100 > 40 > count(operator_weights="fixed") > 0
    assert count(weight_insert_block=0) == 0


@pytest.mark.parametrize(
    ("preset", "search"),
    [(first_preset_of(encoding), "auto") for encoding in ENCODINGS if encoding != "columns"]
    + [("shape", search) for search in ("genetic", "niches", "trade-offs", "atlas")],
)
def test_it_resumes_from_any_stored_generation_on_any_number_of_threads(preset, search):
    config = config_for(preset, search=search, generations=3)
    whole = Evolver(config, seed=2)
    last = whole.step()
    while not whole.ended:
        progress = Progress(**json.loads(json.dumps(asdict(whole.progress), sort_keys=True)))
        resumed = Evolver(config, seed=2, threads=2)
        assert resumed.can_resume(progress.search_state, last.number, len(last))
        resumed.resume(progress, unpack(pack(last)))
        last = whole.step()
        assert pack(resumed.step()) == pack(last)
        assert resumed.progress.search_state == whole.progress.search_state
    assert any(made for made, _ in whole.progress.search_state["operators"].values())


def test_switching_to_fixed_weights_clears_the_record():
    adaptive = Evolver(config_for("shape"), seed=1)
    adaptive.step()
    last = adaptive.step()
    fixed = Evolver(config_for("shape", operator_weights="fixed"), seed=1)
    fixed.resume(adaptive.progress, last)
    fixed.step()
    assert adaptive.progress.search_state.keys() - fixed.progress.search_state.keys() == {
        "operators"
    }


@pytest.mark.parametrize("counts", [5, [1], [1, 2], [-1, -2], ["3", "1"], [1e300, 1], None])
def test_a_record_that_no_run_could_have_kept_is_refused(counts):
    evolver = Evolver(config_for("shape"), seed=1)
    assert not evolver.can_resume({"operators": {"insert_block": counts}}, 1, 12)
