"""Flat forms whose cells are polygons: their boundary, and the solid that they extrude to."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from math import atan2, tau

import numpy as np

from evolution.arrays import FloatArray, IntArray
from evolution.geometry.form import Form, X
from evolution.geometry.rings import Point, bends, signed_area

_PARTING = 0.002  # How far a corner retreats from another that it meets, as a share of its edges.


@dataclass(frozen=True, eq=False, kw_only=True)
class FacedForm(Form):
    """A form whose cell (i, 0, 0) is the polygon `faces[i]`. Neighbours share whole edges."""

    faces: tuple[FloatArray, ...]  # Each is (corners, 2), anticlockwise.

    def shown_faces(self) -> list[FloatArray]:
        """Return the polygon of each of its cells."""
        return [self.faces[index] for index in self.cells[:, X].tolist()]


def _heading(start: Point, end: Point) -> float:
    return atan2(end[1] - start[1], end[0] - start[0])


def boundary(form: FacedForm) -> list[FloatArray]:
    """Return the loops around a form, each of shape (corners, 2), with the material on the left.

    Cells that meet only at a corner are not joined, so loops may touch themselves and each other.
    """
    edges: set[tuple[Point, Point]] = set()
    for face in form.shown_faces():
        corners = [(x, y) for x, y in face.tolist()]
        edges.update(zip(corners, corners[1:] + corners[:1], strict=True))
    exposed = sorted((start, end) for start, end in edges if (end, start) not in edges)
    leaving = defaultdict(list)
    for start, end in exposed:
        leaving[start].append(end)

    def sharpest_left(before: Point, at: Point) -> Point:
        back = _heading(at, before)
        return min(leaving[at], key=lambda after: (back - _heading(at, after)) % tau)

    following = {(start, end): (end, sharpest_left(start, end)) for start, end in exposed}
    loops = []
    for edge in exposed:
        points = []
        while edge in following:
            points.append(edge[0])
            edge = following.pop(edge)
        if points:
            is_touching = [len(leaving[point]) > 1 for point in points]
            loops.append(np.array(points)[bends(np.array(points)) | is_touching])
    return loops


def count_pieces(form: FacedForm) -> int:
    return sum(signed_area(loop) > 0 for loop in boundary(form))


def _parted(loops: list[FloatArray]) -> list[FloatArray]:
    """Return loops in which corners that met have each retreated into their own material."""
    visits = Counter(tuple(point) for loop in loops for point in loop.tolist())
    parted = []
    for loop in loops:
        points = loop @ np.array([1, 1j])
        onward = np.roll(points, -1) - points
        back = np.roll(points, 1) - points
        inward = np.exp(1j * (np.angle(onward) + np.angle(back / onward) % tau / 2))
        is_touching = np.array([visits[tuple(point)] > 1 for point in loop.tolist()])
        points += is_touching * _PARTING * np.minimum(abs(onward), abs(back)) * inward
        parted.append(np.column_stack([points.real, points.imag]))
    return parted


def extruded(form: FacedForm) -> tuple[FloatArray, IntArray]:
    """Return the vertices and triangles of a closed solid that reaches from z = -0.5 to 0.5."""
    import shapely

    loops = _parted(boundary(form))
    points = np.concatenate(loops)
    numbers = {tuple(point): number for number, point in enumerate(points.tolist())}
    area = shapely.build_area(shapely.MultiLineString(list(map(shapely.LinearRing, loops))))
    tiles = shapely.orient_polygons(shapely.constrained_delaunay_triangles(area))
    corners = [numbers[tuple(point)] for point in shapely.get_coordinates(tiles).tolist()]
    floor = np.reshape(corners, (-1, 4))[:, :3]

    starts = np.arange(len(points))
    by_loop = np.split(starts, np.cumsum(list(map(len, loops)))[:-1])
    ends = np.concatenate([np.roll(each, -1) for each in by_loop])
    above = len(points)
    triangles = [
        floor[:, ::-1],
        floor + above,
        np.column_stack([starts, ends, ends + above]),
        np.column_stack([starts, ends + above, starts + above]),
    ]
    vertices = np.column_stack([np.tile(points, (2, 1)), np.repeat([-0.5, 0.5], above)])
    return vertices, np.concatenate(triangles)
