"""Parallel lines of cells through a bounding box, numbered so that a table can hold each one."""

import numpy as np

from evolution.geometry.form import HIGH, LOW
from evolution.kernels import Array, helper, inlined, kernel

# The columns of a numbering. A cell's line is x × [0] + y × [1] + z × [2] + [ORIGIN], and its
# place on that line is its coordinate along the axis [ALONG].
ORIGIN, ALONG = 3, 4
NUMBERING_COLUMNS = 5


def most_lines(sides: Array) -> int:
    """For any direction of a lattice, through a box with these sides."""
    _, middle, longest = sorted(sides.tolist())
    return int(2 * longest * middle)


@helper
def number_lines(direction: Array, box: Array, numbering: Array) -> int:
    """Fill a numbering and return the count of lines. The first part of `direction` that is not 0
    is 1, and at most one other is not 0."""
    along = 0 if direction[0] else 1 if direction[1] else 2
    numbering[along] = numbering[ORIGIN] = 0
    numbering[ALONG], count = along, 1
    for axis in range(3):
        if axis != along:
            slope = direction[axis]
            least = box[LOW, axis] - max(slope * box[LOW, along], slope * box[HIGH, along])
            most = box[HIGH, axis] - min(slope * box[LOW, along], slope * box[HIGH, along])
            numbering[axis] = count
            numbering[along] -= slope * count
            numbering[ORIGIN] -= least * count
            count *= most - least + 1
    return count


@inlined
def line_of(numbering: Array, x: int, y: int, z: int) -> int:
    return int(x * numbering[0] + y * numbering[1] + z * numbering[2] + numbering[ORIGIN])


@kernel
def _count_lines(
    cells: Array,
    offsets: Array,
    boxes: Array,
    direction: Array,
    numbering: Array,
    last_met: Array,
    counts: Array,
) -> None:
    for form in range(len(counts)):
        number_lines(direction, boxes[form], numbering)
        for cell in cells[offsets[form] : offsets[form + 1]]:
            line = line_of(numbering, cell[0], cell[1], cell[2])
            counts[form] += last_met[line] != form
            last_met[line] = form


def lines_met(cells: Array, offsets: Array, boxes: Array, direction: Array) -> Array:
    """For each form, how many lines in that direction hold one of its cells."""
    filled = boxes[np.diff(offsets) > 0]
    sides = (filled[:, HIGH] - filled[:, LOW]).max(axis=0, initial=0) + 1
    last_met, counts = np.full(most_lines(sides), -1, np.int32), np.zeros(len(boxes), np.int64)
    either_way = direction * np.sign(direction[direction != 0][0])
    numbering = np.empty(NUMBERING_COLUMNS, np.int64)
    _count_lines(cells, offsets, boxes, either_way, numbering, last_met, counts)
    return counts


def first_hit(cells: Array, direction: Array) -> Array:
    """For each cell, whether it is the first on its line for what travels in that direction."""
    points = cells[:, :3].astype(np.int64)
    order = (points @ direction).argsort()
    _, firsts = np.unique(np.cross(points[order], direction), axis=0, return_index=True)
    return np.isin(np.arange(len(cells)), order[firsts])
