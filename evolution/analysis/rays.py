"""Parallel lines of cells through a bounding box, numbered so that a table can hold each one."""

import numpy as np

from evolution.arrays import BoolArray, Int32Array, Int64Array
from evolution.geometry.form import HIGH, LOW, Forms
from evolution.kernels import helper, inlined, kernel

# The columns of a numbering. A cell's line is x × [0] + y × [1] + z × [2] + [ORIGIN], and its
# place on that line is its coordinate along the axis [ALONG].
ORIGIN, ALONG = 3, 4
NUMBERING_COLUMNS = 5


def most_lines(sides: Int64Array) -> int:
    """Return how many lines, in any direction of a lattice, can cross a box with these sides."""
    _, middle, longest = sorted(sides.tolist())
    return int(2 * longest * middle)


@helper
def number_lines(direction: Int64Array, box: Int32Array, numbering: Int64Array) -> int:
    """Fill `numbering` for the lines through a box, and return how many lines there are.

    The first part of `direction` that is not 0 is 1, and at most one other is not 0.
    """
    along = 0 if direction[0] else 1 if direction[1] else 2
    numbering[along] = numbering[ORIGIN] = 0
    numbering[ALONG] = along
    count = 1
    for axis in range(3):
        if axis != along:
            # Along a line, this coordinate less slope × the coordinate `along` stays the same.
            slope = direction[axis]
            least = box[LOW, axis] - max(slope * box[LOW, along], slope * box[HIGH, along])
            most = box[HIGH, axis] - min(slope * box[LOW, along], slope * box[HIGH, along])
            numbering[axis] = count
            numbering[along] -= slope * count
            numbering[ORIGIN] -= least * count
            count *= most - least + 1
    return count


@inlined
def line_of(numbering: Int64Array, x: int, y: int, z: int) -> int:
    """Return the number of the line that passes through a cell."""
    return int(x * numbering[0] + y * numbering[1] + z * numbering[2] + numbering[ORIGIN])


@kernel
def _count_lines(
    cells: Int32Array,
    offsets: Int64Array,
    boxes: Int32Array,
    direction: Int64Array,
    numbering: Int64Array,
    last_met: Int32Array,
    counts: Int64Array,
) -> None:
    """Count the lines that meet each form. `last_met` holds the last form that each line met."""
    for form in range(len(counts)):
        number_lines(direction, boxes[form], numbering)
        for cell in cells[offsets[form] : offsets[form + 1]]:
            line = line_of(numbering, cell[0], cell[1], cell[2])
            counts[form] += last_met[line] != form
            last_met[line] = form


def lines_met(forms: Forms, direction: Int64Array) -> Int64Array:
    """Count, for each form, the lines in that direction that hold one of its cells."""
    last_met = np.full(most_lines(forms.longest_sides()), -1, np.int32)
    counts = np.zeros(len(forms), np.int64)
    forward = direction * np.sign(direction[direction != 0][0])  # As `number_lines` needs it.
    numbering = np.empty(NUMBERING_COLUMNS, np.int64)
    _count_lines(forms.cells, forms.offsets, forms.boxes, forward, numbering, last_met, counts)
    return counts


def first_hit(cells: Int32Array, direction: Int64Array) -> BoolArray:
    """Return, for each cell, whether a ray in that direction meets it before any other."""
    points = cells[:, :3].astype(np.int64)
    order = (points @ direction).argsort()
    lines = np.cross(points[order], direction)  # The same for all the points of one line.
    _, firsts = np.unique(lines, axis=0, return_index=True)
    return np.isin(np.arange(len(cells)), order[firsts])
