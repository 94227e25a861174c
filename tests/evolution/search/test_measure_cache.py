"""A form is measured once, and remembering changes no result."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from evolution.analysis.fingerprints import fingerprints
from evolution.encodings.base import read_genome
from evolution.geometry.form import Forms
from evolution.geometry.views import form_at
from evolution.problems.table import Table
from evolution.rules.growth import Grower
from evolution.rules.limits import Limits
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from evolution.search.growing import design_in
from evolution.search.interactive.base import carried_over
from evolution.search.interactive.breeders import breeder_for
from evolution.search.measure_cache import MeasureCache


def fingerprint(rules):
    [key] = fingerprints(next(read_genome(rules).compile().grow(Grower(Limits()))).forms)
    return key


@pytest.fixture
def measured(monkeypatch):
    """How often each form of the table problem is measured."""
    forms_seen = []
    measure_batch = Table.measure_batch

    def counting(self, forms):
        for row in range(len(forms)):
            if cells := forms[row].cells[:, :4].tolist():
                forms_seen.append(frozenset(map(tuple, cells)))
        return measure_batch(self, forms)

    monkeypatch.setattr(Table, "measure_batch", counting)
    return forms_seen


def test_a_fingerprint_follows_the_cells_and_not_how_they_were_drawn():
    assert fingerprint("start [ F(3) ] up F(2)") == fingerprint("start [ up F F ] F(3) b(2)")
    different = ["F(3)", "F(4)", "b(3)", "F F1 F", "F1 F F", "F skip F", "up F(3)"]
    assert len({fingerprint(f"start {rules}") for rules in different}) == len(different)
    pair = "species enclosure\nstart F(3)\nspecies space\nstart {}"
    assert fingerprint(pair.format("F")) != fingerprint(pair.format("b"))


def test_every_subset_of_a_block_has_its_own_fingerprint():
    block = np.argwhere(np.ones((3, 3, 2))) - 1
    subsets = np.arange(2 ** len(block))[:, None] >> np.arange(len(block)) & 1
    cells = form_at("cubic", block[subsets.nonzero()[1]]).cells
    offsets = np.append(0, subsets.sum(axis=1).cumsum())
    keys = fingerprints(Forms("cubic", cells, offsets, np.zeros((len(subsets), 2, 3), np.int32)))
    assert len({key[:8] for key in keys}) == len(subsets)


@pytest.mark.parametrize("threads", [1, 2, 3])
def test_a_run_measures_each_form_once(measured, threads):
    evolver = Evolver(make_config("table"), seed=1, threads=threads)
    for _ in range(16):
        evolver.step()
    assert set(Counter(measured).values()) == {1}
    assert 100 < len(measured) < 0.8 * evolver.progress.designs


def test_a_stored_design_is_shown_and_pinned_without_being_measured(measured):
    config = make_config("table", {"search": "by-eye"})
    first = breeder_for(config, 1, 0).first()
    measured.clear()
    designs = [design_in(first, index, config.problem) for index in (0, 1)]
    assert measured == [] and designs[0].measures["height"]
    pinned = {0: carried_over(first, 0)}
    breeder_for(config, 1, 1).children(first, {1: 1}, 0.5, pinned)
    assert len(measured) == 8


@pytest.mark.parametrize("preset", ["table", "family", "symbiosis", "beam", "subshapes"])
def test_forgetting_changes_no_result(preset):
    config = make_config(preset, {"population": 20})
    caches = MeasureCache(), MeasureCache(most_forms=0)
    remembering, forgetting = (Evolver(config, seed=1, cache=cache) for cache in caches)
    for _ in range(10):
        np.testing.assert_array_equal(remembering.step().measures, forgetting.step().measures)
    assert caches[0].measured < caches[1].measured


def test_a_generation_goes_on_whatever_its_measures_and_operators_were_then():
    config = make_config("table", {"population": 20})
    undisturbed = Evolver(config, seed=1)
    last = [undisturbed.step() for _ in range(3)][-1]
    older = replace(
        last,
        measures=last.measures[:, :0:-1],
        measure_names=(*last.measure_names[:1:-1], "since_dropped"),
        operator_names=tuple(f"once_{name}" for name in last.operator_names),
    )
    resumed = Evolver(config, seed=1)
    resumed.resume(undisturbed.progress, older)
    np.testing.assert_array_equal(resumed.step().measures, undisturbed.step().measures)

    children = breeder_for(config, 1, 3).children(older, {0: 1}, 0.5, {2: carried_over(older, 1)})
    assert children.measures_of(2) == last.measures_of(1)
