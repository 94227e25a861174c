"""From a turtle's strokes to the cells that they fill, each cell once."""

from typing import NamedTuple

import numpy as np

from evolution.geometry import form
from evolution.geometry.form import HIGH, LOW
from evolution.geometry.lattices import MAX_HEADINGS
from evolution.geometry.packing import SCATTER, unpack
from evolution.kernels import Array, helper, inlined

_GRID_CELLS = 1 << 21
_GRID_CELLS_A_STEP = 2_048  # Past this, clearing the grid costs more than hashing the cells.


class Visited(NamedTuple):
    """Scratch space: a grid for compact forms, and a hash table for sprawling ones."""

    grid: Array
    table: Array
    strides: Array  # For each heading, how far one step moves a cell's number.


def new_visited(max_cells: int) -> Visited:
    table_size = 1 << _table_bits(max_cells + 1)
    grid, table = np.empty(_GRID_CELLS, np.uint8), np.empty(table_size, np.uint64)
    return Visited(grid, table, np.empty(MAX_HEADINGS, np.int64))


@helper
def _table_bits(entries: int) -> int:
    bits = 4
    while 1 << bits < 2 * entries:
        bits += 1
    return bits


@inlined
def _first_visit(visited: Visited, table_bits: int, number: int) -> bool:
    """Mark the cell with that number in the bounding box. `table_bits` is 0 to use the grid."""
    if table_bits == 0:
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


@helper
def fill(
    steps: Array, strokes: Array, step_count: int, box: Array, visited: Visited, cells: Array
) -> int:
    """Write the origin and each newly entered cell. Return how many, or -1 if `cells` is full."""
    z_stride = box[HIGH, 0] - box[LOW, 0] + 1
    y_stride = z_stride * (box[HIGH, 2] - box[LOW, 2] + 1)
    volume = y_stride * (box[HIGH, 1] - box[LOW, 1] + 1)
    if volume <= min(len(visited.grid), _GRID_CELLS_A_STEP * (step_count + 1)):
        table_bits = 0
        for number in range(volume):
            visited.grid[number] = 0
    else:
        table_bits = _table_bits(min(step_count, len(cells)) + 1)
        for slot in range(1 << table_bits):
            visited.table[slot] = 0

    origin = -(box[LOW, 0] + box[LOW, 1] * y_stride + box[LOW, 2] * z_stride)
    _first_visit(visited, table_bits, origin)
    for column in range(form.CELL_COLUMNS):
        cells[0, column] = 0
    count = 1
    for each in range(len(steps)):
        dx, dy, dz = unpack(steps[each])
        visited.strides[each] = dx + dy * y_stride + dz * z_stride
    for stroke in strokes:
        heading, sign = np.uintp(stroke["heading"]), 1 if stroke["steps"] > 0 else -1
        x, y, z = unpack(stroke["start"])
        number, stride = origin + x + y * y_stride + z * z_stride, sign * visited.strides[heading]
        taken = 0
        while taken != stroke["steps"]:
            number, taken = number + stride, taken + sign
            if _first_visit(visited, table_bits, number):
                if count == len(cells):
                    return -1
                cell = cells[np.uintp(count)]
                point = stroke["start"] + taken * steps[heading]
                cell[form.X], cell[form.Y], cell[form.Z] = unpack(point)
                cell[form.KIND], cell[form.DEPTH] = stroke["kind"], stroke["depth"]
                cell[form.RULE] = stroke["rule"]
                count += 1
    return count
