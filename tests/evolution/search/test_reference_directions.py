"""Trade-offs over five to ten objectives."""

import json
from dataclasses import asdict

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga3 import associate_to_niches
from pymoo.util.ref_dirs import get_reference_directions

from evolution.files.generations import pack, unpack
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from evolution.search.pareto import front_numbers
from evolution.search.progress import Progress
from evolution.search.reference_directions import (
    nearest_directions,
    niching_order,
    normalised,
    reference_directions,
)
from evolution.search.trade_offs import pareto_ranking


def order_of(costs, population):
    return niching_order(costs, front_numbers(costs), population, np.random.default_rng(1))


def crowded_sphere():
    """The 70 directions as points on a sphere, after 300 points that crowd into one corner."""
    crowd = np.random.default_rng(1).random((300, 5)) + np.array([4, 0, 0, 0, 0])
    points = np.concatenate([crowd, reference_directions(5, 70)])
    return points / np.linalg.norm(points, axis=1, keepdims=True)


@pytest.mark.parametrize(
    ("objectives", "population", "count"),
    # The first three are those of table I in Deb and Jain (2014).
    [(5, 212, 210), (8, 156, 156), (10, 276, 275), (10, 24, 20), (10, 11, 11), (10, 2, 10)],
)
def test_there_are_as_many_directions_as_the_population_holds(objectives, population, count):
    directions = reference_directions(objectives, population)
    assert len(np.unique(directions.round(9), axis=0)) == count
    assert directions.sum(axis=1) == pytest.approx(1) and directions.min() == 0


def test_directions_and_niches_agree_with_pymoo():
    directions = reference_directions(5, 126)
    theirs = get_reference_directions("das-dennis", 5, n_partitions=5)
    assert np.unique(directions.round(9), axis=0) == pytest.approx(
        np.unique(theirs.round(9), axis=0)
    )
    points = np.random.default_rng(1).random((1200, 5))
    niches, distances, _ = associate_to_niches(points, directions, np.zeros(5), np.ones(5))
    ours = nearest_directions(points, directions)
    assert (ours[0] == niches).all() and np.sqrt(ours[1]) == pytest.approx(distances)


def test_each_direction_gets_a_place_before_a_crowd_gets_more_in_any_units():
    costs = crowded_sphere() * [1e-9, 1, 1e9, 3, 1e300] + [0, -5, 7, 1000, 0]
    assert sorted(order_of(costs, 70)[:70]) == list(range(300, 370))


def test_a_constant_objective_changes_nothing():
    costs = crowded_sphere()
    assert (order_of(np.insert(costs, 2, 7, axis=1), 70) == order_of(costs, 70)).all()


@pytest.mark.parametrize("size", [1, 2, 5, 80])
@pytest.mark.parametrize("levels", [1, 2, 1000])
def test_degenerate_points_are_all_ordered_front_by_front(size, levels):
    column = np.random.default_rng(size).integers(levels, size=(size, 3)).astype(float)
    for costs in (np.tile(column, 3), np.tile(column[:, :1], 6), np.hstack([column, -column])):
        fronts = front_numbers(costs)
        order = order_of(costs, 4)
        assert sorted(order) == list(range(size)) and (np.diff(fronts[order]) >= 0).all()
        assert np.isfinite(normalised(costs, fronts)).all()


@pytest.mark.parametrize(("preset", "population"), [("table", 30), ("table", 3), ("house", 12)])
def test_ten_objectives_keep_admitted_designs_and_resume_as_if_unbroken(preset, population):
    measures = make_config(preset).problem.measures[:10]
    objectives = ",".join(f"{each.name}:{each.better or 'higher'}" for each in measures)
    settings = {"search": "trade-offs", "objectives": objectives, "population": population}
    config = make_config(preset, settings | {"generations": 8})
    unbroken = Evolver(config, seed=1)
    last = unbroken.step()
    while not unbroken.ended:
        resumed = Evolver(config, seed=1, threads=2)
        progress = Progress(**json.loads(json.dumps(asdict(unbroken.progress))))
        resumed.resume(progress, unpack(pack(last)))
        admitted = len(pareto_ranking(last, config).indices)
        last = unbroken.step()
        assert pack(resumed.step()) == pack(last) and len(last) == population
        assert len(pareto_ranking(last, config).indices) >= admitted
