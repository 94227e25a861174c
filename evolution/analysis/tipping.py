"""Whether a free-standing design tips over."""

import math
from itertools import pairwise

import numpy as np

from evolution.arrays import BoolArray, FloatArray

Point = tuple[float, float]


def _left_turn(origin: Point, one: Point, other: Point) -> float:
    """Return twice the area of a triangle, which is negative if its corners run clockwise."""
    return (one[0] - origin[0]) * (other[1] - origin[1]) - (one[1] - origin[1]) * (
        other[0] - origin[0]
    )


def hull_of_grid(is_there: BoolArray, spacing: FloatArray) -> list[Point]:
    """Return the convex hull of a plane grid's true points, anticlockwise and closed.

    It is Andrew's monotone chain, on the first and the last point of each row.
    """
    rows = np.flatnonzero(is_there.any(axis=1))
    firsts = is_there[rows].argmax(axis=1)
    lasts = is_there.shape[1] - 1 - is_there[rows, ::-1].argmax(axis=1)
    points = np.column_stack([rows, firsts, rows, lasts]).reshape(-1, 2) * spacing
    ordered = [(x, y) for x, y in points.tolist()]
    hull: list[Point] = []
    for side in (ordered, ordered[::-1]):
        chain: list[Point] = []
        for point in side:
            while len(chain) > 1 and _left_turn(chain[-2], chain[-1], point) <= 0:
                chain.pop()
            chain.append(point)
        hull += chain[:-1]
    return [*hull, hull[0]]


def _distance_to_edge(point: Point, start: Point, end: Point) -> float:
    along = (end[0] - start[0], end[1] - start[1])
    offset = (point[0] - start[0], point[1] - start[1])
    share = (offset[0] * along[0] + offset[1] * along[1]) / (along[0] ** 2 + along[1] ** 2)
    share = min(max(share, 0), 1)
    return math.hypot(offset[0] - share * along[0], offset[1] - share * along[1])


def margin_inside(hull: list[Point], point: Point) -> float:
    """Return how far a point is from the edge of a hull; negative outside."""
    distance = min(_distance_to_edge(point, *edge) for edge in pairwise(hull))
    is_inside = all(_left_turn(*edge, point) >= 0 for edge in pairwise(hull))
    return distance if is_inside else -distance


def ground_point(places: FloatArray, forces: FloatArray) -> Point | None:
    """Return where the resultant of forces meets z = 0, or None unless it presses down.

    Both arguments have shape (n, 3).
    """
    lift = float(forces[:, 2].sum())
    if lift >= 0:
        return None
    moments = places[:, :2] * forces[:, [2]] - places[:, [2]] * forces[:, :2]
    x, y = np.divide(moments.sum(axis=0), lift).tolist()
    return x, y
