"""Where triangles meet a lattice of points, which is given by its ascending xs, ys and zs."""

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int32Array, Int64Array, IntArray
from evolution.kernels import inlined, kernel

Lattice = tuple[FloatArray, FloatArray, FloatArray]
_Vector = tuple[float, float, float]

_SNAPPED_BITS = 29  # Of a coordinate, so that twice a triangle's area fits in 64 bits.


@inlined
def _count_below(ascending: FloatArray | Int64Array, value: float) -> int:
    low = 0
    high = len(ascending)
    while low < high:
        middle = (low + high) // 2
        if ascending[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def _area(plan: Int64Array, start: int, end: int, x: int, y: int) -> int:
    """Return twice the signed area between an edge and a point, in plan."""
    along_x = plan[end, 0] - plan[start, 0]
    along_y = plan[end, 1] - plan[start, 1]
    area: int = along_x * (y - plan[start, 1]) - along_y * (x - plan[start, 0])
    return area


@inlined
def _side(plan: Int64Array, start: int, end: int, area: int) -> int:
    """Return 1 for a point left of an edge, and -1 for one right of it.

    A point on the edge counts as moved a little along x, and far less along y (Edelsbrunner and
    Mücke's simulation of simplicity). Every triangle agrees on that, so a ray through an edge or
    a vertex crosses the surface just once.
    """
    if area == 0:
        area = plan[start, 1] - plan[end, 1]
    if area == 0:
        area = plan[end, 0] - plan[start, 0]
    return 1 if area > 0 else -1 if area < 0 else 0


@kernel
def _add_crossings(
    plan: Int64Array,
    heights: FloatArray,
    triangles: Int64Array,
    xs: Int64Array,
    ys: Int64Array,
    zs: FloatArray,
    steps: Int32Array,
) -> None:
    """Add to `steps`, at the first point above each crossing, 1 for going in and -1 for out."""
    for triangle in range(len(triangles)):
        a = triangles[triangle, 0]
        b = triangles[triangle, 1]
        c = triangles[triangle, 2]
        whole = _area(plan, a, b, plan[c, 0], plan[c, 1])
        if whole == 0:
            continue
        facing = 1 if whole > 0 else -1
        first_i = _count_below(xs, min(plan[a, 0], plan[b, 0], plan[c, 0]))
        last_i = _count_below(xs, max(plan[a, 0], plan[b, 0], plan[c, 0]))
        first_j = _count_below(ys, min(plan[a, 1], plan[b, 1], plan[c, 1]))
        last_j = _count_below(ys, max(plan[a, 1], plan[b, 1], plan[c, 1]))
        for i in range(first_i, last_i):
            for j in range(first_j, last_j):
                of_a = _area(plan, b, c, xs[i], ys[j])
                of_b = _area(plan, c, a, xs[i], ys[j])
                of_c = whole - of_a - of_b
                sides = _side(plan, b, c, of_a) + _side(plan, c, a, of_b) + _side(plan, a, b, of_c)
                if sides == 3 * facing:
                    height = (of_a * heights[a] + of_b * heights[b] + of_c * heights[c]) / whole
                    steps[i, j, _count_below(zs, height)] -= facing


def winding_numbers(vertices: FloatArray, triangles: IntArray, lattice: Lattice) -> Int32Array:
    """Return how many times a closed surface wraps each point, of shape (xs, ys, zs).

    Rays run up each column of points. In plan, coordinates are whole numbers, so that which
    triangles a ray crosses is exact. A point on the surface may count as on either side.
    """
    xs, ys, zs = lattice
    low = vertices[:, :2].min(axis=0)
    span = np.ptp(vertices[:, :2], axis=0).max()
    scale = np.ldexp(1.0, _SNAPPED_BITS - np.frexp(span)[1])

    def snapped(offsets: FloatArray) -> Int64Array:
        return np.ascontiguousarray(np.rint(offsets.clip(-span, 2 * span) * scale), np.int64)

    steps = np.zeros((len(xs), len(ys), len(zs) + 1), np.int32)
    _add_crossings(
        snapped(vertices[:, :2] - low),
        vertices[:, 2].copy(),
        np.ascontiguousarray(triangles, np.int64),
        snapped(xs - low[0]),
        snapped(ys - low[1]),
        zs,
        steps,
    )
    return steps[..., :-1].cumsum(axis=2, dtype=np.int32)


@inlined
def _vertex(vertices: FloatArray, index: int) -> _Vector:
    return vertices[index, 0], vertices[index, 1], vertices[index, 2]


@inlined
def _minus(one: _Vector, other: _Vector) -> _Vector:
    return one[0] - other[0], one[1] - other[1], one[2] - other[2]


@inlined
def _dot(one: _Vector, other: _Vector) -> float:
    return one[0] * other[0] + one[1] * other[1] + one[2] * other[2]


@inlined
def _cross(one: _Vector, other: _Vector) -> _Vector:
    return (
        one[1] * other[2] - one[2] * other[1],
        one[2] * other[0] - one[0] * other[2],
        one[0] * other[1] - one[1] * other[0],
    )


@inlined
def _is_near_edge(point: _Vector, start: _Vector, end: _Vector, slack: float) -> bool:
    edge = _minus(end, start)
    offset = _minus(point, start)
    share = min(max(_dot(offset, edge) / _dot(edge, edge), 0.0), 1.0)
    gap = _minus(offset, (share * edge[0], share * edge[1], share * edge[2]))
    return _dot(gap, gap) <= slack * slack


@inlined
def _is_left_of(point: _Vector, start: _Vector, end: _Vector, normal: _Vector) -> bool:
    return _dot(_cross(_minus(end, start), _minus(point, start)), normal) > 0


@inlined
def _is_near(point: _Vector, a: _Vector, b: _Vector, c: _Vector, slack: float) -> bool:
    """Whether a point that lies within `slack` of a triangle's plane is as near to the triangle."""
    normal = _cross(_minus(b, a), _minus(c, a))
    is_over_it = (
        _is_left_of(point, a, b, normal)
        and _is_left_of(point, b, c, normal)
        and _is_left_of(point, c, a, normal)
    )
    return (
        is_over_it
        or _is_near_edge(point, a, b, slack)
        or _is_near_edge(point, b, c, slack)
        or _is_near_edge(point, c, a, slack)
    )


@inlined
def _between(ascending: FloatArray, a: float, b: float, c: float, slack: float) -> tuple[int, int]:
    """Return the range of the values that lie within `slack` of the span of three others."""
    first = _count_below(ascending, min(a, b, c) - slack)
    return first, _count_below(ascending, max(a, b, c) + slack)


@kernel
def _mark_near(
    vertices: FloatArray, triangles: Int64Array, lattice: Lattice, slack: float, marks: BoolArray
) -> None:
    xs, ys, zs = lattice
    for triangle in range(len(triangles)):
        a = _vertex(vertices, triangles[triangle, 0])
        b = _vertex(vertices, triangles[triangle, 1])
        c = _vertex(vertices, triangles[triangle, 2])
        first_k, last_k = _between(zs, a[2], b[2], c[2], slack)
        normal = _cross(_minus(b, a), _minus(c, a))
        reach = slack * _dot(normal, normal) ** 0.5
        if first_k == last_k or reach == 0:
            continue
        first_i, last_i = _between(xs, a[0], b[0], c[0], slack)
        first_j, last_j = _between(ys, a[1], b[1], c[1], slack)
        for i in range(first_i, last_i):
            for j in range(first_j, last_j):
                at_bottom = _dot(_minus((xs[i], ys[j], zs[first_k]), a), normal)
                at_top = at_bottom + (zs[last_k - 1] - zs[first_k]) * normal[2]
                if min(at_bottom, at_top) > reach or max(at_bottom, at_top) < -reach:
                    continue
                for k in range(first_k, last_k):
                    is_in_plane = abs(at_bottom + (zs[k] - zs[first_k]) * normal[2]) <= reach
                    if is_in_plane and not marks[i, j, k]:
                        marks[i, j, k] = _is_near((xs[i], ys[j], zs[k]), a, b, c, slack)


def mark_near(
    vertices: FloatArray, triangles: IntArray, lattice: Lattice, slack: float, marks: BoolArray
) -> None:
    """Set `marks`, of shape (xs, ys, zs), at each point within `slack` of a triangle."""
    _mark_near(vertices, np.ascontiguousarray(triangles, np.int64), lattice, slack, marks)
