"""Telling a mesh file's format, and reading it."""

import struct
import zlib
from pathlib import PurePath
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile

import numpy as np

from evolution.errors import InputError, shorten
from evolution.files.meshes.base import MAX_BYTES, MeshFile
from evolution.files.meshes.glb import read_glb
from evolution.files.meshes.obj import read_obj
from evolution.files.meshes.ply import read_ply
from evolution.files.meshes.stl import is_binary_stl, read_stl
from evolution.files.meshes.three_mf import read_3mf
from evolution.geometry.meshes import closed_mesh

_READERS = {"stl": read_stl, "obj": read_obj, "3mf": read_3mf, "glb": read_glb, "ply": read_ply}
EXTENSIONS = tuple(_READERS)

_SIGNATURES = {b"glTF": "glb", b"PK\3\4": "3mf", b"ply\n": "ply", b"ply\r": "ply"}
# What comes of a field that is missing, of the wrong type, or points past the end of the file.
_DAMAGE = (
    ArithmeticError,
    AttributeError,
    BadZipFile,
    EOFError,
    ExpatError,
    LookupError,
    RuntimeError,
    TypeError,
    ValueError,
    struct.error,
    zlib.error,
)


def _format_of(data: bytes, name: str) -> str:
    """Return the format that a file's content shows, or else that which its name claims."""
    if is_binary_stl(data):
        return "stl"
    extension = _SIGNATURES.get(data[:4], PurePath(name).suffix.lower().removeprefix("."))
    if extension not in _READERS:
        raise InputError(f"a mesh should be STL, OBJ, 3MF, GLB or PLY; got {shorten(name)!r}")
    if extension == "glb" and not data.startswith(b"glTF"):
        raise InputError("this is no GLB file: it does not begin with glTF")
    return extension


def read_mesh(data: bytes, name: str) -> MeshFile:
    """Read a closed mesh, and return it welded and with every face outward.

    `name` is the file's, for its extension. An open or damaged mesh raises `InputError`.
    """
    if not data:
        raise InputError("the file is empty")
    if len(data) > MAX_BYTES:
        raise InputError(f"a mesh file may have at most {MAX_BYTES:,} bytes")
    extension = _format_of(data, name)
    try:
        with np.errstate(all="ignore"):  # What is no number is refused below.
            mesh = _READERS[extension](data)
    except InputError:
        raise
    except _DAMAGE as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise InputError(
            f"the {extension.upper()} file is cut short or damaged: {shorten(cause, 80)}"
        ) from None
    vertices, triangles = closed_mesh(mesh.vertices, mesh.triangles)
    return mesh._replace(vertices=vertices, triangles=triangles)
