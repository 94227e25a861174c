import numpy as np
import pytest
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from evolution import SettingsError, evolve, grow
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from evolution.search.pareto import crowding, front_numbers
from evolution.search.trade_offs import pareto_ranking, spread_out

SMALL = {"search": "trade-offs", "population": 30, "generations": 25}
TABLE_MEASURES = make_config("table").problem.measure_names()


@pytest.mark.parametrize("objectives", [2, 3, 4])
@pytest.mark.parametrize("levels", [3, 12, 10**9])  # Few levels make ties and copies.
def test_fronts_and_crowding_agree_with_pymoo(objectives, levels):
    random = np.random.default_rng([objectives, levels])
    for size in (1, 2, 3, 10, 60, 300):
        costs = random.integers(levels, size=(size, objectives)) * random.normal(size=objectives)
        fronts, theirs = front_numbers(costs), NonDominatedSorting().do(costs)
        assert fronts.max() + 1 == len(theirs)
        for number, members in enumerate(map(np.sort, theirs)):
            assert np.flatnonzero(fronts == number).tolist() == members.tolist()
            expected = calc_crowding_distance(costs[members])
            assert crowding(costs, fronts)[members] == pytest.approx(expected)


def test_no_objective_gets_worse_and_children_alone_are_counted():
    config = make_config("table", SMALL)
    evolver, ideals = Evolver(config, seed=1), []
    while not evolver.ended:
        generation = evolver.step()
        assert len(generation) == 30
        ideals.append(pareto_ranking(generation, config).costs.min(axis=0))
    assert (np.diff(ideals, axis=0) <= 0).all() and (ideals[-1] < ideals[0])[:2].all()
    assert evolver.progress.designs == 30 * 26


def test_the_results_front_regrows_and_no_member_dominates_another():
    result = evolve("table", seed=2, **SMALL, objectives="Surface, legs:higher, material")
    points = [
        (-own["surface"], -own["legs"], own["material"])
        for own in (kept["measures"] for kept in result.front)
    ]
    assert len(set(points)) == len(points) > 5 and result.atlas == []
    assert not any(a != b and np.less_equal(a, b).all() for a in points for b in points)
    for kept in result.front:
        assert grow(kept["genome"], problem="table").measures == kept["measures"]


def test_tiles_come_from_all_over_the_front_and_only_from_the_wanted():
    config = make_config("table", SMALL | {"objectives": "surface,material"})
    evolver = Evolver(config, seed=1)
    generation = [evolver.step() for _ in range(26)][-1]
    indices, values, _, fronts = pareto_ranking(generation, config)
    front = indices[fronts == 0][values[fronts == 0, 0].argsort()].tolist()
    chosen = spread_out(generation, config, np.ones(30, bool), 4)
    assert {front[0], front[-1]} <= set(chosen) <= set(front)
    odd = spread_out(generation, config, np.arange(30) % 2 == 1, 30)
    assert odd and len(set(odd)) == len(odd) and all(index % 2 for index in odd)


def test_only_feasible_designs_are_on_the_front():
    front = evolve("beam", seed=1, search="trade-offs", population=60, generations=40).front
    assert front and all(kept["measures"]["feasible"] for kept in front)


@pytest.mark.parametrize(
    ("setting", "text", "cause"),
    [
        ("objectives", "height", "2 to 10 measures; got 1"),
        ("objectives", ",".join(f"{name}:lower" for name in TABLE_MEASURES[:11]), "got 11"),
        ("objectives", "height,surfce", "surface"),
        ("objectives", "height,height", "twice"),
        ("objectives", "height,legs", "legs:higher or legs:lower"),
        ("axes", "legs", "two measures"),
        ("axes", "legs:9..2,height", "low to high"),
        ("axes", "legs:0..1e999,height", "low to high"),
        ("axes", "legs:2..2,height", "no width"),
    ],
)
def test_measures_that_cannot_be_used_are_refused(setting, text, cause):
    with pytest.raises(SettingsError, match=cause) as refusal:
        make_config("table", {setting: text})
    assert list(refusal.value.causes) == [setting]
