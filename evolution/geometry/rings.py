"""Polygons as the closed rings of corners that people give, and what makes them fit to cut."""

from collections.abc import Sequence
from math import cos, radians, sin
from typing import Any

import numpy as np

from evolution.arrays import BoolArray, FloatArray
from evolution.errors import InputError
from evolution.geometry.boxes import MAX_BOXES, MIN_BOXES, Box, box_text, given_coordinate

Point = tuple[float, float]
Ring = tuple[Point, ...]  # The first corner is not repeated at the end.
Polygon = tuple[Ring, ...]  # Its outline, and then any holes.

MAX_SIDES = 48  # Of all polygons together. So many lines enclose at most 1,081 cells.
MAX_POINTS = 10_000  # Of one polygon as it is given, before those along its sides are dropped.
_STRAIGHT = 1e-9  # The sine of a bend that is only rounding.


def bends(points: FloatArray) -> BoolArray:
    """Return at which of a closed ring's points, of shape (points, 2), it changes direction."""
    before = points - np.roll(points, 1, axis=0)
    after = np.roll(before, -1, axis=0)
    cross = before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]
    return np.asarray(abs(cross) > _STRAIGHT * (before * after).sum(axis=1))


def signed_area(points: FloatArray) -> float:
    """Return the area within a ring, which is negative if the ring runs clockwise."""
    x, y = (points - points[0]).T
    return float((x * np.roll(y, -1) - y * np.roll(x, -1)).sum() / 2)


def _tidy_ring(given: FloatArray) -> Ring:
    """Return a ring's corners, rounded, without repeats and without points along its sides."""
    points = np.reshape(list(map(given_coordinate, given.ravel().tolist())), (-1, 2))
    points = points[(points != np.roll(points, -1, axis=0)).any(axis=1)]
    if len(points) < 3:
        count = len(points) or min(len(given), 1)
        raise InputError(f"a polygon needs at least 3 different corners; got {count}")
    while len(points) > 2 and not (is_corner := bends(points)).all():
        points = points[is_corner]
    if len(points) < 3:
        raise InputError("the polygon is flat: all of its corners lie on one line")
    return tuple((x, y) for x, y in points.tolist())


def as_shapely(polygon: Polygon) -> Any:
    import shapely

    return shapely.Polygon(polygon[0], polygon[1:])


def side_count(polygon: Polygon) -> int:
    return sum(map(len, polygon))


def _check_simple(polygon: Polygon) -> None:
    """Raise `InputError`, with the place, if sides cross or a hole is not within the outline."""
    import shapely

    if (shape := as_shapely(polygon)).is_valid:
        return
    reason, _, place = shapely.is_valid_reason(shape).rstrip("]").partition("[")
    at = ", ".join(f"{float(each):.10g}" for each in place.split()[:2])
    if "intersection" not in reason:
        raise InputError(f"a hole should lie inside the polygon and outside any other; see ({at})")
    raise InputError(
        f"the polygon crosses or touches itself at ({at}); give its corners in order around it"
    )


def tidy_polygon(rings: Sequence[Any]) -> Polygon:
    """Return a polygon from its outline and holes, each of shape (points, 2).

    Raise `InputError` if it has no area, crosses itself or has too many sides.
    """
    if (count := sum(map(len, rings))) > MAX_POINTS:
        raise InputError(f"a polygon may be given by at most {MAX_POINTS:,} points; got {count:,}")
    polygon = tuple(_tidy_ring(np.asarray(ring, float)) for ring in rings)
    if side_count(polygon) > MAX_SIDES:
        raise InputError(
            f"the polygon has {side_count(polygon):,} sides, and all together may have"
            f" {MAX_SIDES}; draw any curve as a few straight sides"
        )
    _check_simple(polygon)
    return polygon


def rectangle(box: Box) -> Polygon:
    if len(box) != 4:
        raise InputError("a box in three dimensions cannot be turned, or mixed with polygons")
    left, bottom, right, top = box
    return (((left, bottom), (right, bottom), (right, top), (left, top)),)


def turned(rings: Sequence[Any], degrees: float) -> list[FloatArray]:
    """Return rings turned anticlockwise about the mean of the first one's points."""
    pivot = np.mean(rings[0], axis=0)
    angle = radians(degrees % 360)
    rotation = np.array([[cos(angle), sin(angle)], [-sin(angle), cos(angle)]])
    return [pivot + (ring - pivot) @ rotation for ring in map(np.asarray, rings)]


def polygon_text(polygon: Polygon) -> str:
    rings = ("  ".join(map(box_text, ring)) for ring in polygon)
    return "polygon " + " hole ".join(rings)


def check_count(count: int) -> None:
    if not MIN_BOXES <= count <= MAX_BOXES:
        raise InputError(f"it takes {MIN_BOXES} to {MAX_BOXES} polygons; got {count:,}")
