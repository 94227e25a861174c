"""Closed meshes from STL, OBJ, 3MF, GLB and PLY files.

Each reader checks the limits in `base` before it makes anything large, and opens nothing that a
file refers to.
"""

from evolution.files.meshes.base import MAX_BYTES, UNITS_MM, MeshFile
from evolution.files.meshes.placing import PlacedMesh, place_mesh
from evolution.files.meshes.reading import EXTENSIONS, read_mesh
from evolution.files.meshes.zones import ZONE_CHARACTERS, inline_mesh, mesh_for_zone

__all__ = [
    "EXTENSIONS",
    "MAX_BYTES",
    "UNITS_MM",
    "ZONE_CHARACTERS",
    "MeshFile",
    "PlacedMesh",
    "inline_mesh",
    "mesh_for_zone",
    "place_mesh",
    "read_mesh",
]
