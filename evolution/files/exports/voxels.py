"""MagicaVoxel's format: Z up, one voxel for a cell."""

import struct
from collections.abc import Iterator

import numpy as np

from evolution.arrays import FloatArray, IntArray
from evolution.errors import InputError
from evolution.files.exports.piece import Piece
from evolution.geometry.faces import FacedForm
from evolution.geometry.form import Form

MAX_SIDE = 256
_COLOURS = 255


def _chunk(name: bytes, content: bytes, children: bytes = b"") -> bytes:
    return struct.pack("<4sII", name, len(content), len(children)) + content + children


def _check_sides(sides: FloatArray | IntArray) -> None:
    if sides.max() > MAX_SIDE:
        size = " × ".join(f"{side:,.0f}" for side in sides)
        raise InputError(f"a .vox model is at most {MAX_SIDE} voxels a side; this needs {size}")


def _voxels(form: Form) -> tuple[IntArray, IntArray]:
    """Return each voxel's position, (voxels, 3), and its cell, (voxels,).

    A hex cell is a brick of four voxels, and a unit of boxes is one voxel.
    """
    if isinstance(form, FacedForm):
        raise InputError("the cells of polygons are no voxels; write a mesh or an outline")
    points = form.cells[:, :3].astype(np.int64)
    if form.lattice == "hex":
        corners = points @ np.array([[2, 0, 0], [1, 2, 0], [0, 0, 1]])
        bricks = corners[:, None] + np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]])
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
    is_filled = grid > 0  # Up to 17 million voxels, so their positions are kept narrow.
    axes = np.indices(grid.shape, np.int16, sparse=True)
    positions = [np.broadcast_to(along, grid.shape)[is_filled] for along in axes]
    return np.column_stack(positions), grid[is_filled] - 1


def vox(piece: Piece) -> Iterator[bytes]:
    points, cells = _voxels(piece.form)
    if not piece.is_flat:  # In a .vox file, z is up.
        points = points[:, [0, 2, 1]] * np.array([1, -1, 1], np.int8)
    if piece.brief:
        sides = np.array(piece.brief.grid.shape)
    else:
        points -= points.min(axis=0)
        sides = points.max(axis=0) + 1
    yield vox_of(points, sides, piece.colours, cells)


def vox_of(points: IntArray, sides: IntArray, colours: FloatArray, paints: IntArray) -> bytes:
    """Return a model of voxels with Z up. `paints` holds a row of `colours` for each."""
    _check_sides(sides)
    shades, numbers = np.unique(colours.astype(np.uint8), axis=0, return_inverse=True)
    palette = np.full((_COLOURS + 1, 4), 255, np.uint8)
    palette[: min(len(shades), _COLOURS), :3] = shades[:_COLOURS]
    cell_colours = (1 + np.minimum(numbers.ravel(), _COLOURS - 1)).astype(np.uint8)
    voxels = np.c_[points.astype(np.uint8), cell_colours[paints]]
    children = (
        _chunk(b"SIZE", sides.astype("<u4").tobytes())
        + _chunk(b"XYZI", struct.pack("<I", len(voxels)) + voxels.tobytes())
        + _chunk(b"RGBA", palette.tobytes())
    )
    return b"VOX " + struct.pack("<I", 150) + _chunk(b"MAIN", b"", children)
