"""Binary glTF 2.0, which is in metres with Y up. Nothing that it refers to is ever opened."""

import json
import struct
from typing import Any

import numpy as np

from evolution.arrays import AnyArray, FloatArray, IntArray
from evolution.errors import InputError
from evolution.files.meshes.base import MeshFile, Scene, check_counts

_COMPONENTS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_TRIANGLES, _STRIP, _FAN = 4, 5, 6
_COMPRESSIONS = ("KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression")
_JSON_START = 20
_MAX_JSON_BYTES = 10_000_000

_Json = dict[str, Any]


def _values(described: _Json, binary: memoryview, index: int, width: int) -> AnyArray:
    """Return an accessor's values, of shape (count, width)."""
    accessor = described["accessors"][index]
    if "sparse" in accessor or "bufferView" not in accessor:
        raise InputError("the GLB file's mesh is stored sparsely; export it plainly")
    view = described["bufferViews"][accessor["bufferView"]]
    if "uri" in described["buffers"][view["buffer"]]:
        raise InputError("the GLB file keeps its mesh elsewhere; export it as one file")
    check_counts(0, accessor["count"])
    component = np.dtype(_COMPONENTS[accessor["componentType"]])
    values: AnyArray = np.ndarray(
        (accessor["count"], width),
        component,
        binary,
        offset=view.get("byteOffset", 0) + accessor.get("byteOffset", 0),
        strides=(view.get("byteStride") or width * component.itemsize, component.itemsize),
    )
    return values / np.iinfo(component).max if accessor.get("normalized") else values


def _triangles(corners: IntArray, mode: int) -> IntArray:
    if mode == _TRIANGLES:
        return corners.reshape(-1, 3)
    triangles = np.column_stack([corners[:-2], corners[1:-1], corners[2:]])
    if mode == _FAN:
        triangles[:, 0] = corners[0]
    else:
        triangles[1::2] = triangles[1::2, ::-1]
    return triangles


def _transform(node: _Json) -> FloatArray:
    """Return a node's matrix, of shape (4, 4), which multiplies rows from their right."""
    if "matrix" in node:
        return np.array(node["matrix"], np.float64).reshape(4, 4)
    *axis, real = np.array(node.get("rotation", (0, 0, 0, 1)), np.float64)
    crossing = np.cross(axis, np.eye(3))
    rotation = np.eye(3) + 2 * real * crossing + 2 * crossing @ crossing
    matrix = np.eye(4)
    matrix[:3, :3] = np.diag(node.get("scale", (1, 1, 1))) @ rotation
    matrix[3, :3] = node.get("translation", (0, 0, 0))
    return matrix


def _roots(described: _Json) -> list[int]:
    if described.get("scenes"):
        return list(described["scenes"][described.get("scene", 0)].get("nodes", ()))
    nodes = described.get("nodes", ())
    children = {child for node in nodes for child in node.get("children", ())}
    return [index for index in range(len(nodes)) if index not in children]


def read_glb(data: bytes) -> MeshFile:
    _, version, _, json_bytes = struct.unpack_from("<4sIII", data)
    if version != 2:
        raise InputError(f"the GLB file is of version {version}; export it as glTF 2.0")
    if json_bytes > _MAX_JSON_BYTES:
        raise InputError(f"the GLB file's description is larger than {_MAX_JSON_BYTES:,} bytes")
    described = json.loads(data[_JSON_START : _JSON_START + json_bytes])
    binary = memoryview(data)[_JSON_START + json_bytes + 8 :]
    if any(name in described.get("extensionsRequired", ()) for name in _COMPRESSIONS):
        raise InputError("the GLB file's mesh is compressed; export it without compression")

    scene = Scene()
    waiting = [(index, np.eye(4)) for index in _roots(described)]
    scene.count_parts(len(waiting))
    while waiting:
        index, parent = waiting.pop()
        node = described["nodes"][index]
        if "EXT_mesh_gpu_instancing" in node.get("extensions", ()):
            raise InputError("the GLB file uses GPU instances; export it without them")
        transform = _transform(node) @ parent
        children = node.get("children", ())
        primitives = described["meshes"][node["mesh"]]["primitives"] if "mesh" in node else ()
        scene.count_parts(len(children) + len(primitives[1:]))
        waiting += [(child, transform) for child in children]
        for primitive in primitives:
            mode = primitive.get("mode", _TRIANGLES)
            if mode not in (_TRIANGLES, _STRIP, _FAN):  # Points and lines enclose nothing.
                continue
            vertices = _values(described, binary, primitive["attributes"]["POSITION"], 3)
            corners = np.arange(len(vertices))
            if "indices" in primitive:
                corners = _values(described, binary, primitive["indices"], 1).ravel()
            scene.add(vertices, _triangles(corners, mode), transform)
    return scene.mesh("m", "y")
