"""`evolve(preset, fitness=f)`."""

import math
from collections import Counter

import numpy as np
import pytest

from evolution import ProblemError, SettingsError, evolve, grow
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from tests.manual import FITNESS_SCRIPT

SMALL = {"seed": 1, "population": 24, "generations": 12}


def size(design):
    return len(design.cells)


def test_the_manual_s_example_reaches_its_box(capsys):
    exec(FITNESS_SCRIPT, {})
    assert capsys.readouterr().out == "0.0\n"


@pytest.mark.parametrize(
    "preset", ["table", "beam", "family", "symbiosis", "multi-goal", "subshapes", "breed"]
)
def test_it_replaces_the_fitness_and_the_constraints_of_any_preset(preset):
    def near_fifty(design):
        return -abs(size(design) - 50) - 1

    result = evolve(preset, fitness=near_fifty, **SMALL)
    assert result.best.fitness == near_fifty(result.best)
    assert result.best.fitness == max(entry["max"] for entry in result.history)
    assert result.best.cells


def test_it_reads_the_preset_s_measures_and_usual_fitness():
    def check(design):
        again = grow(design.genome, problem="table")
        assert sorted(again.cells) == design.cells
        assert (again.measures, again.fitness) == (design.measures, design.fitness)
        return design.measures["height"]

    assert evolve("table", fitness=check, **SMALL | {"generations": 2}).best.fitness > 1


@pytest.mark.parametrize("threads", [1, 2])
def test_it_is_called_once_for_a_form_and_threads_change_nothing(threads):
    calls = Counter()

    def counting(design):
        calls[frozenset(design.cells)] += 1
        return size(design)

    result = evolve("table", fitness=counting, threads=threads, **SMALL)
    assert set(calls.values()) == {1}
    assert len(calls) < 0.8 * result.designs
    assert result.history == evolve("table", fitness=size, **SMALL).history


def test_one_that_reads_the_genome_is_asked_about_every_genome():
    evolver = Evolver(make_config("table", {"population": 24}, lambda d: len(d.genome)), seed=1)
    for _ in range(5):
        generation = evolver.step()
        for index in np.flatnonzero(generation.is_scored()):
            assert generation.fitness[index] == len(generation.genomes.genome(index).text())


@pytest.mark.parametrize("no_score", [math.nan, math.inf, -math.inf, None], ids=repr)
@pytest.mark.parametrize(
    "settings",
    [
        {"islands": 6, "elites": 0},
        {"elites": 20},
        {"search": "genetic", "selection": "roulette"},
        {"search": "genetic", "selection": "scaled-roulette"},
        {"search": "genetic", "tournament_size": 1, "elites": 24},
        {"search": "trade-offs"},
        {"search": "atlas"},
    ],
    ids=str,
)
def test_a_design_with_no_score_never_wins_or_breeds(no_score, settings):
    def mostly_unscored(design):
        return no_score if size(design) % 3 else -size(design)

    evolver = Evolver(make_config("table", {"population": 24} | settings, mostly_unscored), seed=2)
    previous = evolver.step()
    assert 0 < previous.is_scored().sum() < len(previous) or "search" in settings
    for _ in range(6):
        generation = evolver.step()
        parents = generation.parents[generation.parents >= 0]
        assert previous.is_scored()[parents].all() or not previous.is_scored().any()
        previous = generation
    assert evolver.progress.best_fitness < 0 and evolver.progress.best_fitness % 3 == 0


@pytest.mark.parametrize("search", ["auto", "genetic", "trade-offs", "atlas"])
def test_a_run_in_which_nothing_scores_ends_with_no_best_fitness(search):
    result = evolve("table", fitness=lambda design: None, search=search, **SMALL)
    assert result.best.fitness is None
    assert result.history[-1] == {"generation": 12, "min": None, "mean": None, "max": None}
    assert result.front == result.atlas == []


def test_zero_is_a_score_like_any_other():
    assert evolve("table", fitness=lambda design: 0, search="trade-offs", **SMALL).front


def test_one_that_raises_gives_its_traceback_and_the_rules_of_the_design():
    failed_on = []

    def fragile(design):
        if design.measures["height"] > 5:
            failed_on.append(design.cells)
            return 1 / 0
        return 1

    with pytest.raises(ProblemError) as raised:
        evolve("table", fitness=fragile, **SMALL)
    cause, rules = str(raised.value).split("The design's rules:\n")
    assert "return 1 / 0" in cause and "user_code.py" not in cause
    assert isinstance(raised.value.__cause__, ZeroDivisionError)
    assert [sorted(grow(rules).cells)] == failed_on


@pytest.mark.parametrize("answer", ["7", (1.0,), [1], 1j, np.ones(2)], ids=repr)
def test_an_answer_that_is_no_number_is_named(answer):
    with pytest.raises(ProblemError, match=f"(?s)got the {type(answer).__name__} .*design's rules"):
        evolve("table", fitness=lambda design: answer, **SMALL)


def test_a_fitness_that_is_no_function_is_refused():
    with pytest.raises(SettingsError, match="fitness: should be a function"):
        evolve("table", fitness="height")
