from dataclasses import replace

import numpy as np

from evolution import evolve
from evolution.search.auto import AutoSearch
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from evolution.search.selection import distinct

RACE = {"population": 24, "generations": 20, "cycle": 20, "islands": 4, "patience": 2}
RACE["max_commands"] = 500


def test_of_designs_that_measure_the_same_the_newest_stands_for_all():
    assert distinct(np.array([[1, 2], [1, 3], [1, 2], [np.nan, 0], [np.nan, 0]])).tolist() == [
        1,
        2,
        4,
    ]


def test_islands_breed_apart_restart_when_stuck_and_end_as_one():
    evolver, counts, restarted = Evolver(make_config("shape-i", RACE), seed=1), [], 0
    best, sizes = evolver.step().fitness.max(), [6] * 4
    while not evolver.ended:
        generation, island_of = evolver.step(), np.repeat(range(len(sizes)), sizes)
        sizes = [size for size, *_ in evolver.progress.search_state["islands"]]
        for parents in np.split(generation.parents, np.cumsum(sizes)[:-1]):
            assert len(set(island_of[parents[parents >= 0]])) <= 1
            restarted += (parents < 0).all()
        assert generation.fitness.max() >= best
        best, counts = generation.fitness.max(), [*counts, len(sizes)]
    assert (counts[0], counts[-1]) == (4, 1) and counts == sorted(counts, reverse=True)
    assert restarted


def test_a_short_run_is_the_beginning_of_a_long_one_whose_next_cycle_keeps_the_best():
    short, long = (
        evolve("table", seed=1, population=24, cycle=20, generations=length) for length in (12, 70)
    )
    assert long.history[:13] == short.history
    assert (np.diff([summary["max"] for summary in long.history]) >= 0).all()


def test_a_fresh_cycle_owes_nothing_to_the_last_but_keeps_its_best():
    evolver = Evolver(make_config("table", {"population": 24, "cycle": 20}), seed=1)
    generations = [evolver.step() for _ in range(36)]
    assert generations[21].best_rank() >= generations[20].best_rank()
    assert [generations[21].operator_of(index) for index in range(24)] == ["copy"] + ["random"] * 23
    assert not any((generation.parents[1:] == 0).any() for generation in generations[22:])


def test_with_parsimony_the_shortest_of_equal_designs_breeds():
    def parents(parsimony):
        settings = {"population": 7, "islands": 1, "rules": 4, "pairs": 1, "parsimony": parsimony}
        config = make_config("table", settings)
        first = Evolver(config, seed=1).step()
        search = AutoSearch(config, seed=1)
        search.tell(replace(first, measures=np.ones_like(first.measures), fitness=np.ones(7)))
        [batch] = first.genomes.parts
        lengths = [
            sum(len(batch.tokens_of(row, place)) for place in {0, *np.flatnonzero(batch.used[row])})
            for row in range(7)
        ]
        assert lengths.count(min(lengths)) == 1
        return set(search.ask(1).parents[1:, 0].tolist()), int(np.argmin(lengths))

    chosen, shortest = parents(True)
    assert chosen == {shortest} != {6} == parents(False)[0]


def test_with_a_tolerance_parents_wander_downhill_but_the_best_is_never_lost():
    def steps(tolerance):
        changes = {"population": 20, "islands": 1, "tolerance": tolerance, "must_stand": False}
        config = make_config("table", changes)
        evolver = Evolver(config, seed=1)
        return [evolver.step().fitness for _ in range(120)]

    wandering, climbing = steps(0.2), steps(0)
    assert (np.diff([fitness.max() for fitness in wandering]) >= 0).all()
    assert (np.diff([fitness[1] for fitness in wandering[1:]]) < 0).any()
    assert (np.diff([fitness[0] for fitness in climbing[1:]]) >= 0).all()


def test_a_presets_elites_shrink_with_its_population():
    assert [make_config("beam", {"population": n}).settings.elites for n in ("4", 20, 400)] == [
        1,
        4,
        10,
    ]
