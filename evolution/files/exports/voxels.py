"""MagicaVoxel's format: Z up, one voxel for a cell."""

import struct

import numpy as np

from evolution.errors import InputError
from evolution.files.exports.piece import Piece
from evolution.geometry.form import Form
from evolution.kernels import Array

MAX_SIDE = 256
_COLOURS = 255


def _chunk(name: bytes, content: bytes, children: bytes = b"") -> bytes:
    return struct.pack("<4sII", name, len(content), len(children)) + content + children


def _check_sides(sides: Array) -> None:
    if sides.max() > MAX_SIDE:
        size = " × ".join(f"{side:,.0f}" for side in sides)
        raise InputError(f"a .vox model is at most {MAX_SIDE} voxels a side; this needs {size}")


def _voxels(form: Form) -> tuple[Array, Array]:
    """Their places, and their cells. A hex cell is a brick of four, and a unit of boxes is one."""
    points = form.cells[:, :3].astype(np.int64)
    if form.lattice == "hex":
        bricks = (points @ [[2, 0, 0], [1, 2, 0], [0, 0, 1]])[:, None] + [
            [0, 0, 0],
            [1, 0, 0],
            [0, 1, 0],
            [1, 1, 0],
        ]
        return bricks.reshape(-1, 3), np.arange(len(points)).repeat(4)
    if not form.cuts:
        return points, np.arange(len(points))
    widths = [np.diff(cuts) for cuts in form.cuts]
    if any((abs(each - each.round()) > 1e-9).any() for each in widths):
        raise InputError("voxels need boxes whose sides are whole numbers apart")
    _check_sides(np.array([each.sum() for each in widths]))
    grid = np.zeros((*map(len, widths), 1)[:3], np.int16)
    grid[tuple(points.T)] = 1 + np.arange(len(points))
    for axis, each in enumerate(widths):
        grid = grid.repeat(each.round().astype(int), axis)
    return np.argwhere(grid), grid[grid > 0] - 1


def vox(piece: Piece) -> bytes:
    points, cells = _voxels(piece.form)
    points = points if piece.is_flat else points[:, [0, 2, 1]] * [1, -1, 1]
    points = points - points.min(axis=0)
    _check_sides(sides := points.max(axis=0) + 1)
    shades, numbers = np.unique(piece.colours.astype(np.uint8), axis=0, return_inverse=True)
    palette = np.full((_COLOURS + 1, 4), 255, np.uint8)
    palette[: min(len(shades), _COLOURS), :3] = shades[:_COLOURS]
    voxels = np.c_[points, 1 + np.minimum(numbers.ravel(), _COLOURS - 1)[cells]].astype(np.uint8)
    children = (
        _chunk(b"SIZE", sides.astype("<u4").tobytes())
        + _chunk(b"XYZI", struct.pack("<I", len(voxels)) + voxels.tobytes())
        + _chunk(b"RGBA", palette.tobytes())
    )
    return b"VOX " + struct.pack("<I", 150) + _chunk(b"MAIN", b"", children)
