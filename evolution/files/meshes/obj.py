"""Wavefront OBJ. Only vertices and faces are read, and the format states no unit or way up."""

import re
from array import array

import numpy as np

from evolution.errors import InputError, shorten
from evolution.files.meshes.base import MAX_FACE_CORNERS, MeshFile, check_counts, triangles_of
from evolution.files.text import decode

OBJ_HEADER = "# Formgarden, in millimetres with Y up"  # Of our own files.
OBJ_HEADER_IN_METRES = "# Formgarden, in metres with Y up"

_STATEMENT = re.compile(r"^[ \t]*+([vf])[ \t]([^\n#]*+)", re.MULTILINE)


def _corners(words: list[str], vertex_count: int) -> list[int]:
    """Return a face's vertices from 0. The file counts from 1, or back from the latest one."""
    numbers = (int(word.partition("/")[0]) for word in words)
    return [number + vertex_count if number < 0 else number - 1 for number in numbers]


def read_obj(data: bytes) -> MeshFile:
    text = decode(data).replace("\r\n", "\n").replace("\r", "\n").replace("\\\n", " ")
    check_counts(text.count("\nf "), text.count("\nv "))
    coordinates = array("d")
    corners = array("q")
    lengths = array("q")
    triangle_count = 0
    for statement in _STATEMENT.finditer(text):
        words = statement[2].split(maxsplit=MAX_FACE_CORNERS)
        try:
            if statement[1] == "v":
                x, y, z = (float(word.replace(",", ".")) for word in words[:3])
                coordinates.extend((x, y, z))
            else:
                corners.extend(_corners(words, len(coordinates) // 3))
                lengths.append(len(words))
                triangle_count += max(len(words) - 2, 1)
        except (ValueError, OverflowError):
            line = text.count("\n", 0, statement.start()) + 1
            wanted = "three numbers"
            if statement[1] == "f":
                wanted = f"the numbers of up to {MAX_FACE_CORNERS:,} vertices"
            got = shorten(statement[0].strip())
            raise InputError(f"line {line}: expected {wanted}; got '{got}'") from None
        check_counts(triangle_count, len(coordinates) // 3)
    vertices = np.array(coordinates).reshape(-1, 3)
    triangles = triangles_of(vertices, np.array(corners), np.array(lengths))
    if text.startswith(OBJ_HEADER):
        return MeshFile(vertices, triangles, "mm", "y")
    if text.startswith(OBJ_HEADER_IN_METRES):
        return MeshFile(vertices, triangles, "m", "y")
    return MeshFile(vertices, triangles)
