"""Niching along reference directions, as in NSGA-III (Deb and Jain 2014).

With many objectives nearly all designs lie on the Pareto front, so dominance no longer selects.
The places in a population are then shared evenly among directions that fan out from the ideal.

Points are the rows of an array of costs, of shape (points, objectives), in which lower is better.
"""

from functools import lru_cache
from itertools import combinations, count, takewhile
from math import comb

import numpy as np

from evolution.arrays import FloatArray, Int64Array

_MOST_DIRECTIONS = 1_000  # Every point is compared with each.
_POINTS_AT_ONCE = 1_000
_OFF_AXIS_WEIGHT = 1e6
_NEGLIGIBLE = 1e-3  # Of a front's extent: a point this near an axis counts as lying on it.


def _layer_size(objectives: int, divisions: int) -> int:
    return comb(divisions + objectives - 1, divisions)


def _layer(objectives: int, divisions: int) -> FloatArray:
    """Return an even lattice on the unit simplex (Das and Dennis 1998). With 0, its centre."""
    if not divisions:
        return np.full((1, objectives), 1 / objectives)
    slots = divisions + objectives - 1
    dividers = np.array(list(combinations(range(slots), objectives - 1)))
    return np.asarray((np.diff(dividers, prepend=-1, append=slots) - 1) / divisions)


def _most_divisions(objectives: int, places: int) -> int:
    """Return the divisions of the finest layer that has at most so many points; -1 if none has."""
    fitting = takewhile(lambda divisions: _layer_size(objectives, divisions) <= places, count())
    return max(fitting, default=-1)


@lru_cache(maxsize=32)
def reference_directions(objectives: int, population: int) -> FloatArray:
    """Return as many evenly spread directions as a population can hold, as rows that sum to 1.

    A coarse layer has points only on the simplex's boundary, so the places that are left go to a
    second layer of half the size. There are always the axes, however small the population is.
    """
    places = min(population, _MOST_DIRECTIONS)
    outer_divisions = max(_most_divisions(objectives, places), 1)
    outer = _layer(objectives, outer_divisions)
    inner_divisions = _most_divisions(objectives, places - len(outer))
    if outer_divisions >= objectives or inner_divisions < 0:
        return outer
    inner = (_layer(objectives, inner_divisions) + 1 / objectives) / 2
    return np.concatenate([outer, inner])


def _intercepts(front: FloatArray) -> FloatArray | None:
    """Return where the plane through a front's extreme points meets the axes, if it meets all."""
    objectives = front.shape[1]
    weights = np.where(np.eye(objectives, dtype=bool), 1, _OFF_AXIS_WEIGHT)
    snapped = np.where(front < _NEGLIGIBLE, 0, front)
    extremes = front[[(snapped * weight).max(axis=1).argmin() for weight in weights]]
    if np.linalg.matrix_rank(extremes) < objectives:
        return None
    normal = np.linalg.solve(extremes, np.ones(objectives))
    is_usable = (normal > 0).all() and (normal < 1 / _NEGLIGIBLE).all()
    return 1 / normal if is_usable else None


def normalised(costs: FloatArray, fronts: Int64Array) -> FloatArray:
    """Return points with the ideal at 0 and the first front's extremes near 1, in any units.

    An objective in which all points are equal is left out.
    """
    halves = costs / 2  # Their differences cannot overflow.
    shifted = halves - halves.min(axis=0)
    shifted = shifted[:, shifted.any(axis=0)]
    front_extent = shifted[fronts == 0].max(axis=0)
    points = shifted / np.where(front_extent > 0, front_extent, shifted.max(axis=0))
    intercepts = _intercepts(points[fronts == 0]) if points.shape[1] else None
    return np.asarray(points if intercepts is None else points / np.minimum(intercepts, 1))


def nearest_directions(points: FloatArray, directions: FloatArray) -> tuple[Int64Array, FloatArray]:
    """Return each point's nearest direction, and its squared distance from that line."""
    units = directions / np.linalg.norm(directions, axis=1, keepdims=True)
    nearest = np.empty(len(points), np.int64)
    for first in range(0, len(points), _POINTS_AT_ONCE):
        rows = slice(first, first + _POINTS_AT_ONCE)
        # Unlike a matrix product, einsum rounds alike on any number of threads.
        nearest[rows] = np.einsum("po,do->pd", points[rows], units).argmax(axis=1)
    along = (points * units[nearest]).sum(axis=1, keepdims=True)
    return nearest, ((points - along * units[nearest]) ** 2).sum(axis=1)


def niching_order(
    costs: FloatArray, fronts: Int64Array, population: int, random: np.random.Generator
) -> Int64Array:
    """Return the points in the order in which they get a place.

    Fronts go in turn. Within one, the direction with the fewest points so far takes the next: its
    nearest if it has none yet, and otherwise any.
    """
    if len(costs) < 2:
        return np.arange(len(costs))
    points = normalised(costs, fronts)
    if points.shape[1] < 2:
        return fronts.argsort(kind="stable")
    directions = reference_directions(points.shape[1], population)
    niches, distances = nearest_directions(points, directions)

    nearest_first = np.lexsort((distances, fronts, niches))
    _, firsts = np.unique(niches[nearest_first], return_index=True)
    lots = random.random(len(points))
    lots[nearest_first[firsts]] = -1
    by_niche = np.lexsort((lots, fronts, niches))
    sorted_niches = niches[by_niche]
    niche_counts = np.empty(len(points), np.int64)  # Of those that get a place before each.
    niche_counts[by_niche] = np.arange(len(points)) - sorted_niches.searchsorted(sorted_niches)
    return np.asarray(np.lexsort((random.random(len(points)), niche_counts, fronts)))
