"""Forms as closed surfaces, with no inner faces, in which every edge joins just two triangles."""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from evolution.geometry.form import Form, extents
from evolution.geometry.lattices import LATTICES, LatticeName, centres
from evolution.geometry.packing import pack
from evolution.kernels import Array

RADII = {"isospatial": 0.5**0.5, "hex": 0.5}  # Of balls that touch.
FUSING = 1.1  # Balls are made so much larger, to meet in a neck of two fifths of their width.

_PARTING = 0.002  # How far a corner retreats toward its faces' middles, from another that it meets.
_RING = 8
_CORNERS = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])


class Mesh(NamedTuple):
    vertices: Array
    triangles: Array  # Anticlockwise seen from outside.
    cells: Array  # For each vertex, a cell that it belongs to.


def _keys(points: Array) -> Array:
    return np.asarray(pack(*np.moveaxis(points.astype(np.int64), -1, 0)))


def neighbours(points: Array, steps: Array) -> Array:
    """For each cell and step, the cell that it leads to, or -1."""
    keys, wanted = _keys(points), _keys(points[:, None] + steps)
    order = keys.argsort()
    found = order[keys.searchsorted(wanted, sorter=order) % len(keys)]
    return np.where(keys[found] == wanted, found, -1)


def count_pieces(form: Form) -> int:
    """Cubes that meet only along an edge or at a corner are separate pieces."""
    beside = neighbours(form.cells[:, :3], LATTICES[form.lattice].neighbours).tolist()
    unseen, pieces = set(range(len(beside))), 0
    while unseen:
        piece, pieces = [unseen.pop()], pieces + 1
        for cell in piece:
            joined = unseen.intersection(beside[cell])
            unseen -= joined
            piece += joined
    return pieces


def _exposed_faces(points: Array) -> tuple[Array, Array]:
    """Each one's cell, and its corners as offsets of 0 or 1 from that cell, (faces, 4, 3)."""
    steps, shapes = [], []
    for axis, side in product(range(3), (0, 1)):
        steps.append(np.roll([2 * side - 1, 0, 0], axis))
        shapes.append(np.roll(np.c_[np.full(4, side), _CORNERS[:: 2 * side - 1]], axis, axis=1))
    cells, faces = np.nonzero(neighbours(points, np.array(steps)) < 0)
    return cells, np.array(shapes)[faces]


def _twins(corners: Array, cells: Array) -> tuple[Array, Array]:
    """For the edge that leaves each corner: the same edge in the face beside, and whether four
    faces meet there. If they do, each is joined to the other face of its own cube."""
    edges = _keys(corners + np.roll(corners, -1, axis=1)).ravel()
    order = np.lexsort((cells.repeat(4), edges))
    twins = np.empty_like(order)
    twins[order] = order.reshape(-1, 2)[:, ::-1].ravel()
    _, inverse, counts = np.unique(edges, return_inverse=True, return_counts=True)
    return twins, counts[inverse] == 4


def _fans(twins: Array) -> tuple[Array, Array]:
    """The corners that are joined around a point become one vertex: each vertex's first corner,
    and each corner's vertex."""
    onward, first = twins - twins % 4 + (twins + 1) % 4, np.arange(len(twins))
    for _ in range(4):  # At most twelve faces meet at a point.
        first, onward = np.minimum(first, first[onward]), onward[onward]
    firsts, vertices = np.unique(first, return_inverse=True)
    return firsts, vertices


def _cube_mesh(form: Form) -> Mesh:
    points, (middles, sides) = form.cells[:, :3], extents(form)
    cells, offsets = _exposed_faces(points)
    corners = points[cells, None] + offsets
    places = middles[cells, None] + (offsets - 0.5) * sides[cells, None]
    face_middles = places.mean(axis=1)
    twins, is_pinched = _twins(corners, cells)
    firsts, vertex_of = _fans(twins)
    vertices = places.reshape(-1, 3)[firsts]

    _, inverse, counts = np.unique(
        _keys(corners).ravel()[firsts], return_inverse=True, return_counts=True
    )
    inward = np.zeros_like(vertices)
    np.add.at(inward, vertex_of, (face_middles[:, None] - places).reshape(-1, 3))
    vertices += _PARTING * inward / np.bincount(vertex_of)[:, None] * (counts[inverse] > 1)[:, None]

    # Both ends of a pinched edge can be whole vertices, so its middle retreats too, and its faces
    # are fanned out from their own middles.
    quads, split = vertex_of.reshape(-1, 4), is_pinched.reshape(-1, 4).any(axis=1)
    halves, fanned = (
        np.flatnonzero(is_pinched & (np.arange(len(twins)) < twins)),
        np.flatnonzero(split),
    )
    ends = np.roll(quads, -1, axis=1).ravel()
    halfway = (vertices[vertex_of[halves]] + vertices[ends[halves]]) / 2
    halfway += _PARTING * (middles[cells[halves // 4]] - halfway)
    via = ends.copy()
    via[halves] = via[twins[halves]] = len(vertices) + np.arange(len(halves))
    hubs = np.zeros(len(quads), int)
    hubs[fanned] = len(vertices) + len(halves) + np.arange(len(fanned))
    triangles = [
        quads[~split][:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3),
        np.c_[hubs.repeat(4), vertex_of, via][split.repeat(4)],
        np.c_[hubs.repeat(4), via, ends][is_pinched],
    ]
    owners = cells[np.concatenate([firsts // 4, halves // 4, fanned])]
    return Mesh(
        np.concatenate([vertices, halfway, face_middles[fanned]]), np.concatenate(triangles), owners
    )


def _ring(direction: Array, radius: float) -> Array:
    """Where two fused balls meet, as offsets from the point between them."""
    across = np.cross(direction, np.eye(3)[abs(direction).argmin()])
    frame = np.array([across, np.cross(direction, across)]) / np.linalg.norm(across)
    angles = 2 * np.pi * np.arange(_RING) / _RING
    return np.asarray(
        radius * (FUSING**2 - 1) ** 0.5 * np.c_[np.cos(angles), np.sin(angles)] @ frame
    )


@cache
def _ball(lattice: LatticeName) -> tuple[Array, Array, Array]:
    """A ball's points: a ring toward each neighbour, a pole over each, and others between. Then its
    triangles, and for each the neighbour whose absence it caps, or -1."""
    from manifold3d import Manifold

    radius, steps = RADII[lattice], centres(lattice, LATTICES[lattice].neighbours)
    ways, half = steps / (2 * radius), len(steps) // 2
    rings = [radius * way + _ring(ways[at % half], radius) for at, way in enumerate(ways)]
    spread = np.array([p for p in product((-1, 0, 1), repeat=3) if any(p)], float)
    if lattice == "hex":
        turns = np.exp(1j * np.pi * np.arange(12) / 6)
        spread = np.array(
            [(t.real, t.imag, z) for z in (-2, -0.8, 0.8, 2) for t in turns]
            + [(0, 0, -1), (0, 0, 1)]
        )
    spread /= np.linalg.norm(spread, axis=1, keepdims=True)
    between = spread[(spread @ ways.T).max(axis=1) < 0.85]
    points = np.concatenate([*rings, FUSING * radius * ways, FUSING * radius * between])
    hull = Manifold.hull_points(points).to_mesh64()
    nearest = np.linalg.norm(hull.vert_properties[:, None, :3] - points, axis=2).argmin(axis=1)
    triangles = nearest[hull.tri_verts]
    poles = triangles - len(ways) * _RING
    return points, triangles, np.where((poles >= 0) & (poles < len(ways)), poles, -1).max(axis=1)


def _ball_mesh(form: Form) -> Mesh:
    """Toward a neighbour, a ball loses its cap and shares its ring. They meet nowhere else."""
    points, triangles, caps = _ball(form.lattice)
    beside = neighbours(form.cells[:, :3], LATTICES[form.lattice].neighbours)
    numbers, half = (
        np.arange(len(beside) * len(points)).reshape(len(beside), -1),
        beside.shape[1] // 2,
    )
    for way in range(half, 2 * half):
        cells, ring = np.flatnonzero(beside[:, way] >= 0), np.arange(_RING)
        numbers[cells[:, None], way * _RING + ring] = numbers[
            beside[cells, way, None], (way - half) * _RING + ring
        ]
    cells, kept = np.nonzero((caps < 0) | (beside[:, caps] < 0))
    corners = numbers[cells[:, None], triangles[kept]]
    is_used = np.zeros(numbers.size, bool)
    is_used[corners] = True
    owners, own = np.divmod(np.flatnonzero(is_used), len(points))
    return Mesh(
        centres(form.lattice, form.cells)[owners] + points[own],
        (is_used.cumsum() - 1)[corners],
        owners,
    )


def mesh_of(form: Form) -> Mesh:
    """Of a form that has cells, no two in one place."""
    return _ball_mesh(form) if form.lattice in RADII else _cube_mesh(form)
