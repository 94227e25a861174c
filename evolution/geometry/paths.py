"""Paths on the square lattice, scaled to fit a grid (the semi-static mapping of Zhang 2009).

Paths travel as `Forms` whose rows are segments instead of cells.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evolution.geometry.form import CELL_COLUMNS, HIGH, LOW, Forms, X, Y, Z
from evolution.kernels import Array, helper, inlined, kernel

FROM_X, FROM_Y, TO_X, TO_Y = range(4)

_BATCH_CELLS = 200_000
_ROUNDING = 1e-9  # Far less than any true distance to a cell's edge, and more than any error.


class Fit(NamedTuple):
    """A step is `scale` cells, and the origin falls at (x, y)."""

    scale: float
    x: float
    y: float


@helper
def fit(segments: Array, width: int, height: int) -> Fit:
    """As large as the grid allows, and centred. An axis with no span sets no limit."""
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
def _cell(at: float, cells: int) -> int:
    return min(int(at + _ROUNDING), cells - 1)


@helper
def _draw(segments: Array, grid: Array) -> None:
    height, width = grid.shape
    scale, x0, y0 = fit(segments, width, height)
    for segment in segments:
        x, to_x = (
            _cell(x0 + scale * segment[FROM_X], width),
            _cell(x0 + scale * segment[TO_X], width),
        )
        y, to_y = (
            _cell(y0 + scale * segment[FROM_Y], height),
            _cell(y0 + scale * segment[TO_Y], height),
        )
        step_x, step_y = (to_x > x) - (to_x < x), (to_y > y) - (to_y < y)
        for _ in range(abs(to_x - x) + abs(to_y - y) + 1):
            grid[np.uintp(y), np.uintp(x)] = 1
            x, y = x + step_x, y + step_y


@kernel
def _draw_all(
    segments: Array, offsets: Array, grid: Array, cells: Array, ends: Array, boxes: Array
) -> None:
    count = ends[0] = 0
    for path in range(len(boxes)):
        if offsets[path] < offsets[path + 1]:
            _draw(segments[offsets[path] : offsets[path + 1]], grid)
        height, width = grid.shape
        for y in range(height):
            for x in range(width):
                cells[count, X], cells[count, Y] = x, y
                count, grid[y, x] = count + grid[y, x], 0
        ends[path + 1], boxes[path, HIGH, X], boxes[path, HIGH, Y] = count, width - 1, height - 1
        boxes[path, LOW, X] = boxes[path, LOW, Y] = boxes[path, LOW, Z] = boxes[path, HIGH, Z] = 0


def drawn_on_grid(paths: Forms, width: int, height: int) -> Iterator[Forms]:
    """The cells that each scaled path crosses, in batches. Every form's box is the whole grid."""
    grid, size = np.zeros((height, width), np.uint8), _BATCH_CELLS // (width * height)
    for first in range(0, len(paths), size):
        offsets = paths.offsets[first : first + size + 1]
        cells = np.zeros(((len(offsets) - 1) * grid.size + 1, CELL_COLUMNS), np.int32)
        ends, boxes = np.empty_like(offsets), np.empty((len(offsets) - 1, 2, 3), np.int32)
        _draw_all(paths.cells, offsets, grid, cells, ends, boxes)
        yield Forms(paths.lattice, cells, ends, boxes)
