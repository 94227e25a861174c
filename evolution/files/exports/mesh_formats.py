"""Triangle meshes as STL, 3MF and GLB. Each writer yields its file in chunks."""

import json
import struct
import zipfile
from collections.abc import Iterator
from itertools import chain
from tempfile import SpooledTemporaryFile

import numpy as np

from evolution.arrays import AnyArray, FloatArray, IntArray
from evolution.files.meshes.stl import STL_TRIANGLE

_ROWS_A_CHUNK = 10_000
_SPOOLED_BYTES = 4_000_000
_XML = '<?xml version="1.0" encoding="UTF-8"?>'
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_3MF = "http://schemas.microsoft.com/3dmanufacturing"


def _chunks(rows: AnyArray) -> Iterator[AnyArray]:
    for first in range(0, len(rows), _ROWS_A_CHUNK):
        yield rows[first : first + _ROWS_A_CHUNK]


def text_lines(template: bytes, rows: AnyArray) -> Iterator[bytes]:
    for chunk in _chunks(rows):
        yield (template * len(chunk)) % tuple(chunk.ravel().tolist())


def stl(vertices: FloatArray, triangles: IntArray, header: bytes) -> Iterator[bytes]:
    """Yield binary STL. Its header must not begin with "solid", or readers take it for text."""
    yield header[:80].ljust(80) + struct.pack("<I", len(triangles))
    for chunk in _chunks(triangles):
        corners = vertices[chunk]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        records = np.zeros(len(chunk), STL_TRIANGLE)
        records["normal"] = normals / np.linalg.norm(normals, axis=1, keepdims=True)
        records["corners"] = corners
        yield records.tobytes()


def three_mf(vertices: FloatArray, triangles: IntArray, unit: str) -> Iterator[bytes]:
    opening = (
        f'{_XML}<model unit="{unit}" xmlns="{_3MF}/core/2015/02"><resources>'
        '<object id="1" type="model"><mesh><vertices>'
    )
    model = chain(
        [opening.encode()],
        text_lines(b'<vertex x="%.6f" y="%.6f" z="%.6f"/>', vertices),
        [b"</vertices><triangles>"],
        text_lines(b'<triangle v1="%d" v2="%d" v3="%d"/>', triangles),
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


def glb(
    vertices: FloatArray,
    triangles: IntArray,
    palette: FloatArray,
    paints: IntArray,
    *,
    translation: FloatArray | None = None,
    normals: FloatArray | None = None,
    is_two_sided: bool = False,
) -> Iterator[bytes]:
    """Yield binary glTF. Without normals, readers shade each face flat.

    `palette` holds red, green and blue up to 255, and `paints` a row of it for each vertex.
    """
    node: dict[str, object] = {"mesh": 0, "name": "form"}
    if translation is not None:
        node["translation"] = translation.tolist()
    shares = palette / 255
    linear = np.where(shares <= 0.04045, shares / 12.92, ((shares + 0.055) / 1.055) ** 2.4)
    lengths = [4 * vertices.size, 4 * vertices.size, 4 * triangles.size]
    points = {"componentType": 5126, "type": "VEC3", "count": len(vertices)}
    bounds = {
        "min": vertices.min(axis=0).astype("<f4").tolist(),
        "max": vertices.max(axis=0).astype("<f4").tolist(),
    }
    attributes = {"POSITION": 0, "COLOR_0": 1}
    accessors = [
        {"bufferView": 0, **points, **bounds},
        {"bufferView": 1, **points},
        {"bufferView": 2, "componentType": 5125, "type": "SCALAR", "count": triangles.size},
    ]
    if normals is not None:
        lengths.append(4 * normals.size)
        attributes["NORMAL"] = 3
        accessors.append({"bufferView": 3, **points})
    material: dict[str, object] = {
        "pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.8}
    }
    if is_two_sided:
        material["doubleSided"] = True
    described = {
        "asset": {"version": "2.0", "generator": "Formgarden"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [node],
        "meshes": [{"primitives": [{"attributes": attributes, "indices": 2, "material": 0}]}],
        "materials": [material],
        "buffers": [{"byteLength": sum(lengths)}],
        "bufferViews": [
            {"buffer": 0, "byteOffset": sum(lengths[:at]), "byteLength": length}
            for at, length in enumerate(lengths)
        ],
        "accessors": accessors,
    }
    text = json.dumps(described).encode()
    text += b" " * (-len(text) % 4)
    start = struct.pack("<I4s", len(text), b"JSON") + text
    start += struct.pack("<I4s", sum(lengths), b"BIN\0")
    yield struct.pack("<4sII", b"glTF", 2, 12 + len(start) + sum(lengths)) + start
    yield from (chunk.astype("<f4").tobytes() for chunk in _chunks(vertices))
    yield from (linear[chunk].astype("<f4").tobytes() for chunk in _chunks(paints))
    yield from (chunk.astype("<u4").tobytes() for chunk in _chunks(triangles))
    if normals is not None:
        yield from (chunk.astype("<f4").tobytes() for chunk in _chunks(normals))
