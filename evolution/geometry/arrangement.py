"""Any polygons, cut into weighted cells by extending every side.

The cells are the faces that the lines enclose. For upright rectangles those fill the bounding box,
as in Wang (2004), and they turn with the polygons. Stored genomes have a bit for each cell, so the
cells of given polygons, and their order, must never change.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import lcm
from typing import Any

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int64Array
from evolution.errors import InputError
from evolution.geometry import rings, slivers
from evolution.geometry.boxes import tidy_coordinate
from evolution.geometry.rings import MAX_SIDES, Point, Polygon
from evolution.geometry.slivers import Rim

_ON_A_SIDE, _INSIDE, _OUTSIDE = 4, 2, 1  # An edge's weight, in quarters.
# As shares of the span. Rounding its corners tilts a slanted side, but not a level or upright one.
_TOLERANCE, _UPRIGHT_TOLERANCE = 1e-3, 1e-6
# How far a cell may reach beyond the polygons' convex hull, as a share of the span. No corner of
# the bounding box of rectangles lies farther out.
_REACH = 0.5


def _sides_of(polygons: Sequence[Polygon]) -> FloatArray:
    """Return every side's two ends, of shape (sides, 2, 2)."""
    pairs = (zip(ring, ring[1:] + ring[:1], strict=True) for each in polygons for ring in each)
    return np.array([side for sides in pairs for side in sides])


def _span(sides: FloatArray) -> float:
    """Return the distance between the two corners that lie farthest apart."""
    corners = sides[:, 0]
    return float(np.linalg.norm(corners[:, None] - corners, axis=2).max())


def _tolerance(sides: FloatArray) -> float:
    """Return the distance within which lines, and crossings, are taken to be the same."""
    are_upright = (sides[:, 0] == sides[:, 1]).any(axis=1).all()
    share = _UPRIGHT_TOLERANCE if are_upright else _TOLERANCE
    rounding = 1e-10 * max(float(abs(sides).max()), 1000)  # Well above that of `tidy_coordinate`.
    return max(share * _span(sides), rounding)


def check_polygons(polygons: Sequence[Polygon]) -> None:
    """Raise `InputError` unless these polygons, each of them tidy, can be cut together."""
    rings.check_count(len(polygons))
    sides = _sides_of(polygons)
    if len(sides) > MAX_SIDES:
        raise InputError(f"the polygons may have {MAX_SIDES} sides in all; got {len(sides)}")
    least_width = 2 * _tolerance(sides)
    for number, polygon in enumerate(polygons, start=1):
        if rings.as_shapely(polygon).buffer(-least_width / 2).is_empty:
            raise InputError(
                f"polygon {number} is too thin to cut: among polygons that span"
                f" {_span(sides):.4g}, it should somewhere be {least_width:.2g} wide"
            )


@dataclass(eq=False)
class _Line:
    """An endless line, with the sides that lie along it."""

    point: FloatArray
    direction: FloatArray  # Of length 1.
    sides: FloatArray  # (sides, 2, 2)

    def along(self, points: FloatArray) -> FloatArray:
        return np.asarray((points - self.point) @ self.direction)

    def distances(self, points: FloatArray) -> FloatArray:
        return np.asarray(abs((points - self.point) @ (self.direction[::-1] * [-1, 1])))

    def covers(self, points: FloatArray) -> BoolArray:
        """Return which points of the line, (points, 2), lie on one of its sides."""
        starts, ends = np.sort(self.along(self.sides), axis=1).T
        at = self.along(points)[:, None]
        return np.asarray(((starts <= at) & (at <= ends)).any(axis=1))


def _line_through(start: FloatArray, end: FloatArray, sides: FloatArray) -> _Line:
    return _Line(start, (end - start) / np.linalg.norm(end - start), sides)


def _with_side(line: _Line, side: FloatArray, tolerance: float) -> _Line | None:
    """Return a line that passes by a side as well as by the sides of `line`, if there is one."""
    sides = np.concatenate([line.sides, side[None]])
    ends = sides.reshape(-1, 2)
    along = line.along(ends)
    kept = _Line(line.point, line.direction, sides)
    tilted = _line_through(ends[along.argmin()], ends[along.argmax()], sides)
    return next((each for each in (kept, tilted) if each.distances(ends).max() < tolerance), None)


def _lines_of(sides: FloatArray, tolerance: float) -> list[_Line]:
    """Extend the sides, the longest first. Sides that are nearly in line share a line."""
    ordered = np.array(sorted(sorted(side) for side in sides.tolist()))
    lengths = np.linalg.norm(ordered[:, 1] - ordered[:, 0], axis=1)
    lines: list[_Line] = []
    for side in ordered[(-lengths).argsort(kind="stable")]:
        for place, line in enumerate(lines):
            if shared := _with_side(line, side, tolerance):
                lines[place] = shared
                break
        else:
            lines.append(_line_through(side[0], side[1], side[None]))
    return lines


def _enclosed_rings(lines: list[_Line], hull: Any, span: float) -> list[FloatArray]:
    """Return the closed, anticlockwise ring of each face that lies within reach of the hull."""
    import shapely

    far = 2 * (1 + _REACH) * span
    strokes = [line.point + np.outer([-far, far], line.direction) for line in lines]
    edges = shapely.get_parts(shapely.union_all(shapely.linestrings(strokes)))
    faces = shapely.orient_polygons(shapely.get_parts(shapely.polygonize(edges)))
    points, owners = shapely.get_coordinates(faces, return_index=True)
    is_far = shapely.distance(shapely.points(points), hull) > _REACH * span
    return [points[owners == face] for face in np.setdiff1d(owners, owners[is_far])]


def _weighed(closed_rings: list[FloatArray], lines: list[_Line], shapes: list[Any]) -> list[Rim]:
    """Give each edge of some faces the highest weight that applies to it."""
    import shapely

    starts = np.concatenate([ring[:-1] for ring in closed_rings])
    ends = np.concatenate([ring[1:] for ring in closed_rings])
    middles = (starts + ends) / 2
    is_inside = np.any([shapely.intersects_xy(shape, middles) for shape in shapes], axis=0)
    own_lines = np.argmin([line.distances(starts) + line.distances(ends) for line in lines], axis=0)
    is_on_side = np.array([line.covers(middles) for line in lines])[own_lines, range(len(middles))]
    quarters = iter(np.select([is_on_side, is_inside], [_ON_A_SIDE, _INSIDE], _OUTSIDE).tolist())
    rims = []
    for ring in closed_rings:
        points = [(tidy_coordinate(x), tidy_coordinate(y)) for x, y in ring.tolist()]
        rims.append({edge: next(quarters) for edge in pairwise(points)})
    return rims


def _from_lowest_corner(rim: Rim) -> Rim:
    edges = list(rim)
    first = edges.index(min(edges))
    return {edge: rim[edge] for edge in edges[first:] + edges[:first]}


def _cut(polygons: Sequence[Polygon]) -> list[Rim]:
    """Return the cells in the order of their leftmost corners, and then of their next ones."""
    import shapely

    sides = _sides_of(polygons)
    tolerance = _tolerance(sides)
    shapes = list(map(rings.as_shapely, polygons))
    corners = shapely.MultiPoint(sides[:, 0])
    outlines = shapely.MultiLineString(sides.tolist())

    def rank(point: Point) -> float:
        """Crossings that are joined meet on the polygons' corners, or else on their sides."""
        place = shapely.Point(point)
        return float(min(place.distance(corners), tolerance) + place.distance(outlines))

    lines = _lines_of(sides, tolerance)
    rims = _weighed(_enclosed_rings(lines, corners.convex_hull, _span(sides)), lines, shapes)
    rims = slivers.without_short_edges(rims, tolerance, rank)
    rims = slivers.without_slivers(rims, tolerance)
    return sorted(map(_from_lowest_corner, rims), key=list)


class Arrangement:
    """The cells that some polygons make. It is shared, so never change it."""

    dimensions = 2

    def __init__(self, originals: tuple[Polygon, ...]) -> None:
        self.originals = originals
        rims = _cut(originals)
        self.faces = tuple(map(slivers.corners_of, rims))  # Each is (corners, 2), anticlockwise.
        self.edge_weights = [[quarters / 4 for quarters in rim.values()] for rim in rims]
        # Weights are counted in whole parts, so that their sums are exact.
        self.parts_per_weight = 4 * lcm(*map(len, rims))
        self.parts: Int64Array = np.array(
            [sum(rim.values()) * self.parts_per_weight // (4 * len(rim)) for rim in rims]
        )
        self.volumes = np.array(list(map(rings.signed_area, self.faces)))
        # As cells of a form, they stand in one row.
        self.shape = (len(rims), 1)
        self.indices: Int64Array = np.indices(self.shape).reshape(2, -1).T
        # Their middles, in a unit in which neighbours lie about 1 apart.
        middles = np.array([face.mean(axis=0) for face in self.faces])
        self.places: FloatArray = middles / np.sqrt(self.volumes.mean())

    def __len__(self) -> int:
        return len(self.faces)


arrangement_of = lru_cache(maxsize=32)(Arrangement)
