"""Stanford PLY, as text or in either byte order. The format has no unit."""

import re
import struct
from array import array
from typing import NamedTuple

import numpy as np

from evolution.arrays import AnyArray
from evolution.errors import InputError
from evolution.files.meshes.base import MeshFile, check_counts, triangles_of

_TYPES = {  # As `struct` and numpy name them.
    **dict.fromkeys(("char", "int8"), "b"),
    **dict.fromkeys(("uchar", "uint8"), "B"),
    **dict.fromkeys(("short", "int16"), "h"),
    **dict.fromkeys(("ushort", "uint16"), "H"),
    **dict.fromkeys(("int", "int32"), "i"),
    **dict.fromkeys(("uint", "uint32"), "I"),
    **dict.fromkeys(("float", "float32"), "f"),
    **dict.fromkeys(("double", "float64"), "d"),
}
_BYTE_ORDERS = {"ascii": "=", "binary_little_endian": "<", "binary_big_endian": ">"}
_END_OF_HEADER = re.compile(rb"[\r\n]end_header[ \t]*+(\r\n|\n|\r)")
_MAX_HEADER_BYTES = 100_000
_MAX_TEXT_NUMBERS = 30_000_000
_CORNERS = ("vertex_indices", "vertex_index")


class _Property(NamedTuple):
    name: str
    code: str
    length_code: str | None  # Only a list has one.


class _Element(NamedTuple):
    name: str
    rows: int
    properties: list[_Property]


def _read_header(header: str) -> tuple[str, list[_Element]]:
    """Return the file's format and its elements. In a text file, every number is a double."""
    encoding = ""
    elements: list[_Element] = []
    types = _TYPES
    for line in header.splitlines():
        match line.split():
            case ["format", encoding, _]:
                types = dict.fromkeys(_TYPES, "d") if encoding == "ascii" else _TYPES
            case ["element", name, rows]:
                elements.append(_Element(name, max(int(rows), 0), []))
            case ["property", "list", length, kind, name]:
                elements[-1].properties.append(_Property(name, types[kind], types[length]))
            case ["property", kind, name]:
                elements[-1].properties.append(_Property(name, types[kind], None))
    return encoding, elements


class _Body:
    """Reads one element after another."""

    def __init__(self, data: memoryview, byte_order: str) -> None:
        self._data = data
        self._order = byte_order
        self._at = 0

    def _take(self, code: str, count: int) -> tuple[float, ...]:
        layout = f"{self._order}{count}{code}"
        values = struct.unpack_from(layout, self._data, self._at)
        self._at += struct.calcsize(layout)
        return values

    def read(self, element: _Element) -> dict[str, AnyArray]:
        """Return each property's values. Of lists, only `corners` and their `lengths` are kept."""
        if not any(each.length_code for each in element.properties):
            row = np.dtype([(each.name, self._order + each.code) for each in element.properties])
            table = np.frombuffer(self._data, row, element.rows, self._at)
            self._at += table.nbytes
            return {each.name: table[each.name] for each in element.properties}
        corners = array("d")
        lengths = array("q")
        for _ in range(element.rows):
            for name, code, length_code in element.properties:
                length = int(self._take(length_code, 1)[0]) if length_code else 1
                check_counts(0, length)
                values = self._take(code, length)
                if name in _CORNERS:
                    corners.extend(values)
                    lengths.append(length)
            check_counts(len(corners) // 3 - len(lengths))
        return {"corners": np.array(corners).astype(np.int64), "lengths": np.array(lengths)}


def _numbers_in(text: bytes) -> memoryview:
    if sum(map(text.count, (b" ", b"\n", b"\t", b"\r"))) > _MAX_TEXT_NUMBERS:
        raise InputError(f"the PLY file has more than {_MAX_TEXT_NUMBERS:,} numbers")
    return np.fromstring(text, sep=" ").data.cast("B")


def read_ply(data: bytes) -> MeshFile:
    end = _END_OF_HEADER.search(data, 0, _MAX_HEADER_BYTES)
    if not end:
        raise InputError("the PLY file's header has no line end_header")
    encoding, elements = _read_header(data[: end.start()].decode("latin-1"))
    rows = {element.name: element.rows for element in elements}
    if not rows.get("face"):
        raise InputError("the PLY file has points but no faces, so it encloses nothing")
    check_counts(rows["face"], max(rows.values()))
    rest = data[end.end() :]
    body = _Body(
        _numbers_in(rest) if encoding == "ascii" else memoryview(rest), _BYTE_ORDERS[encoding]
    )
    found = {element.name: body.read(element) for element in elements if element.properties}
    vertices = np.column_stack([found["vertex"][axis] for axis in "xyz"]).astype(np.float64)
    faces = found["face"]
    return MeshFile(vertices, triangles_of(vertices, faces["corners"], faces["lengths"]))
