"""Closed meshes. For printing, Z is up and a flat form lies down; GLB and OBJ have Y up.

Each writer yields its file in chunks, since a file can be larger than the mesh.
"""

import json
import struct
import zipfile
from collections.abc import Iterator
from itertools import chain
from tempfile import SpooledTemporaryFile

import numpy as np

from evolution.arrays import AnyArray, FloatArray
from evolution.files.exports.piece import Piece
from evolution.files.meshes.obj import OBJ_HEADER, OBJ_HEADER_IN_METRES
from evolution.files.meshes.stl import STL_HEADER, STL_HEADER_IN_METRES, STL_TRIANGLE
from evolution.geometry.form import Form
from evolution.geometry.smoothing import smooth_surface
from evolution.geometry.solids import Mesh, bounds_of, mesh_of
from evolution.problems.briefs.structures.layout import layout_of
from evolution.problems.briefs.structures.model import StructureBrief

_ROWS_A_CHUNK = 10_000
_SPOOLED_BYTES = 4_000_000
_FIRST_CENTRE = (0.5, 0.5, -0.5)  # Of a brief's cell [0, 0, 0], in cells with Y up.
_FARTHEST_STL_M = 4096  # Beyond it, single precision steps by half a millimetre or more.
_XML = '<?xml version="1.0" encoding="UTF-8"?>'
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_3MF = "http://schemas.microsoft.com/3dmanufacturing"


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


def _chunks(rows: AnyArray) -> Iterator[AnyArray]:
    for first in range(0, len(rows), _ROWS_A_CHUNK):
        yield rows[first : first + _ROWS_A_CHUNK]


def _lines(template: bytes, rows: AnyArray) -> Iterator[bytes]:
    for chunk in _chunks(rows):
        yield (template * len(chunk)) % tuple(chunk.ravel().tolist())


def stl(piece: Piece) -> Iterator[bytes]:
    """Yield binary STL. Its header must not begin with "solid", or readers take it for text."""
    vertices, triangles, _ = placed(piece, z_up=True)
    header = STL_HEADER_IN_METRES if piece.is_in_metres else STL_HEADER
    if is_too_far_for_stl(piece):
        header += b", from %.12g %.12g %.12g" % tuple(_origin(piece, z_up=True))
    elif piece.is_in_metres:
        vertices += _origin(piece, z_up=True)
    yield header[:80].ljust(80) + struct.pack("<I", len(triangles))
    for chunk in _chunks(triangles):
        corners = vertices[chunk]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        records = np.zeros(len(chunk), STL_TRIANGLE)
        records["normal"] = normals / np.linalg.norm(normals, axis=1, keepdims=True)
        records["corners"] = corners
        yield records.tobytes()


def three_mf(piece: Piece) -> Iterator[bytes]:
    vertices, triangles, _ = placed(piece, z_up=True)
    vertices += _origin(piece, z_up=True)
    unit = "meter" if piece.is_in_metres else "millimeter"
    opening = (
        f'{_XML}<model unit="{unit}" xmlns="{_3MF}/core/2015/02"><resources>'
        '<object id="1" type="model"><mesh><vertices>'
    )
    model = chain(
        [opening.encode()],
        _lines(b'<vertex x="%.6f" y="%.6f" z="%.6f"/>', vertices),
        [b"</vertices><triangles>"],
        _lines(b'<triangle v1="%d" v2="%d" v3="%d"/>', triangles),
        [b'</triangles></mesh></object></resources><build><item objectid="1"/></build></model>'],
    )
    types = (
        f'<Types xmlns="{_PACKAGE}/content-types">'
        '<Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="model" '
        'ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>'
    )
    relations = (
        f'<Relationships xmlns="{_PACKAGE}/relationships"><Relationship Id="model" '
        f'Target="/3D/3dmodel.model" Type="{_3MF}/2013/01/3dmodel"/></Relationships>'
    )
    # An archive that can seek has each size before its entry, where every slicer finds it.
    with SpooledTemporaryFile(_SPOOLED_BYTES) as written:
        with zipfile.ZipFile(written, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("[Content_Types].xml", _XML + types)
            archive.writestr("_rels/.rels", _XML + relations)
            with archive.open("3D/3dmodel.model", "w") as entry:
                entry.writelines(model)
        written.seek(0)
        while chunk := written.read(_SPOOLED_BYTES):
            yield chunk


def obj(piece: Piece) -> Iterator[bytes]:
    vertices, triangles, _ = placed(piece, z_up=False)
    triangles += 1
    vertices += _origin(piece, z_up=False)
    header = OBJ_HEADER_IN_METRES if piece.is_in_metres else OBJ_HEADER
    yield f"{header}\no form\n".encode()
    yield from _lines(b"v %.6f %.6f %.6f\n", vertices)
    yield from _lines(b"f %d %d %d\n", triangles)


def glb(piece: Piece) -> Iterator[bytes]:
    """Yield binary glTF. It has no normals, so readers shade each face flat."""
    vertices, triangles, cells = placed(piece, z_up=False)
    node: dict[str, object] = {"mesh": 0, "name": "form"}
    if piece.is_in_metres:  # Vertices have single precision, but a translation has double.
        node["translation"] = _origin(piece, z_up=False).tolist()
    else:
        vertices /= 1000
    shares = piece.colours / 255
    linear = np.where(shares <= 0.04045, shares / 12.92, ((shares + 0.055) / 1.055) ** 2.4)
    lengths = [4 * vertices.size, 4 * vertices.size, 4 * triangles.size]
    points = {"componentType": 5126, "type": "VEC3", "count": len(vertices)}
    bounds = {
        "min": vertices.min(axis=0).astype("<f4").tolist(),
        "max": vertices.max(axis=0).astype("<f4").tolist(),
    }
    primitive = {"attributes": {"POSITION": 0, "COLOR_0": 1}, "indices": 2, "material": 0}
    described = {
        "asset": {"version": "2.0", "generator": "Formgarden"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [node],
        "meshes": [{"primitives": [primitive]}],
        "materials": [{"pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.8}}],
        "buffers": [{"byteLength": sum(lengths)}],
        "bufferViews": [
            {"buffer": 0, "byteOffset": sum(lengths[:at]), "byteLength": length}
            for at, length in enumerate(lengths)
        ],
        "accessors": [
            {"bufferView": 0, **points, **bounds},
            {"bufferView": 1, **points},
            {"bufferView": 2, "componentType": 5125, "type": "SCALAR", "count": triangles.size},
        ],
    }
    text = json.dumps(described).encode()
    text += b" " * (-len(text) % 4)
    start = struct.pack("<I4s", len(text), b"JSON") + text
    start += struct.pack("<I4s", sum(lengths), b"BIN\0")
    yield struct.pack("<4sII", b"glTF", 2, 12 + len(start) + sum(lengths)) + start
    yield from (chunk.astype("<f4").tobytes() for chunk in _chunks(vertices))
    yield from (linear[chunk].astype("<f4").tobytes() for chunk in _chunks(cells))
    yield from (chunk.astype("<u4").tobytes() for chunk in _chunks(triangles))
