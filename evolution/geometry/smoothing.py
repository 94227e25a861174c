"""Cubes as a smooth closed surface, which joins and parts just where their blocky one does.

The cubes' faces are cut into quarters and relaxed, as in Gibson's constrained surface nets (1998).
Relaxing alone would thin a rod away, so what each step takes from the volume is given back nearby.
No vertex strays half a cell, so the surface holds the centres of the cubes and of no other cells.
"""

from typing import Any, NamedTuple

import numpy as np

from evolution.arrays import BoolArray, FloatArray, IntArray
from evolution.errors import InputError
from evolution.geometry.solids import CubeFaces, cube_faces, is_repeated, point_keys

MAX_FACES = 125_000  # Each becomes eight triangles.

_MOST_FACES_REFINED = 5_000  # Up to so many, each is quartered twice.
_REACH = 0.46  # Of a cell: how far a vertex may move along each axis.
_PARTING = 0.02  # How far vertices at one point retreat toward their neighbours.
_STEPS = 20
_POLISHING_STEPS = 6
_SPREADING_ROUNDS = 16  # How many edges away the lost volume is given back.


class _Net(NamedTuple):
    """A surface of quads, and the box in which each of its vertices must stay."""

    points: FloatArray  # (vertices, 3)
    lows: FloatArray  # (vertices, 3)
    highs: FloatArray  # (vertices, 3)
    quads: IntArray  # (quads, 4)


def _edge_numbers(quads: IntArray, pinched: IntArray) -> IntArray:
    """Number the edges, (quads, 4). Each pair of sides in `pinched` is an edge of its own."""
    starts = quads.ravel().astype(np.int64)
    ends = np.roll(quads, -1, axis=1).ravel().astype(np.int64)
    keys = np.minimum(starts, ends) << 32 | np.maximum(starts, ends)
    keys[pinched] = -1 - np.arange(len(pinched))[:, None]
    return np.unique(keys, return_inverse=True)[1].reshape(-1, 4)


def _with_middles(values: FloatArray, quads: IntArray, edges: IntArray) -> FloatArray:
    """Return values at the vertices, then at the middles of edges, then at those of quads."""
    at_edges = np.empty((edges.max() + 1, 3))
    at_edges[edges] = (values[quads] + values[np.roll(quads, -1, axis=1)]) / 2
    return np.concatenate([values, at_edges, values[quads].mean(axis=1)])


def _quartered(net: _Net, pinched: IntArray) -> _Net:
    """Cut quad q into quads 4q to 4q + 3, each of which begins at one of its corners."""
    edges = _edge_numbers(net.quads, pinched)
    points, lows, highs = (_with_middles(values, net.quads, edges) for values in net[:3])
    on_edges = len(net.points) + edges
    middles = np.arange(len(points) - len(net.quads), len(points))[:, None]
    corners = np.broadcast_arrays(net.quads, on_edges, middles, np.roll(on_edges, 1, axis=1))
    return _Net(points, lows, highs, np.stack(corners, axis=2).reshape(-1, 4))


def _averaging(quads: IntArray) -> Any:
    """Return the sparse matrix that takes each vertex half-way to the mean of its neighbours."""
    from scipy.sparse import csr_array, eye_array

    starts = quads.ravel()
    weights = 0.5 / np.bincount(starts)[starts]
    to_neighbours = csr_array((weights, (starts, np.roll(quads, -1, axis=1).ravel())))
    return to_neighbours + eye_array(to_neighbours.shape[0]) / 2


def _volume_gradients(points: FloatArray, quads: IntArray) -> FloatArray:
    """Return each vertex's outward normal times its share of the area."""
    a, b, c, d = points[quads.T]
    shares = np.cross(c - a, d - b) / 8
    return np.column_stack([np.bincount(quads.ravel(), share.repeat(4)) for share in shares.T])


def _relaxed(net: _Net, steps: int) -> _Net:
    points, lows, highs, quads = net
    averaging = _averaging(quads)
    for _ in range(steps):
        moved = (averaging @ points).clip(lows, highs)
        gradients = _volume_gradients((points + moved) / 2, quads)
        normals = gradients / np.linalg.norm(gradients, axis=1, keepdims=True).clip(1e-12)
        normals *= np.where(normals > 0, moved < highs, moved > lows)
        lost = ((points - moved) * gradients).sum(axis=1)
        free_area = (normals * gradients).sum(axis=1)
        for _ in range(_SPREADING_ROUNDS):
            lost = averaging @ lost
            free_area = averaging @ free_area
        points = (moved + normals * (lost / free_area.clip(1e-3))[:, None]).clip(lows, highs)
    return net._replace(points=points)


def _first_net(
    faces: CubeFaces, is_fixed: BoolArray, is_flat: BoolArray, is_blocked: BoolArray
) -> _Net:
    """Quarter the cubes' faces, and set how far each vertex may move.

    A fixed face stays as it is, a flat one in its plane, and a blocked one in or behind its plane.
    """
    whole = _Net(faces.points, faces.points, faces.points, faces.quads)
    points, _, _, quads = _quartered(whole, faces.pinched)
    coincides = is_repeated(point_keys(np.rint(2 * points).astype(np.int64)))
    retreats = _PARTING * (_averaging(quads) @ points - points) * coincides[:, None]
    points += retreats
    lows = points - _REACH * (retreats < 1e-9)
    highs = points + _REACH * (retreats > -1e-9)
    vertices_of = quads.reshape(-1, 16)
    for axis, outward in enumerate(faces.normals.T):
        for bounds, side in ((lows, -1), (highs, 1)):
            stays = is_fixed | (is_flat & (outward != 0)) | (is_blocked & (outward == side))
            bounds[vertices_of[stays], axis] = points[vertices_of[stays], axis]
    return _Net(points, lows, highs, quads)


def smooth_surface(
    solid: BoolArray, crisp: BoolArray, held: BoolArray, avoided: BoolArray
) -> tuple[FloatArray, IntArray]:
    """Return the vertices and triangles around a grid's solid cells; [i, j, k] spans to i + 1.

    It stays within the grid, and bulges into no `avoided` cell. A face stays in its plane if it
    lies on the grid's boundary or its cell is `crisp`. One whose four corners are `held` keeps its
    outline too, so that a foot stays as wide as it was.
    """
    faces = cube_faces(np.argwhere(solid))
    if len(faces.quads) > MAX_FACES:
        raise InputError(
            f"at most {MAX_FACES:,} faces of cells can be smoothed; this has {len(faces.quads):,}"
        )
    beyond = faces.cells + faces.normals
    is_on_boundary = ((beyond < 0) | (beyond >= solid.shape)).any(axis=1)
    is_held = held[tuple(faces.points.astype(np.int64).T)][faces.quads].all(axis=1)
    is_flat = is_on_boundary | crisp[tuple(faces.cells.T)]
    net = _first_net(faces, is_held, is_flat, np.pad(avoided, 1)[tuple(beyond.T + 1)])
    net = _relaxed(net, _STEPS)
    if len(faces.quads) <= _MOST_FACES_REFINED:
        net = _relaxed(_quartered(net, faces.pinched[:0]), _POLISHING_STEPS)
    return net.points, net.quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
