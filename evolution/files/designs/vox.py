"""MagicaVoxel files, with their scene graphs. Z is up, and a voxel is a cell."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evolution.arrays import Int64Array, IntArray
from evolution.errors import InputError
from evolution.files.designs.cells import check_in_grid
from evolution.files.workbooks import Reading
from evolution.problems.briefs.grid import Grid

MAX_VOXELS = 2_000_000  # Counting each copy of a model.
MAX_FIELDS = 500_000  # Numbers and strings outside the voxels and the palette.
MAX_NODES = 20_000  # Counting each copy.

_UNTURNED = 0b100


class _Model(NamedTuple):
    size: Int64Array  # (3,)
    voxels: IntArray  # (voxels, 3)


class _Node(NamedTuple):
    children: tuple[int, ...] = ()
    model: int | None = None
    frame: dict[bytes, bytes] | None = None  # The first of a transform: `_r` turns and `_t` moves.
    is_hidden: bool = False
    layer: int = -1


class _File:
    """The models, nodes and hidden layers of a file."""

    def __init__(self, data: bytes) -> None:
        self.models: list[_Model] = []
        self.nodes: dict[int, _Node] = {}
        self.hidden_layers: set[int] = set()
        self._data = data
        self._at = 8
        self._fields = 0
        self._sizes: list[Int64Array] = []
        while self._at < len(data):
            name = self._bytes(4)
            length = self._number()
            child_bytes = self._number()
            end = self._at + length
            if min(length, child_bytes) < 0 or end + child_bytes > len(data):
                raise EOFError
            self._read_chunk(name)
            self._at = end
            if name == b"MAIN":
                data = data[: end + child_bytes]

    def _bytes(self, count: int) -> bytes:
        self._fields += 1
        if self._fields > MAX_FIELDS:
            raise InputError(f"the VOX file has more than {MAX_FIELDS:,} fields")
        if not 0 <= count <= len(self._data) - self._at:
            raise EOFError
        self._at += count
        return self._data[self._at - count : self._at]

    def _number(self) -> int:
        return int.from_bytes(self._bytes(4), "little", signed=True)

    def _string(self) -> bytes:
        return self._bytes(self._number())

    def _attributes(self) -> dict[bytes, bytes]:
        return {self._string(): self._string() for _ in range(self._number())}

    def _read_chunk(self, name: bytes) -> None:
        if name == b"SIZE":
            self._sizes.append(np.array(struct.unpack("<3i", self._bytes(12)), np.int64))
        elif name == b"XYZI":
            voxels = np.frombuffer(self._bytes(4 * self._number()), np.uint8).reshape(-1, 4)
            self.models.append(_Model(self._sizes[-1], voxels[:, :3]))
        elif name in (b"nTRN", b"nGRP", b"nSHP", b"LAYR"):
            number = self._number()
            is_hidden = self._attributes().get(b"_hidden") == b"1"
            if name != b"LAYR":
                self.nodes[number] = self._read_node(name)._replace(is_hidden=is_hidden)
            elif is_hidden:
                self.hidden_layers.add(number)

    def _read_node(self, name: bytes) -> _Node:
        if name == b"nGRP":
            return _Node(tuple(self._number() for _ in range(self._number())))
        if name == b"nSHP":
            return _Node(model=self._number()) if self._number() else _Node()
        child, _, layer, frames = struct.unpack("<4i", self._bytes(16))
        return _Node((child,), frame=self._attributes() if frames else None, layer=layer)


def _transform(frame: dict[bytes, bytes]) -> Int64Array:
    """Return a frame's matrix, (4, 4). Bits of `_r` give the columns of two rows, then 3 signs."""
    bits = int(frame.get(b"_r", _UNTURNED))
    columns = [bits & 3, bits >> 2 & 3]
    [last] = {0, 1, 2} - set(columns)
    matrix = np.diag([0, 0, 0, 1])
    matrix[range(3), [*columns, last]] = [-1 if bits >> bit & 1 else 1 for bit in (4, 5, 6)]
    matrix[:3, 3] = [int(word) for word in frame.get(b"_t", b"0 0 0").split()]
    return matrix


def _shown_models(file: _File, notes: list[str]) -> Iterator[tuple[_Model, Int64Array]]:
    """Yield each model that the scene shows, with the matrix that places its middle."""
    if not file.nodes:
        for model in file.models:
            matrix = np.eye(4, dtype=np.int64)
            matrix[:3, 3] = model.size // 2
            yield model, matrix
        return
    waiting = [(0, np.eye(4, dtype=np.int64))]
    seen = 0
    while waiting:
        number, matrix = waiting.pop()
        node = file.nodes[number]
        seen += len(node.children)
        if seen > MAX_NODES:
            raise InputError(f"the VOX file's scene has more than {MAX_NODES:,} nodes")
        if node.is_hidden or node.layer in file.hidden_layers:
            notes.append("what is hidden in the scene is left out")
            continue
        matrix = matrix @ _transform(node.frame or {})
        waiting += [(child, matrix) for child in node.children]
        if node.model is not None:
            yield file.models[node.model], matrix


def _placed(voxels: IntArray, size: Int64Array, matrix: Int64Array) -> Int64Array:
    doubled_centres = 2 * (voxels - size // 2) + 1
    return np.asarray(doubled_centres @ matrix[:3, :3].T // 2 + matrix[:3, 3])


def cells_from_vox(data: bytes, grid: Grid) -> Reading[Int64Array]:
    """Return the cells, of shape (cells, 3), of all the models that a file shows.

    MagicaVoxel centres a model on its world's origin. So unless the scene lies in the grid as it
    is, the lowest corner of its models' boxes is taken for the site's origin.
    """
    if not data.startswith(b"VOX "):
        raise InputError("this is no MagicaVoxel file: it does not begin with VOX")
    notes: list[str] = []
    try:
        shown = list(_shown_models(_File(data), notes))
    except InputError:
        raise
    except (EOFError, LookupError, OverflowError, ValueError):
        raise InputError("the VOX file is cut short or damaged") from None
    if not shown:
        raise InputError("the VOX file shows no model")
    if sum(len(model.voxels) for model, _ in shown) > MAX_VOXELS:
        raise InputError(f"the VOX file has more than {MAX_VOXELS:,} voxels")
    if len(shown) > 1:
        notes.append(f"its {len(shown):,} models are taken together")

    cells = np.concatenate([_placed(voxels, size, matrix) for (size, voxels), matrix in shown])
    boxes = [_placed(np.outer([0, 1], size - 1), size, matrix) for (size, _), matrix in shown]
    corner = np.concatenate(boxes).min(axis=0)
    if (corner < 0).any() or (corner.any() and (cells >= grid.shape).any()):
        cells -= corner
        at = ", ".join(map(str, corner))
        notes.append(f"the models' lowest corner, at {at} in the scene, is taken as cell 0, 0, 0")
    elif corner.any():
        notes.append("the scene's origin is taken as the site's")
    for cell in cells[((cells < 0) | (cells >= grid.shape)).any(axis=1)][:1]:
        check_in_grid(cell.tolist(), grid)
    return Reading(cells, tuple(dict.fromkeys(notes)))
