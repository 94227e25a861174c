"""Forms as closed surfaces, with no inner faces, in which every edge joins just two triangles."""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int32Array, Int64Array, IntArray
from evolution.geometry import faces as faced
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
    order = keys.argsort()
    sorted_keys = keys[order]
    found = np.empty((len(points), len(steps)), np.int64)
    for column, step in enumerate(point_keys(steps)):
        wanted = sorted_keys + step
        candidates = sorted_keys.searchsorted(wanted) % len(keys)
        found[order, column] = np.where(sorted_keys[candidates] == wanted, order[candidates], -1)
    return found


def count_pieces(form: Form) -> int:
    """Count a form's connected pieces. Cubes that meet only at an edge or corner are not joined."""
    if isinstance(form, faced.FacedForm):
        return faced.count_pieces(form)
    beside = neighbours(form.cells[:, :3], LATTICES[form.lattice].axes)
    links = np.array([np.nonzero(beside >= 0)[0], beside[beside >= 0]])
    roots = np.arange(len(beside))
    # In each round, every piece so far joins the lowest-numbered one that it touches.
    while links.size:
        np.minimum.at(roots, links.max(axis=0), links.min(axis=0))
        while (roots[roots] != roots).any():
            roots = roots[roots]
        links = roots[links]
        links = links[:, links[0] != links[1]]
    return int((roots == np.arange(len(roots))).sum())


def _cube_sides() -> tuple[IntArray, IntArray]:
    """Return the normals of a cube's sides, (6, 3), and their corners as 0 or 1, (6, 4, 3)."""
    normals = []
    squares = []
    for axis, side in product(range(3), (0, 1)):
        outward = 2 * side - 1
        square_across_x = np.c_[np.full(4, side), _SQUARE[::outward]]
        normals.append(np.roll([outward, 0, 0], axis))
        squares.append(np.roll(square_across_x, axis, axis=1))
    return np.array(normals), np.array(squares)


_NORMALS, _CORNERS = _cube_sides()


class _Surface(NamedTuple):
    """How the exposed faces of cubes are joined. Half-edge 4 × f + c leaves corner c of face f."""

    cells: Int32Array  # (faces,)
    sides: IntArray  # (faces,): rows of _CORNERS.
    first_corners: Int32Array  # (corner vertices,): the first half-edge that leaves each.
    quads: Int32Array  # (faces, 4): the vertex at each corner.
    pinched: Int32Array  # (midpoints, 2): the twin half-edges of each pinched edge.
    fans: Int32Array  # The faces that have a pinched edge.


def _twins(edges: Int64Array) -> tuple[Int32Array, BoolArray]:
    """Return each half-edge's twin in the face beside it, and whether its edge is pinched.

    `edges` holds a key for each half-edge's place, cube by cube. An edge is pinched if four faces
    meet at it, and each is then joined to the other face of its own cube.
    """
    pairs = edges.argsort(kind="stable").astype(np.int32).reshape(-1, 2)
    twins = np.empty(len(edges), np.int32)
    twins[pairs] = pairs[:, ::-1]
    is_pinched = np.empty(len(edges), bool)
    is_pinched[pairs] = is_repeated(edges[pairs[:, 0]])[:, None]
    return twins, is_pinched


def _weld_corners(twins: Int32Array) -> tuple[Int32Array, Int32Array]:
    """Make one vertex of the corners that are joined around a point.

    Return each vertex's first corner, and each corner's vertex.
    """
    next_around = _next_in_face(twins)
    corners = np.arange(len(twins), dtype=np.int32)
    first = corners
    for _ in range(4):  # Each round looks twice as far, and at most twelve faces meet at a point.
        first = np.minimum(first, first[next_around])
        next_around = next_around[next_around]
    is_first = first == corners
    return corners[is_first], (is_first.cumsum(dtype=np.int32) - 1)[first]


def _next_in_face(half_edges: Int32Array) -> Int32Array:
    return np.asarray((half_edges & ~3) | ((half_edges + 1) & 3))


def is_repeated(keys: Int64Array) -> BoolArray:
    """Return which keys are equal to another."""
    order = keys.argsort(kind="stable")
    equals_next = np.diff(keys[order]) == 0
    is_repeated = np.empty(len(keys), bool)
    is_repeated[order] = np.r_[equals_next, False] | np.r_[False, equals_next]
    return is_repeated


def _surface_of(points: IntArray) -> _Surface:
    cells, sides = np.nonzero(neighbours(points, _NORMALS) < 0)
    edges = point_keys(_CORNERS + np.roll(_CORNERS, -1, axis=1))[sides]
    edges += 2 * point_keys(points)[cells, None]
    twins, is_pinched = _twins(edges.ravel())
    first_corners, vertex_of = _weld_corners(twins)
    pinched = np.flatnonzero(is_pinched & (np.arange(len(twins), dtype=np.int32) < twins))
    return _Surface(
        cells=cells.astype(np.int32),
        sides=sides.astype(np.int8),
        first_corners=first_corners,
        quads=vertex_of.reshape(-1, 4),
        pinched=np.c_[pinched.astype(np.int32), twins[pinched]],
        fans=np.flatnonzero(is_pinched.reshape(-1, 4).any(axis=1)).astype(np.int32),
    )


class CubeFaces(NamedTuple):
    """The exposed faces of cubes, where the cube at (i, j, k) spans from i to i + 1."""

    points: FloatArray  # (vertices, 3). Cubes that only touch have separate ones.
    quads: Int32Array  # (faces, 4): anticlockwise seen from outside.
    cells: IntArray  # (faces, 3)
    normals: IntArray  # (faces, 3)
    pinched: Int32Array  # As in `_Surface`.


def cube_faces(cells: IntArray) -> CubeFaces:
    surface = _surface_of(cells)
    owners = cells[surface.cells]
    faces, corners = np.divmod(surface.first_corners, 4)
    points = (owners[faces] + _CORNERS[surface.sides[faces], corners]).astype(np.float64)
    return CubeFaces(points, surface.quads, owners, _NORMALS[surface.sides], surface.pinched)


def _corner_coordinates(
    surface: _Surface, axis: int, middles: FloatArray, widths: FloatArray, coincides: BoolArray
) -> FloatArray:
    """Return the corner vertices along one axis, given each cell's middle and width along it.

    Vertices that lie at one point retreat from each other, toward the middles of their faces.
    """
    vertex_of = surface.quads.ravel()
    offsets = (_CORNERS[..., axis] - 0.5)[surface.sides]
    offsets *= widths[surface.cells, None]
    coordinates = offsets.ravel()[surface.first_corners]
    coordinates += middles[surface.cells[surface.first_corners // 4]]
    offsets -= offsets.mean(axis=1, keepdims=True)  # Now from the middles of the faces.
    outward = np.bincount(vertex_of, offsets.ravel()) / np.bincount(vertex_of)
    return np.asarray(coordinates - _PARTING * outward * coincides)


def _cube_vertices(form: Form, surface: _Surface) -> FloatArray:
    """Return the corner vertices, then the midpoints of pinched edges, then the hubs of fans."""
    cells, sides, first_corners, quads, pinched, fans = surface
    first_faces = first_corners // 4
    coincides = is_repeated(
        point_keys(form.cells[:, :3])[cells[first_faces]]
        + point_keys(_CORNERS)[sides[first_faces], first_corners % 4]
    )
    vertices = np.empty((len(first_corners) + len(pinched) + len(fans), 3))
    parts = np.split(vertices, np.cumsum([len(first_corners), len(pinched)]))
    all_middles, all_widths = extents(form)
    for axis in range(3):
        corners, midpoints, hubs = (part[:, axis] for part in parts)
        middles = all_middles[:, axis]
        widths = all_widths[:, axis]
        corners[:] = _corner_coordinates(surface, axis, middles, widths, coincides)
        # Both ends of a pinched edge may stay where they are, so its midpoint retreats too.
        midpoints[:] = corners[quads.ravel()[pinched[:, 0]]]
        midpoints += corners[quads.ravel()[pinched[:, 1]]]
        midpoints /= 2
        midpoints += _PARTING * (middles[cells[pinched[:, 0] // 4]] - midpoints)
        hubs[:] = middles[cells[fans]] + _NORMALS[sides[fans], axis] / 2 * widths[cells[fans]]
    return vertices


def _cube_triangles(surface: _Surface) -> Int32Array:
    """Make a fan around its middle of each face with a pinched edge, and cut any other in two."""
    _, _, first_corners, quads, pinched, fans = surface
    first_midpoint = len(first_corners)
    first_hub = first_midpoint + len(pinched)
    plain = np.delete(quads, fans, axis=0)
    triangles = np.empty((2 * len(plain) + 4 * len(fans) + pinched.size, 3), np.int32)
    halves, blades, more_blades = np.split(triangles, np.cumsum([2 * len(plain), 4 * len(fans)]))
    halves[::2] = plain[:, :3]
    halves[1::2] = plain[:, [0, 2, 3]]

    edge_ends = np.roll(quads, -1, axis=1)[fans]
    next_vertex = np.roll(quads, -1, axis=1)  # Along each half-edge: its midpoint, or else its end.
    next_vertex.ravel()[pinched] = np.arange(first_midpoint, first_hub, dtype=np.int32)[:, None]
    blades[:, 0] = np.arange(first_hub, first_hub + len(fans), dtype=np.int32).repeat(4)
    blades[:, 1] = quads[fans].ravel()
    blades[:, 2] = next_vertex[fans].ravel()
    stops_short = blades[:, 2] >= first_midpoint
    more_blades[:, 0] = blades[:, 0][stops_short]
    more_blades[:, 1] = blades[:, 2][stops_short]
    more_blades[:, 2] = edge_ends.ravel()[stops_short]
    return triangles


def _cube_mesh(form: Form) -> Mesh:
    """Return the exposed faces of cubes, parted where cubes meet only at an edge or a corner.

    A form can have 48 triangles for each cube, so indices are int32 and large arrays are filled
    in place.
    """
    surface = _surface_of(form.cells[:, :3])
    vertices = _cube_vertices(form, surface)
    triangles = _cube_triangles(surface)
    faces = np.concatenate([surface.first_corners // 4, surface.pinched[:, 0] // 4, surface.fans])
    return Mesh(vertices, triangles, surface.cells[faces])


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
    vertex_of = np.arange(len(beside) * len(points), dtype=np.int32).reshape(len(beside), -1)
    for axis in range(axes):
        backward = axes + axis
        joined = np.flatnonzero(beside[:, backward] >= 0)
        forward_ring = axis * _RING_POINTS + np.arange(_RING_POINTS)
        backward_ring = backward * _RING_POINTS + np.arange(_RING_POINTS)
        shared = vertex_of[beside[joined, backward, None], forward_ring]
        vertex_of[joined[:, None], backward_ring] = shared
    is_kept = (caps < 0) | (beside < 0)[:, caps]  # (cells, triangles)
    corners = vertex_of.take(triangles, axis=1).reshape(-1, 3).compress(is_kept.ravel(), axis=0)

    # Leave out the vertices that no triangle uses, and number the rest afresh.
    is_used = np.zeros(vertex_of.size, bool)
    is_used[corners] = True
    vertex_cells, vertex_points = np.divmod(np.flatnonzero(is_used), len(points))
    vertices = centres(form.lattice, form.cells)[vertex_cells]
    vertices += points[vertex_points]
    new_numbers = is_used.cumsum(dtype=np.int32) - 1
    return Mesh(vertices, new_numbers[corners], vertex_cells)


def bounds_of(form: Form) -> FloatArray:
    """Return the lowest and highest corner of the box around `mesh_of(form)`, without the mesh.

    The outermost points are never among those that parting moves or that fusing removes.
    """
    if isinstance(form, faced.FacedForm):  # Its mesh is small, and parting may move any corner.
        vertices = mesh_of(form).vertices
        return np.array([vertices.min(axis=0), vertices.max(axis=0)])
    middles, sides = extents(form)
    if form.lattice in RADII:
        points = _ball(form.lattice)[0]
        low = middles.min(axis=0) + points.min(axis=0)
        high = middles.max(axis=0) + points.max(axis=0)
    else:
        low = (middles - sides / 2).min(axis=0)
        high = (middles + sides / 2).max(axis=0)
    return np.array([low, high])


def mesh_of(form: Form) -> Mesh:
    """Return a form's surface. The form must have cells, and no two in one place."""
    if isinstance(form, faced.FacedForm):
        vertices, triangles = faced.extruded(form)
        return Mesh(vertices, triangles, np.zeros(len(vertices), np.int32))
    return _ball_mesh(form) if form.lattice in RADII else _cube_mesh(form)
