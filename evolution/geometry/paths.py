"""Paths on the square lattice, scaled to fit a grid (the semi-static mapping of Zhang 2009).

Paths travel as `Forms` whose rows are segments instead of cells.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evolution.arrays import Int32Array, Int64Array, IntArray, UInt8Array
from evolution.geometry.form import CELL_COLUMNS, HIGH, Forms, X, Y
from evolution.kernels import helper, inlined, kernel

FROM_X, FROM_Y, TO_X, TO_Y = range(4)

_BATCH_CELLS = 200_000
_ROUNDING = 1e-9  # Far less than any true distance to a cell's edge, and more than any error.


class Fit(NamedTuple):
    """A step is `scale` cells, and the origin falls at (x, y)."""

    scale: float
    x: float
    y: float


@helper
def fit(segments: IntArray, width: int, height: int) -> Fit:
    """Return the fit that centres a path on a grid and makes it as large as the grid allows.

    `segments` has a row for each segment. An axis along which the path has no span sets no limit.
    """
    left = right = bottom = top = 0
    for segment in segments:
        left = min(left, segment[FROM_X], segment[TO_X])
        right = max(right, segment[FROM_X], segment[TO_X])
        bottom = min(bottom, segment[FROM_Y], segment[TO_Y])
        top = max(top, segment[FROM_Y], segment[TO_Y])
    limit = max((right - left) / width, (top - bottom) / height)
    scale = 1 / limit if limit else 0.0
    return Fit(scale, (width - scale * (left + right)) / 2, (height - scale * (bottom + top)) / 2)


@inlined
def _cell(position: float, cells: int) -> int:
    """Return which of a row of cells holds a position. The far edge belongs to the last."""
    return min(int(position + _ROUNDING), cells - 1)


@helper
def _draw(segments: Int32Array, grid: UInt8Array) -> None:
    """Set to 1 each cell of `grid`, of shape (height, width), that the fitted path crosses."""
    height, width = grid.shape
    scale, origin_x, origin_y = fit(segments, width, height)
    for segment in segments:
        x = _cell(origin_x + scale * segment[FROM_X], width)
        y = _cell(origin_y + scale * segment[FROM_Y], height)
        to_x = _cell(origin_x + scale * segment[TO_X], width)
        to_y = _cell(origin_y + scale * segment[TO_Y], height)
        # A segment runs along one axis, so one step is 0 and the other is 1 or -1.
        step_x = (to_x > x) - (to_x < x)
        step_y = (to_y > y) - (to_y < y)
        for _ in range(abs(to_x - x) + abs(to_y - y) + 1):
            grid[np.uintp(y), np.uintp(x)] = 1
            x += step_x
            y += step_y


@kernel
def _draw_all(
    segments: Int32Array, offsets: Int64Array, grid: UInt8Array, cells: Int32Array, ends: Int64Array
) -> None:
    """Draw each path, and list the i-th's cells in cells[ends[i]:ends[i + 1]].

    `grid` is all 0 before and after. `cells` needs one spare row.
    """
    height, width = grid.shape
    count = 0
    ends[0] = 0
    for path in range(len(offsets) - 1):
        if offsets[path] < offsets[path + 1]:
            _draw(segments[offsets[path] : offsets[path + 1]], grid)
        for y in range(height):
            for x in range(width):
                # Writing every cell and keeping only the drawn ones spares a branch.
                cells[count, X], cells[count, Y] = x, y
                count += grid[y, x]
                grid[y, x] = 0
        ends[path + 1] = count


def drawn_on_grid(paths: Forms, width: int, height: int) -> Iterator[Forms]:
    """Yield the cells that each fitted path crosses, in batches. Each form's box is the grid."""
    grid = np.zeros((height, width), np.uint8)
    batch_size = _BATCH_CELLS // grid.size
    for first in range(0, len(paths), batch_size):
        offsets = paths.offsets[first : first + batch_size + 1]
        count = len(offsets) - 1
        cells = np.zeros((count * grid.size + 1, CELL_COLUMNS), np.int32)
        ends = np.empty_like(offsets)
        _draw_all(paths.cells, offsets, grid, cells, ends)
        boxes = np.zeros((count, 2, 3), np.int32)
        boxes[:, HIGH, :2] = width - 1, height - 1
        yield Forms(paths.lattice, cells, ends, boxes)
