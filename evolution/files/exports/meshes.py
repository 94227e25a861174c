"""Closed meshes. For printing, Z is up and a flat form lies down; GLB and OBJ have Y up."""

import json
import struct
import zipfile
from io import BytesIO

import numpy as np

from evolution.arrays import FloatArray, IntArray
from evolution.files.exports.piece import Piece
from evolution.geometry.solids import Mesh, mesh_of

_STL_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("unused", "<u2")])
_XML = '<?xml version="1.0" encoding="UTF-8"?>'
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_3MF = "http://schemas.microsoft.com/3dmanufacturing"


def placed(piece: Piece, *, z_up: bool) -> Mesh:
    """In millimetres, with the lowest corner of its bounding box at the origin."""
    mesh = mesh_of(piece.form)
    vertices = mesh.vertices * piece.millimetres
    if z_up and not piece.is_flat:
        vertices = vertices[:, [0, 2, 1]] * [1, -1, 1]
    return mesh._replace(vertices=vertices - vertices.min(axis=0))


def _lines(template: str, rows: FloatArray | IntArray) -> str:
    return (template * len(rows)) % tuple(rows.ravel().tolist())


def stl(piece: Piece) -> bytes:
    """A binary file's header must not begin with "solid", or readers take it for text."""
    vertices, triangles, _ = placed(piece, z_up=True)
    records, corners = np.zeros(len(triangles), _STL_TRIANGLE), vertices[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    records["normal"] = normals / np.linalg.norm(normals, axis=1, keepdims=True)
    records["corners"] = corners
    header = b"Formgarden, in millimetres".ljust(80)
    return header + struct.pack("<I", len(records)) + records.tobytes()


def three_mf(piece: Piece) -> bytes:
    vertices, triangles, _ = placed(piece, z_up=True)
    model = (
        f'<model unit="millimeter" xmlns="{_3MF}/core/2015/02"><resources>'
        '<object id="1" type="model"><mesh><vertices>'
        + _lines('<vertex x="%.6f" y="%.6f" z="%.6f"/>', vertices)
        + "</vertices><triangles>"
        + _lines('<triangle v1="%d" v2="%d" v3="%d"/>', triangles)
        + '</triangles></mesh></object></resources><build><item objectid="1"/></build></model>'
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
    parts = {"[Content_Types].xml": types, "_rels/.rels": relations, "3D/3dmodel.model": model}
    written = BytesIO()
    with zipfile.ZipFile(written, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in parts.items():
            archive.writestr(name, _XML + text)
    return written.getvalue()


def obj(piece: Piece) -> bytes:
    vertices, triangles, _ = placed(piece, z_up=False)
    text = _lines("v %.6f %.6f %.6f\n", vertices) + _lines("f %d %d %d\n", triangles + 1)
    return f"# Formgarden, in millimetres with Y up\no form\n{text}".encode()


def glb(piece: Piece) -> bytes:
    """With no normals, readers shade each face flat."""
    vertices, triangles, cells = placed(piece, z_up=False)
    metres, shares = (vertices / 1000).astype("<f4"), piece.colours[cells] / 255
    linear = np.where(shares <= 0.04045, shares / 12.92, ((shares + 0.055) / 1.055) ** 2.4)
    blocks = [metres.tobytes(), linear.astype("<f4").tobytes(), triangles.astype("<u4").tobytes()]
    points = {"componentType": 5126, "type": "VEC3", "count": len(metres)}
    bounds = {"min": metres.min(axis=0).tolist(), "max": metres.max(axis=0).tolist()}
    primitive = {"attributes": {"POSITION": 0, "COLOR_0": 1}, "indices": 2, "material": 0}
    described = {
        "asset": {"version": "2.0", "generator": "Formgarden"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0, "name": "form"}],
        "meshes": [{"primitives": [primitive]}],
        "materials": [{"pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.8}}],
        "buffers": [{"byteLength": sum(map(len, blocks))}],
        "bufferViews": [
            {"buffer": 0, "byteOffset": sum(map(len, blocks[:at])), "byteLength": len(block)}
            for at, block in enumerate(blocks)
        ],
        "accessors": [
            {"bufferView": 0, **points, **bounds},
            {"bufferView": 1, **points},
            {"bufferView": 2, "componentType": 5125, "type": "SCALAR", "count": triangles.size},
        ],
    }
    text = json.dumps(described).encode()
    chunks = (b"JSON", text + b" " * (-len(text) % 4)), (b"BIN\0", b"".join(blocks))
    body = b"".join(struct.pack("<I4s", len(content), kind) + content for kind, content in chunks)
    return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body
