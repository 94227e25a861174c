import json
from dataclasses import asdict

import pytest

from evolution.files.generations import pack, unpack
from evolution.problems.registry import PRESETS
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from evolution.search.progress import Progress
from tests.quick import quick

SCORED = [
    name
    for name, (problem, own) in PRESETS.items()
    if problem.formula and own is problem.presets[0]
]


@pytest.mark.parametrize("search", ["auto", "niches", "trade-offs", "atlas"])
@pytest.mark.parametrize("preset", SCORED)
def test_it_resumes_from_any_stored_generation_on_any_number_of_threads(preset, search):
    racing = {"islands": 3, "patience": 2, "tolerance": 0.1, "second_mutation": 0.3}
    config = make_config(
        preset, {"search": search, "population": 16, "generations": 6, **racing, **quick(preset)}
    )
    whole = Evolver(config, seed=2)
    last = whole.step()
    while not whole.ended:
        resumed, stored = Evolver(config, seed=2, threads=2), json.dumps(asdict(whole.progress))
        progress = Progress(**json.loads(stored))
        assert resumed.can_resume(progress.search_state, last.number, len(last))
        resumed.resume(progress, unpack(pack(last)))
        last = whole.step()
        assert pack(resumed.step()) == pack(last)
        assert resumed.progress.commands == whole.progress.commands


@pytest.mark.parametrize("search", ["auto", "genetic", "niches", "trade-offs", "atlas"])
@pytest.mark.parametrize("preset", SCORED)
def test_with_elites_the_best_design_is_in_every_later_generation(preset, search):
    wandering = {"islands": 3, "patience": 2, "tolerance": 0.3, "cycle": 9, "elites": 1}
    evolver = Evolver(
        make_config(preset, {"search": search, "population": 12, **wandering, **quick(preset)}), 2
    )
    bests = []
    for _ in range(20):
        generation = evolver.step()
        bests.append(generation.summary()["max"])
        if evolver.progress.best_feasible:
            assert bests[-1] == evolver.progress.best_fitness
    assert bests == sorted(bests)
