"""What the readers of meshes share: their result, their limits, and cutting faces up."""

from typing import Literal, NamedTuple

import numpy as np

from evolution.arrays import FloatArray, Int64Array, IntArray
from evolution.errors import InputError

MAX_BYTES = 100_000_000  # Also of what a 3MF file unpacks to.
MAX_TRIANGLES = 1_000_000
MAX_VERTICES = 3 * MAX_TRIANGLES
MAX_PARTS = 20_000  # Objects in a scene, counting each copy.
MAX_FACE_CORNERS = 10_000

UNITS_MM = {"micron": 0.001, "mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}

Up = Literal["y", "z"]


class MeshFile(NamedTuple):
    """A mesh in its file's own coordinates."""

    vertices: FloatArray  # (vertices, 3)
    triangles: Int64Array  # (triangles, 3)
    unit: str | None = None  # One of `UNITS_MM`, if the file or its format states it.
    up: Up = "z"


def check_counts(triangles: int, vertices: int = 0) -> None:
    """Raise `InputError` for a mesh that is too large."""
    for count, most, name in (
        (triangles, MAX_TRIANGLES, "triangles"),
        (vertices, MAX_VERTICES, "vertices"),
    ):
        if count > most:
            raise InputError(f"the mesh has more than {most:,} {name}; export it more coarsely")


def triangles_of(vertices: FloatArray, corners: IntArray, lengths: IntArray) -> Int64Array:
    """Cut faces into triangles. `corners` lists their vertices, and `lengths` how many each has."""
    if len(corners) and (corners.min() < 0 or corners.max() >= len(vertices)):
        raise InputError(f"a face names a vertex that is not among the file's {len(vertices):,}")
    if lengths.max(initial=0) > MAX_FACE_CORNERS:
        raise InputError(f"a face has more than {MAX_FACE_CORNERS:,} corners")
    check_counts(int((lengths - 2).clip(0).sum()))
    starts = lengths.cumsum() - lengths
    parts = [np.empty((0, 3), np.int64)]
    for length in np.unique(lengths[lengths >= 3]):
        faces = corners[starts[lengths == length, None] + np.arange(length)]
        parts.append(faces if length == 3 else _cut(vertices, faces))
    return np.concatenate(parts)


def _cut(vertices: FloatArray, faces: IntArray) -> Int64Array:
    """Cut faces of equal length into fans, or by ear clipping where a fan would fold over."""
    from manifold3d import triangulate

    fans = np.stack(np.broadcast_arrays(faces[:, :1], faces[:, 1:-1], faces[:, 2:]), axis=2)
    spokes = vertices[faces[:, 1:]] - vertices[faces[:, :1]]
    blades = np.cross(spokes[:, :-1], spokes[:, 1:])
    normals = blades.sum(axis=1)
    folds = ((blades * normals[:, None]).sum(axis=2) < 0).any(axis=1)
    for face in np.flatnonzero(folds & np.isfinite(normals).all(axis=1)):
        axis = int(abs(normals[face]).argmax())
        across = [(axis + 1) % 3, (axis + 2) % 3][:: 1 if normals[face, axis] > 0 else -1]
        fans[face] = faces[face][triangulate([vertices[faces[face]][:, across]])]
    return fans.reshape(-1, 3).astype(np.int64)


class Scene:
    """Gathers placed copies of meshes into one, within the limits."""

    def __init__(self) -> None:
        self._vertices = [np.empty((0, 3))]
        self._triangles = [np.empty((0, 3), np.int64)]
        self._vertex_count = 0
        self._triangle_count = 0
        self._part_count = 0

    def count_parts(self, count: int) -> None:
        """Count objects that are yet to be placed, so that one which holds itself is refused."""
        self._part_count += count
        if self._part_count > MAX_PARTS:
            raise InputError(f"the scene has more than {MAX_PARTS:,} objects; join them")

    def add(self, vertices: FloatArray, triangles: IntArray, transform: FloatArray) -> None:
        """Add a mesh, moved by a matrix of shape (4, 4) that multiplies rows from their right."""
        if len(triangles) and (triangles.min() < 0 or triangles.max() >= len(vertices)):
            raise InputError(f"a triangle names a vertex that is not among its {len(vertices):,}")
        check_counts(self._triangle_count + len(triangles), self._vertex_count + len(vertices))
        is_mirrored = np.linalg.det(transform[:3, :3]) < 0
        facing_out = triangles[:, ::-1] if is_mirrored else triangles
        self._vertices.append(vertices @ transform[:3, :3] + transform[3, :3])
        self._triangles.append(facing_out.astype(np.int64) + self._vertex_count)
        self._vertex_count += len(vertices)
        self._triangle_count += len(triangles)

    def mesh(self, unit: str, up: Up) -> MeshFile:
        return MeshFile(np.concatenate(self._vertices), np.concatenate(self._triangles), unit, up)
