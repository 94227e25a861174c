"""From a turtle's strokes to the cells that they fill, each cell once."""

from typing import NamedTuple

import numpy as np

from evolution.arrays import Int32Array, Int64Array, Record, RecordArray, UInt8Array, UInt64Array
from evolution.geometry import form
from evolution.geometry.form import HIGH, LOW
from evolution.geometry.lattices import MAX_HEADINGS
from evolution.geometry.packing import SCATTER, pack, unpack, unpack_from
from evolution.kernels import helper, inlined

_GRID_CELLS = 1 << 21
_GRID_CELLS_A_STEP = 2_048  # Past this, clearing the grid costs more than hashing the cells.
_USE_GRID = 0  # In place of the hash table's size in bits.

_LINE_CELLS = 63  # As many as a word has bits for.
_X_STEP, _Y_STEP, _Z_STEP = pack(1, 0, 0), pack(0, 1, 0), pack(0, 0, 1)

TOO_MANY_CELLS = -1


class Visited(NamedTuple):
    """Scratch space: a grid for compact forms, and a hash table for sprawling ones."""

    grid: UInt8Array  # By a cell's number in the bounding box: 1 if it is filled.
    table: UInt64Array  # The numbers of filled cells, plus 1, so that 0 marks a free slot.
    strides: Int64Array  # For each heading, how far one step moves a cell's number.
    lines: Int64Array  # For each line of cells along an axis: a bit for each cell that is drawn.


def new_visited(max_cells: int) -> Visited:
    return Visited(
        grid=np.empty(_GRID_CELLS, np.uint8),
        table=np.empty(1 << _table_bits(max_cells + 1), np.uint64),
        strides=np.empty(MAX_HEADINGS, np.int64),
        lines=np.empty(3 * _LINE_CELLS**2, np.int64),
    )


@helper
def _table_bits(entries: int) -> int:
    """Return the size, in bits, of a hash table that so many entries fill at most half."""
    bits = 4
    while 1 << bits < 2 * entries:
        bits += 1
    return bits


@inlined
def _first_visit(visited: Visited, table_bits: int, number: int) -> bool:
    """Mark the cell with that number in the bounding box, and return whether it is new."""
    if table_bits == _USE_GRID:
        is_first = visited.grid[np.uintp(number)] == 0
        visited.grid[np.uintp(number)] = 1
        return bool(is_first)
    key = np.uint64(number + 1)
    slot = (key * SCATTER) >> np.uint64(64 - table_bits)
    while visited.table[slot] != 0:
        if visited.table[slot] == key:
            return False
        slot = (slot + np.uint64(1)) & np.uint64((1 << table_bits) - 1)
    visited.table[slot] = key
    return True


@inlined
def _clear(visited: Visited, volume: int, step_count: int, max_cells: int) -> int:
    """Clear the grid or the table, whichever is cheaper. Return the table's bits, or _USE_GRID."""
    if volume <= min(len(visited.grid), _GRID_CELLS_A_STEP * (step_count + 1)):
        for number in range(volume):
            visited.grid[number] = 0
        return _USE_GRID
    table_bits = _table_bits(min(step_count, max_cells) + 1)
    for slot in range(1 << table_bits):
        visited.table[slot] = 0
    return table_bits


@inlined
def _write_cell(cell: Int32Array, point: int, stroke: Record) -> None:
    cell[form.X], cell[form.Y], cell[form.Z] = unpack(point)
    cell[form.KIND] = stroke["kind"]
    cell[form.DEPTH] = stroke["depth"]
    cell[form.RULE] = stroke["rule"]


@inlined
def _extent(box: Int32Array, axis: int) -> int:
    return int(box[HIGH, axis] - box[LOW, axis] + 1)


@inlined
def _offset(point: int, y_stride: int, z_stride: int) -> int:
    """Return how far a packed point's cell number is from the origin's."""
    x, y, z = unpack(point)
    return x + y * y_stride + z * z_stride


@helper
def drop_retraced(
    step_vectors: Int64Array,
    strokes: RecordArray,
    step_count: int,
    box: Int32Array,
    visited: Visited,
) -> int:
    """Drop strokes that only go over earlier ones on the same line, and return how many are left.

    Evolved rules draw most cells many times. This is done only where it pays: for many steps along
    the axes, in a box so small that a line of cells is one word. The arguments are as for `fill`.
    """
    side = max(_extent(box, form.X), _extent(box, form.Y), _extent(box, form.Z))
    line_count = 3 * side * side
    if side > _LINE_CELLS or step_count < line_count:
        return len(strokes)
    for step in step_vectors:
        if abs(step) not in (_X_STEP, _Y_STEP, _Z_STEP):
            return len(strokes)
    for line in range(line_count):
        visited.lines[line] = 0

    corner = pack(box[LOW, form.X], box[LOW, form.Y], box[LOW, form.Z])
    kept = 0
    for stroke in strokes:
        step = step_vectors[np.uintp(stroke["heading"])]
        axis = (abs(step) > _X_STEP) + (abs(step) > _Y_STEP)
        lowest_cell = stroke["start"] + min(stroke["steps"] * step, abs(step))
        along, across, above = unpack_from(lowest_cell - corner, axis)
        own_line = np.uintp((axis * side + above) * side + across)
        drawn = ((1 << abs(stroke["steps"])) - 1) << along
        if drawn & ~visited.lines[own_line]:
            visited.lines[own_line] |= drawn
            strokes[np.uintp(kept)] = stroke
            kept += 1
    return kept


@helper
def fill(
    step_vectors: Int64Array,
    strokes: RecordArray,
    step_count: int,
    box: Int32Array,
    visited: Visited,
    cells: Int32Array,
) -> int:
    """Write the origin and each newly entered cell into `cells`, and return how many.

    `step_vectors` has a packed step for each heading. The strokes take at most `step_count` steps
    within `box`, of shape (2, 3). `cells` has shape (most cells, CELL_COLUMNS).
    Return TOO_MANY_CELLS if they do not fit.
    """
    # The box's cells are numbered along x, then z, then y.
    z_stride = _extent(box, form.X)
    y_stride = z_stride * _extent(box, form.Z)
    volume = y_stride * _extent(box, form.Y)
    origin = -(box[LOW, form.X] + box[LOW, form.Y] * y_stride + box[LOW, form.Z] * z_stride)
    table_bits = _clear(visited, volume, step_count, len(cells))
    for index in range(len(step_vectors)):
        visited.strides[index] = _offset(step_vectors[index], y_stride, z_stride)

    _first_visit(visited, table_bits, origin)
    for column in range(form.CELL_COLUMNS):
        cells[0, column] = 0
    count = 1

    for stroke in strokes:
        heading = np.uintp(stroke["heading"])
        sign = 1 if stroke["steps"] > 0 else -1
        stride = sign * visited.strides[heading]
        number = origin + _offset(stroke["start"], y_stride, z_stride)
        taken = 0
        while taken != stroke["steps"]:
            taken += sign
            number += stride
            if _first_visit(visited, table_bits, number):
                if count == len(cells):
                    return TOO_MANY_CELLS
                point = stroke["start"] + taken * step_vectors[heading]
                _write_cell(cells[np.uintp(count)], point, stroke)
                count += 1
    return count
