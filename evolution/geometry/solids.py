"""Forms as closed surfaces, with no inner faces, in which every edge joins just two triangles."""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int64Array, IntArray
from evolution.geometry.form import Form, extents
from evolution.geometry.lattices import LATTICES, LatticeName, centres
from evolution.geometry.packing import pack

RADII = {"isospatial": 0.5**0.5, "hex": 0.5}  # Of balls that touch.
FUSING = 1.1  # Balls are made so much larger, to meet in a neck of two fifths of their width.

_PARTING = 0.002  # How far a corner retreats toward its faces' middles, from another that it meets.
_RING_POINTS = 8
_SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])


class Mesh(NamedTuple):
    vertices: FloatArray  # (vertices, 3)
    triangles: IntArray  # (triangles, 3): anticlockwise seen from outside.
    cells: IntArray  # (vertices,): a cell that each belongs to.


def point_keys(points: IntArray) -> Int64Array:
    """Return one integer for each point of shape (..., 3), which only equal points share."""
    return np.asarray(pack(*np.moveaxis(points.astype(np.int64), -1, 0)))


def neighbours(points: IntArray, steps: IntArray) -> Int64Array:
    """Return the index of the point that each step leads to, or -1, of shape (points, steps)."""
    keys = point_keys(points)
    wanted = point_keys(points[:, None] + steps)
    order = keys.argsort()
    candidates = order[keys.searchsorted(wanted, sorter=order) % len(keys)]
    return np.where(keys[candidates] == wanted, candidates, -1)


def count_pieces(form: Form) -> int:
    """Count a form's connected pieces. Cubes that meet only at an edge or corner are not joined."""
    beside = neighbours(form.cells[:, :3], LATTICES[form.lattice].neighbours).tolist()
    unseen = set(range(len(beside)))
    pieces = 0
    while unseen:
        pieces += 1
        piece = [unseen.pop()]
        for cell in piece:
            joined = unseen.intersection(beside[cell])
            unseen -= joined
            piece += joined
    return pieces


def _exposed_faces(points: IntArray) -> tuple[IntArray, IntArray]:
    """Return the cell of each face that no cube covers, and the face's corners.

    The corners are offsets of 0 or 1 from the cell, of shape (faces, 4, 3).
    """
    normals = []
    squares = []
    for axis, side in product(range(3), (0, 1)):
        outward = 2 * side - 1
        square_across_x = np.c_[np.full(4, side), _SQUARE[::outward]]
        normals.append(np.roll([outward, 0, 0], axis))
        squares.append(np.roll(square_across_x, axis, axis=1))
    cells, sides = np.nonzero(neighbours(points, np.array(normals)) < 0)
    return cells, np.array(squares)[sides]


def _twins(corners: IntArray, cells: IntArray) -> tuple[IntArray, BoolArray]:
    """Return each half-edge's twin in the face beside it, and whether its edge is pinched.

    Half-edge 4 × f + c leaves corner c of face f. An edge is pinched if four faces meet at it,
    and each is then joined to the other face of its own cube.
    """
    edges = point_keys(corners + np.roll(corners, -1, axis=1)).ravel()
    order = np.lexsort((cells.repeat(4), edges))
    twins = np.empty_like(order)
    twins[order] = order.reshape(-1, 2)[:, ::-1].ravel()
    _, inverse, counts = np.unique(edges, return_inverse=True, return_counts=True)
    return twins, counts[inverse] == 4


def _weld_corners(twins: IntArray) -> tuple[IntArray, IntArray]:
    """Make one vertex of the corners that are joined around a point.

    Return each vertex's first corner, and each corner's vertex.
    """
    next_around = twins - twins % 4 + (twins + 1) % 4
    first = np.arange(len(twins))
    for _ in range(4):  # Each round looks twice as far, and at most twelve faces meet at a point.
        first = np.minimum(first, first[next_around])
        next_around = next_around[next_around]
    first_corners, vertex_of = np.unique(first, return_inverse=True)
    return first_corners, vertex_of


def _is_repeated(keys: IntArray) -> BoolArray:
    _, inverse, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return np.asarray(counts[inverse] > 1)


def _cube_mesh(form: Form) -> Mesh:
    """Return the exposed faces of cubes, parted where cubes meet only at an edge or a corner."""
    points = form.cells[:, :3]
    middles, sides = extents(form)
    cells, offsets = _exposed_faces(points)
    corners = points[cells, None] + offsets
    positions = middles[cells, None] + (offsets - 0.5) * sides[cells, None]
    face_middles = positions.mean(axis=1)
    twins, is_pinched = _twins(corners, cells)
    first_corners, vertex_of = _weld_corners(twins)
    vertices = positions.reshape(-1, 3)[first_corners]

    # Vertices that lie at one point retreat from each other, toward the middles of their faces.
    coincides = _is_repeated(point_keys(corners).ravel()[first_corners])
    inward = np.zeros_like(vertices)
    np.add.at(inward, vertex_of, (face_middles[:, None] - positions).reshape(-1, 3))
    vertices += _PARTING * inward / np.bincount(vertex_of)[:, None] * coincides[:, None]

    # Both ends of a pinched edge may stay where they are, so it gets a midpoint that retreats too.
    quads = vertex_of.reshape(-1, 4)
    edge_ends = np.roll(quads, -1, axis=1).ravel()
    pinched = np.flatnonzero(is_pinched & (np.arange(len(twins)) < twins))  # One of each two twins.
    midpoints = (vertices[vertex_of[pinched]] + vertices[edge_ends[pinched]]) / 2
    midpoints += _PARTING * (middles[cells[pinched // 4]] - midpoints)
    next_vertex = edge_ends.copy()  # Along each half-edge: its midpoint if it has one, or its end.
    next_vertex[pinched] = len(vertices) + np.arange(len(pinched))
    next_vertex[twins[pinched]] = next_vertex[pinched]

    # A face with a pinched edge is a fan of triangles around its middle. Any other is cut in two.
    is_fan = is_pinched.reshape(-1, 4).any(axis=1)
    fans = np.flatnonzero(is_fan)
    hubs = np.zeros(len(quads), int)
    hubs[fans] = len(vertices) + len(pinched) + np.arange(len(fans))
    triangles = [
        quads[~is_fan][:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3),
        np.c_[hubs.repeat(4), vertex_of, next_vertex][is_fan.repeat(4)],
        np.c_[hubs.repeat(4), next_vertex, edge_ends][is_pinched],
    ]
    all_vertices = np.concatenate([vertices, midpoints, face_middles[fans]])
    vertex_faces = np.concatenate([first_corners // 4, pinched // 4, fans])
    return Mesh(all_vertices, np.concatenate(triangles), cells[vertex_faces])


def _ring(direction: FloatArray, radius: float) -> FloatArray:
    """Return the circle in which two fused balls meet, as offsets from the point between them."""
    across = np.cross(direction, np.eye(3)[abs(direction).argmin()])
    frame = np.array([across, np.cross(direction, across)]) / np.linalg.norm(across)
    angles = 2 * np.pi * np.arange(_RING_POINTS) / _RING_POINTS
    neck_radius = radius * (FUSING**2 - 1) ** 0.5
    return np.asarray(neck_radius * np.c_[np.cos(angles), np.sin(angles)] @ frame)


def _spread_directions(lattice: LatticeName) -> FloatArray:
    """Return unit vectors that cover a sphere with the lattice's symmetry: (directions, 3)."""
    if lattice == "hex":
        circle = np.exp(1j * np.pi * np.arange(12) / 6)
        bands = [(point.real, point.imag, z) for z in (-2, -0.8, 0.8, 2) for point in circle]
        vectors = np.array([*bands, (0, 0, -1), (0, 0, 1)])
    else:
        vectors = np.array([step for step in product((-1, 0, 1), repeat=3) if any(step)], float)
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))


@cache
def _ball(lattice: LatticeName) -> tuple[FloatArray, IntArray, IntArray]:
    """Return one ball's points, its triangles, and the cap that each triangle is part of, or -1.

    The points are a ring toward each neighbour, a pole over each ring, and others between. Cap n
    closes ring n where that neighbour is absent.
    """
    from manifold3d import Manifold

    radius = RADII[lattice]
    directions = centres(lattice, LATTICES[lattice].neighbours) / (2 * radius)
    axes = len(directions) // 2
    # Opposite rings list their points in the same order, so that neighbours can share them.
    rings = [
        radius * direction + _ring(directions[index % axes], radius)
        for index, direction in enumerate(directions)
    ]
    spread = _spread_directions(lattice)
    between_rings = spread[(spread @ directions.T).max(axis=1) < 0.85]
    points = np.concatenate([*rings, FUSING * radius * directions, FUSING * radius * between_rings])

    hull = Manifold.hull_points(points).to_mesh64()  # It numbers the points in its own order.
    distances = np.linalg.norm(hull.vert_properties[:, None, :3] - points, axis=2)
    triangles = distances.argmin(axis=1)[hull.tri_verts]
    poles = triangles - len(directions) * _RING_POINTS
    is_pole = (poles >= 0) & (poles < len(directions))
    return points, triangles, np.where(is_pole, poles, -1).max(axis=1)


def _ball_mesh(form: Form) -> Mesh:
    """Return fused balls. Toward a neighbour, a ball loses its cap and shares its ring."""
    points, triangles, caps = _ball(form.lattice)
    beside = neighbours(form.cells[:, :3], LATTICES[form.lattice].neighbours)
    axes = beside.shape[1] // 2
    vertex_of = np.arange(len(beside) * len(points)).reshape(len(beside), -1)  # (cells, points)
    for axis in range(axes):
        backward = axes + axis
        joined = np.flatnonzero(beside[:, backward] >= 0)
        forward_ring = axis * _RING_POINTS + np.arange(_RING_POINTS)
        backward_ring = backward * _RING_POINTS + np.arange(_RING_POINTS)
        shared = vertex_of[beside[joined, backward, None], forward_ring]
        vertex_of[joined[:, None], backward_ring] = shared
    cells, kept = np.nonzero((caps < 0) | (beside[:, caps] < 0))
    corners = vertex_of[cells[:, None], triangles[kept]]

    # Leave out the vertices that no triangle uses, and number the rest afresh.
    is_used = np.zeros(vertex_of.size, bool)
    is_used[corners] = True
    vertex_cells, vertex_points = np.divmod(np.flatnonzero(is_used), len(points))
    vertices = centres(form.lattice, form.cells)[vertex_cells] + points[vertex_points]
    new_numbers = is_used.cumsum() - 1
    return Mesh(vertices, new_numbers[corners], vertex_cells)


def mesh_of(form: Form) -> Mesh:
    """Return a form's surface. The form must have cells, and no two in one place."""
    return _ball_mesh(form) if form.lattice in RADII else _cube_mesh(form)
