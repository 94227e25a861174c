"""The shortlist: good designs from the whole run that are unlike each other."""

import json
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from evolution import evolve
from evolution.analysis.overlap import MOST_OVERLAP, overlap
from evolution.files.results import result_json
from evolution.problems.table import Table
from evolution.search.config import make_config
from evolution.search.designs import form_of
from evolution.search.evolver import Evolver
from evolution.search.sampling import RunSample, sampled_numbers
from evolution.search.shortlist import shortlist, unlike_each_other

SMALL = {"seed": 1, "population": 40, "generations": 20}


def overlaps(designs):
    problem = make_config("table").problem
    silhouettes = [problem.silhouette(form_of(design)) for design in designs]
    return [overlap(one, other) for one, other in combinations(silhouettes, 2)]


@pytest.mark.parametrize("search", ["auto", "genetic", "trade-offs", "atlas"])
def test_it_begins_with_the_best_and_holds_no_copies_or_junk(search):
    result = evolve("table", search=search, **SMALL)
    fitness = [design.fitness for design in result.shortlist]
    assert result.shortlist[0] is result.best
    assert fitness[0] == max(summary["max"] for summary in result.history)
    assert 2 <= len(fitness) <= 9
    assert fitness == sorted(fitness, reverse=True)
    assert fitness[-1] >= fitness[0] / 4
    assert max(overlaps(result.shortlist)) <= 0.9


def test_trade_offs_list_only_the_front_after_the_best():
    result = evolve("table", search="trade-offs", objectives="height,surface", **SMALL)
    for design in result.shortlist[1:]:
        gains = [
            [other["measures"][name] - design.measures[name] for name in ("height", "surface")]
            for other in result.front
        ]
        assert not any(min(gain) >= 0 and max(gain) > 0 for gain in gains)


def test_a_strict_problem_would_rather_list_fewer(monkeypatch):
    monkeypatch.setattr("evolution.search.shortlist.kinds_in", lambda config: None)
    relaxed = evolve("table", **SMALL).shortlist
    monkeypatch.setattr(Table, "strict_shortlist", True)
    strict = evolve("table", **SMALL).shortlist
    assert len(strict) < len(relaxed)
    assert max(overlaps(strict), default=0) <= MOST_OVERLAP < max(overlaps(relaxed))


def test_json_describes_each_as_it_does_the_best():
    described = json.loads(result_json(evolve("table", **SMALL)))
    assert described["shortlist"][0] == described["best"]
    assert described["shortlist"][-1].keys() == described["best"].keys()


def test_a_fitness_below_zero_has_a_shortlist_too():
    result = evolve("breed-cubic", fitness=lambda design: -abs(len(design.cells) - 60), **SMALL)
    assert len(result.shortlist) > 1
    assert all(design.fitness == -abs(len(design.cells) - 60) for design in result.shortlist)


@pytest.mark.parametrize("feasible_rows", [5, 0])
def test_it_lists_the_feasible_if_there_are_any_and_else_the_nearest(feasible_rows):
    config = make_config("table", {"population": 40})
    tables = Evolver(config, seed=1).step()
    largest = np.argsort(-tables.column("material"))[:12].tolist()
    feasible = np.arange(12) < feasible_rows
    candidates = replace(
        tables.copied(0, largest, as_parents=False),
        fitness=-1 - np.arange(12) / 10,
        measures=np.column_stack([feasible, np.arange(12)]),
        measure_names=("feasible", "row"),
    )
    rows = shortlist(candidates, config)
    assert len(rows) > 1
    assert feasible[rows].tolist() == [feasible_rows > 0] * len(rows)


def test_the_sample_spans_a_long_run_and_stays_small():
    config = make_config("table", {"population": 4})
    generation = Evolver(config, seed=1).step()
    sample = RunSample(config)
    for number in range(10_001):
        last = replace(generation, number=number)
        sample.add(last)
    places = sample.candidates(replace(generation, number=77), 0, last).places
    assert {place.generation for place in places} == {77, 10_000, *range(0, 10_000, 1024)}
    assert max(len(sampled_numbers(last)) for last in range(5000)) == 16


def test_near_copies_only_fill_a_short_list():
    config = make_config("beam", {"population": 40})
    evolver = Evolver(config, seed=1)
    beams = [evolver.step() for _ in range(30)][-1]
    rows = beams.best_first().tolist()[:25]
    padded, short = (unlike_each_other(beams, rows, config.problem, enough) for enough in (9, 1))
    assert set(short) < set(padded)
