import os
import re
import subprocess
import sys
from dataclasses import replace
from itertools import pairwise

import pytest

from evolution import SettingsError, evolve
from evolution.files.generations import pack, unpack
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from evolution.search.tiles import distinct_designs
from tests.live import ROOT

SMALL = {"population": 30, "generations": 40}


def outcome(result):
    return result.history, result.best.genome, result.designs, result.commands


def test_a_seed_gives_one_result_on_any_number_of_threads():
    one, two, three = (outcome(evolve("table", seed=4, threads=n, **SMALL)) for n in (1, 2, 3))
    assert one == two == three
    assert one != outcome(evolve("table", seed=5, **SMALL))


def test_resuming_from_a_stored_generation_changes_nothing():
    config = make_config("table", SMALL)
    steady, interrupted = Evolver(config, 4), Evolver(config, 4)
    while not steady.ended:
        stored, progress = pack(interrupted.step()), interrupted.progress
        assert stored == pack(steady.step())
        interrupted = Evolver(config, 4)
        interrupted.resume(progress, unpack(stored))
    assert interrupted.progress.commands == steady.progress.commands


def test_elites_keep_the_best_and_tables_improve():
    result = evolve("table-paper", seed=1, generations=60)
    assert [entry["generation"] for entry in result.history] == list(range(61))
    assert all(old["max"] <= new["max"] for old, new in pairwise(result.history))
    assert result.history[-1]["max"] > 20 * result.history[0]["max"]
    assert (result.designs, result.ended_by) == (6100, "generations")


def test_without_elites_the_best_of_the_whole_run_is_reported():
    result = evolve("table-paper", seed=1, elites=0, tournament_size=1, **SMALL)
    assert result.best.fitness == max(e["max"] for e in result.history) > result.history[-1]["max"]


def test_a_run_ends_at_its_target():
    result = evolve("table", seed=1, target_fitness=50_000)
    assert result.ended_by == "target_fitness"
    assert result.history[-2]["max"] < 50_000 <= result.history[-1]["max"]


def test_a_run_ends_on_a_plateau():
    result = evolve("table", seed=1, population=10, plateau=6)
    best = [entry["max"] for entry in result.history]
    assert result.ended_by == "plateau"
    assert best.index(best[-1]) == len(best) - 1 - 6


def test_a_run_ends_at_its_time_limit():
    result = evolve("table", seed=1, time_limit_s=1e-9)
    assert (result.ended_by, len(result.history)) == ("time_limit_s", 1)


def test_a_run_ends_by_hand():
    result = evolve("table", seed=1, on_generation=lambda entry: entry["generation"] == 3)
    assert (result.ended_by, len(result.history)) == ("hand", 4)


@pytest.mark.parametrize(
    ("arguments", "name", "cause"),
    [
        ({"populaton": 5}, "populaton", "did you mean 'population'"),
        ({"population": "many"}, "population", "should be a whole number; got 'many'"),
        ({"population": 1}, "population", "greater than or equal to 2"),
        ({"population": True}, "population", "not true or false"),
        ({"population": 9000, "rules": 100}, "population", "with genomes this large"),
        ({"elites": 101}, "elites", "at most the population, 100"),
        ({"crossover_rate": "nan"}, "crossover_rate", "finite"),
        ({"encoding": "indirect"}, "encoding", "'generative', 'rules-only'"),
        ({"constant_min": 99}, "constant_max", "at least constant_min"),
        ({"seed": -1}, "seed", "0 or more"),
        ({"threads": 0}, "threads", "1 or more"),
    ],
)
def test_a_bad_setting_is_named_with_its_cause(arguments, name, cause):
    with pytest.raises(SettingsError) as raised:
        evolve("table", **arguments)
    assert cause in raised.value.causes[name]


def test_tiles_begin_with_the_best_and_are_neither_copies_nor_specks():
    config = make_config("table")
    evolver = Evolver(config, 1)
    generation = [evolver.step() for _ in range(80)][-1]
    tiles = distinct_designs(
        generation, config.problem, 9, (-generation.fitness).argsort(kind="stable").tolist()
    )
    assert len({form.cells[:, :3].tobytes() for form in tiles.values()}) == 9
    assert min(len(form.cells) for form in tiles.values()) >= 8
    fitness = generation.fitness[list(tiles)].tolist()
    assert fitness == sorted(fitness, reverse=True)
    assert fitness[0] == generation.fitness.max()


def test_the_readmes_example_prints_what_it_says_and_needs_no_django():
    [example] = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    program = example + "\nimport sys\nassert 'django' not in sys.modules"
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, env=os.environ)
    assert printed.decode().splitlines() == re.findall(r"print\(.*# (.*)", example) != []


@pytest.mark.parametrize("weights", ["fixed", "adaptive"])
def test_a_checkpoint_holds_nothing_of_the_generation_that_other_threads_have_begun(weights):
    config = make_config("table", {"population": 40, "operator_weights": weights, "cycle": 12})
    alone, together = Evolver(config, 3), Evolver(config, 3, threads=2)
    for number in range(30):
        expected, last = alone.step(), together.step()
        assert pack(last) == pack(expected)
        assert replace(together.progress, seconds=0) == replace(alone.progress, seconds=0)
        if number % 7 == 0:  # It drops the generation that it has begun.
            together.resume(together.progress, last)
