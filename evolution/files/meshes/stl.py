"""STL, binary or ASCII. The format has no unit."""

import re
from array import array

import numpy as np

from evolution.errors import InputError, shorten
from evolution.files.meshes.base import MeshFile, check_counts
from evolution.files.text import decode
from evolution.numerals import counted

STL_HEADER = b"Formgarden, in millimetres"  # Of our own files.
STL_HEADER_IN_METRES = b"Formgarden, in metres"
STL_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("unused", "<u2")])

_HEADER_BYTES = 84
_VERTEX = re.compile(r"vertex[ \t]++(\S++)[ \t]++(\S++)[ \t]++(\S++)")


def _stated_count(data: bytes) -> int:
    return int.from_bytes(data[_HEADER_BYTES - 4 : _HEADER_BYTES], "little")


def is_binary_stl(data: bytes) -> bool:
    """Whether a file is as long as its count of triangles says. Its header may say anything."""
    return len(data) == _HEADER_BYTES + STL_TRIANGLE.itemsize * _stated_count(data)


def _read_binary(data: bytes) -> MeshFile:
    room = max(len(data) - _HEADER_BYTES, 0) // STL_TRIANGLE.itemsize
    count = _stated_count(data) or room  # Some programs never go back to fill it in.
    if count > room or len(data) < _HEADER_BYTES:
        raise InputError(
            "the STL file is cut short or damaged: "
            f"it has {room:,} of its {counted(count, 'triangle')}"
        )
    check_counts(count)
    corners = np.frombuffer(data, STL_TRIANGLE, count, _HEADER_BYTES)["corners"]
    vertices = corners.astype(np.float64).reshape(-1, 3)
    units = {STL_HEADER: "mm", STL_HEADER_IN_METRES: "m"}
    stated = next((name for header, name in units.items() if data.startswith(header)), None)
    return MeshFile(vertices, np.arange(3 * count).reshape(-1, 3), stated)


def _read_ascii(text: str) -> MeshFile:
    check_counts(text.count("vertex") // 3)
    coordinates = array("d")
    for vertex in _VERTEX.finditer(text, max(text.find("facet"), 0)):
        try:
            coordinates.extend([float(word.replace(",", ".")) for word in vertex.groups()])
        except ValueError:
            line = text.count("\n", 0, vertex.start()) + 1
            raise InputError(
                f"line {line}: a vertex should have three numbers; got '{shorten(vertex[0])}'"
            ) from None
    if len(coordinates) % 9:
        raise InputError("the STL file is cut short or damaged: a facet lacks a vertex")
    vertices = np.array(coordinates).reshape(-1, 3)
    return MeshFile(vertices, np.arange(len(vertices)).reshape(-1, 3))


def read_stl(data: bytes) -> MeshFile:
    if is_binary_stl(data):
        return _read_binary(data)
    try:
        text = decode(data).lower()
    except InputError:
        return _read_binary(data)
    return _read_ascii(text) if "solid" in text or "facet" in text else _read_binary(data)
