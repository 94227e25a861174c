"""Meshes made elsewhere: whether one is closed, and what lies inside it.

A mesh is `vertices`, of shape (vertices, 3), and `triangles`, (triangles, 3), which number them
from 0. Vertices that lie at one point count as one, so each triangle may have its own.
"""

import numpy as np
from numpy.typing import ArrayLike

from evolution.arrays import BoolArray, FloatArray, Int64Array, IntArray
from evolution.errors import InputError
from evolution.geometry.crossings import mark_near, winding_numbers

MAX_COORDINATE = 1e12

_WELDING_BITS = 21  # Of each coordinate, across the mesh's own bounds.
_SINGLE_PRECISION = 2.5e-7  # Of the largest coordinate: how far a mesh file may have moved a face.
_STRAIGHT = 1e-4  # In radians.
_MOST_SHELLS_TURNED = 1_000


def _checked(vertices: ArrayLike, triangles: ArrayLike) -> tuple[FloatArray, Int64Array]:
    points = np.asarray(vertices, np.float64).reshape(-1, 3)
    corners = np.asarray(triangles, np.int64).reshape(-1, 3)
    if not len(corners):
        raise InputError("the mesh has no triangles")
    if not (abs(points) <= MAX_COORDINATE).all():
        raise InputError(f"the mesh has a coordinate that is no number within ±{MAX_COORDINATE:g}")
    if corners.min() < 0 or corners.max() >= len(points):
        raise InputError(f"a triangle names a vertex that is not among the mesh's {len(points):,}")
    return points, corners


def welded(vertices: ArrayLike, triangles: ArrayLike) -> tuple[FloatArray, Int64Array]:
    """Return a mesh with one vertex at each point, and no unused vertex or collapsed triangle."""
    points, corners = _checked(vertices, triangles)
    points, corners = _without_unused(points, corners)
    low = points.min(axis=0)
    span = max(float(np.ptp(points, axis=0).max()), 1e-30)
    keys = np.zeros(len(points), np.int64)
    for axis in range(3):
        keys <<= _WELDING_BITS
        steps = (points[:, axis] - low[axis]) / span * (2**_WELDING_BITS - 2)
        keys += np.rint(steps).astype(np.int64)
    _, firsts, numbers = np.unique(keys, return_index=True, return_inverse=True)
    corners = numbers[corners]
    is_whole = (corners != np.roll(corners, 1, axis=1)).all(axis=1)
    return _without_unused(points[firsts], corners[is_whole])


def _without_unused(vertices: FloatArray, triangles: Int64Array) -> tuple[FloatArray, Int64Array]:
    is_used = np.zeros(len(vertices), bool)
    is_used[triangles] = True
    return vertices[is_used], (is_used.cumsum() - 1)[triangles]


def _half_edges(triangles: Int64Array) -> tuple[Int64Array, BoolArray]:
    """Return a key for the edge of each side of each triangle, and whether the side ascends."""
    starts = triangles.ravel()
    ends = np.roll(triangles, -1, axis=1).ravel()
    return np.minimum(starts, ends) << 32 | np.maximum(starts, ends), starts < ends


def _open_edges(vertices: FloatArray, triangles: Int64Array) -> tuple[Int64Array, Int64Array]:
    """Return the edges, (edges, 2), that more triangles run along than against, and by how many.

    Edges that others along the same line make up for are left out: a long edge beside two short
    ones (a T-junction) is no hole.
    """
    keys, ascends = _half_edges(triangles)
    keys, numbers = np.unique(keys, return_inverse=True)
    excess = np.bincount(numbers, 2 * ascends - 1).astype(np.int64)
    edges = np.column_stack(np.divmod(keys[excess != 0], 2**32))
    excess = excess[excess != 0]

    directions = vertices[edges[:, 1]] - vertices[edges[:, 0]]
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    is_bend = np.zeros(len(vertices), bool)
    for one, other in zip(*np.triu_indices(3), strict=True):
        line = excess * directions[:, one] * directions[:, other]
        leaving, arriving = (np.bincount(ends, line, len(vertices)) for ends in edges.T)
        is_bend |= abs(leaving - arriving) > _STRAIGHT
    is_open = is_bend[edges].any(axis=1)
    return edges[is_open], excess[is_open]


def _components(count: int, starts: IntArray, ends: IntArray) -> IntArray:
    """Return the connected component of each of a graph's nodes."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(starts), bool), (starts, ends)), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1])


def _flipped(triangles: Int64Array, flips: BoolArray) -> Int64Array:
    return np.where(flips[:, None], triangles[:, ::-1], triangles)


def _facing_alike(triangles: Int64Array) -> Int64Array:
    """Flip each triangle that faces the other way from most of the surface that it is part of."""
    keys, ascends = _half_edges(triangles)
    order = keys.argsort()
    _, firsts, counts = np.unique(keys[order], return_index=True, return_counts=True)
    one = order[firsts[counts == 2]]
    other = order[firsts[counts == 2] + 1]
    # Node 2t is triangle t as it is, and 2t + 1 is it flipped. Links join those that agree.
    starts = 2 * (one // 3)
    ends = 2 * (other // 3) + (ascends[one] == ascends[other])
    sides = _components(2 * len(triangles), np.r_[starts, starts ^ 1], np.r_[ends, ends ^ 1])
    votes = np.bincount(sides[::2], minlength=len(sides)) + np.arange(len(sides)) / len(sides)
    return _flipped(triangles, votes[sides[1::2]] > votes[sides[::2]])


def _facing_out(vertices: FloatArray, triangles: Int64Array) -> Int64Array:
    """Turn each outermost shell that is inside out, together with the shells in its bounds."""
    shells = _components(len(vertices), triangles[:, :2].ravel(), triangles[:, 1:].ravel())
    shell_of = shells[triangles[:, 0]]
    a, b, c = (vertices - vertices.mean(axis=0))[triangles.T]
    volumes = np.bincount(shell_of, (a * np.cross(b, c)).sum(axis=1))
    lows = np.full((len(volumes), 3), np.inf)
    highs = -lows
    np.minimum.at(lows, shells, vertices)
    np.maximum.at(highs, shells, vertices)

    flips = np.full(len(volumes), volumes.sum() < 0)
    is_settled = np.zeros(len(volumes), bool)
    for shell in np.argsort(-abs(volumes))[:_MOST_SHELLS_TURNED]:
        if not is_settled[shell]:
            is_within = ((lows >= lows[shell]) & (highs <= highs[shell])).all(axis=1)
            flips[is_within & ~is_settled] = volumes[shell] < 0
            is_settled |= is_within
    return _flipped(triangles, flips[shell_of])


def _point_text(point: FloatArray) -> str:
    return "({:.6g}, {:.6g}, {:.6g})".format(*point + 0.0)


def closed_mesh(vertices: ArrayLike, triangles: ArrayLike) -> tuple[FloatArray, Int64Array]:
    """Return a closed mesh welded, with every face outward. Raise `InputError` for an open one."""
    points, corners = welded(vertices, triangles)
    if not len(corners):
        raise InputError("the mesh has no triangle with three different corners")
    edges, excess = _open_edges(points, corners)
    if len(edges):
        corners = _facing_alike(corners)
        edges, excess = _open_edges(points, corners)
    if len(edges):
        start, end = points[edges[(excess % 2).argmax()]]
        count = "1 edge is" if len(edges) == 1 else f"{len(edges):,} edges are"
        raise InputError(
            f"the mesh is not closed: {count} open, such as that from {_point_text(start)} to"
            f" {_point_text(end)}; fill its holes, or export it as a solid"
        )
    return points, _facing_out(points, corners)


def check_closed(vertices: ArrayLike, triangles: ArrayLike) -> None:
    """Raise `InputError` unless a mesh is closed, saying how many edges are open and where."""
    closed_mesh(vertices, triangles)


def points_inside(
    vertices: ArrayLike,
    triangles: ArrayLike,
    xs: ArrayLike,
    ys: ArrayLike,
    zs: ArrayLike,
    slack: float = 0.0,
) -> BoolArray:
    """Return which points of a lattice lie in a closed mesh or within `slack` of its surface.

    `xs`, `ys` and `zs` ascend, and the result has shape (xs, ys, zs). Shells that overlap are
    united, and one that faces into another is a cavity. An open mesh raises `InputError`.
    """
    points, corners = closed_mesh(vertices, triangles)
    lattice = (np.array(xs, np.float64), np.array(ys, np.float64), np.array(zs, np.float64))
    inside: BoolArray = winding_numbers(points, corners, lattice) != 0
    slack = max(slack, _SINGLE_PRECISION * float(abs(points).max()))
    mark_near(points, corners, lattice, slack, inside)
    return inside
