"""Closed meshes. For printing, Z is up and a flat form lies down; GLB and OBJ have Y up.

Each writer yields its file in chunks, since a file can be larger than the mesh.
"""

from collections.abc import Iterator

import numpy as np

from evolution.arrays import FloatArray
from evolution.files.exports import mesh_formats
from evolution.files.exports.piece import Piece
from evolution.files.meshes.obj import OBJ_HEADER, OBJ_HEADER_IN_METRES
from evolution.files.meshes.stl import STL_HEADER, STL_HEADER_IN_METRES
from evolution.geometry.form import Form
from evolution.geometry.smoothing import smooth_surface
from evolution.geometry.solids import Mesh, bounds_of, mesh_of
from evolution.problems.briefs.structures.layout import layout_of
from evolution.problems.briefs.structures.model import StructureBrief

_FIRST_CENTRE = (0.5, 0.5, -0.5)  # Of a brief's cell [0, 0, 0], in cells with Y up.
_FARTHEST_STL_M = 4096  # Beyond it, single precision steps by half a millimetre or more.


def _place(points: FloatArray, piece: Piece, *, z_up: bool) -> None:
    """Move points into the file's unit, from a grid's corner, or else from their lowest corner."""
    if piece.brief:
        points += _FIRST_CENTRE
    points *= piece.sides
    if z_up and not piece.is_flat:
        heights = points[:, 1].copy()
        points[:, 1] = points[:, 2]
        points[:, 1] *= -1
        points[:, 2] = heights
    if piece.brief:
        points += 0.0  # So that no zero is negative.
    else:
        points -= points.min(axis=0)


def _smooth_mesh(form: Form, brief: StructureBrief) -> Mesh:
    """Return a structure's smoothed surface in its form's coordinates, all in one cell's colour."""
    layout = layout_of(brief)
    solid = brief.grid.solid_of(form)
    in_grid, triangles = smooth_surface(solid, layout.kept, layout.held, layout.avoided)
    vertices = in_grid[:, [0, 2, 1]] * [1, 1, -1] - _FIRST_CENTRE
    return Mesh(vertices, triangles, np.zeros(len(vertices), np.int32))


def placed(piece: Piece, *, z_up: bool) -> Mesh:
    """Return the mesh in the file's unit, from a grid's corner, or else from its lowest corner."""
    if isinstance(piece.brief, StructureBrief) and piece.is_smooth:
        mesh = _smooth_mesh(piece.form, piece.brief)
    else:
        mesh = mesh_of(piece.form)
    _place(mesh.vertices, piece, z_up=z_up)
    return mesh


def _origin(piece: Piece, *, z_up: bool) -> FloatArray:
    """Return what moves a placed building into its site's own coordinates. For others it is 0."""
    if piece.origin_m is None:
        return np.zeros(3)
    return piece.origin_m if z_up else piece.origin_m[[0, 2, 1]] * [1, 1, -1]


def is_too_far_for_stl(piece: Piece) -> bool:
    """Whether a building's STL starts from its grid's corner, so as to keep its precision."""
    return bool(abs(_origin(piece, z_up=True)).max() > _FARTHEST_STL_M)


def printed_size(piece: Piece) -> list[float]:
    """Return the mesh's width, depth and height in the file's unit, without making it."""
    corners = bounds_of(piece.form)
    _place(corners, piece, z_up=True)
    return list(map(float, np.ptp(corners, axis=0)))


def stl(piece: Piece) -> Iterator[bytes]:
    vertices, triangles, _ = placed(piece, z_up=True)
    header = STL_HEADER_IN_METRES if piece.is_in_metres else STL_HEADER
    if is_too_far_for_stl(piece):
        header += b", from %.12g %.12g %.12g" % tuple(_origin(piece, z_up=True))
    elif piece.is_in_metres:
        vertices += _origin(piece, z_up=True)
    yield from mesh_formats.stl(vertices, triangles, header)


def three_mf(piece: Piece) -> Iterator[bytes]:
    vertices, triangles, _ = placed(piece, z_up=True)
    vertices += _origin(piece, z_up=True)
    unit = "meter" if piece.is_in_metres else "millimeter"
    yield from mesh_formats.three_mf(vertices, triangles, unit)


def obj(piece: Piece) -> Iterator[bytes]:
    vertices, triangles, _ = placed(piece, z_up=False)
    triangles += 1
    vertices += _origin(piece, z_up=False)
    header = OBJ_HEADER_IN_METRES if piece.is_in_metres else OBJ_HEADER
    yield f"{header}\no form\n".encode()
    yield from mesh_formats.text_lines(b"v %.6f %.6f %.6f\n", vertices)
    yield from mesh_formats.text_lines(b"f %d %d %d\n", triangles)


def glb(piece: Piece) -> Iterator[bytes]:
    vertices, triangles, cells = placed(piece, z_up=False)
    translation = None
    if piece.is_in_metres:  # Vertices have single precision, but a translation has double.
        translation = _origin(piece, z_up=False)
    else:
        vertices /= 1000
    yield from mesh_formats.glb(vertices, triangles, piece.colours, cells, translation=translation)
