"""Convex hulls of cells in a plane."""

import numpy as np

from evolution.arrays import Int64Array, RecordArray
from evolution.kernels import inlined

# A row of cells: 1 + its greatest column, and the width less its least. Both are 0 if it is empty.
ROW = np.dtype([("right", "i2"), ("left", "i2")])


@inlined
def _doubled_area_under_hull(xs: Int64Array, ys: Int64Array) -> int:
    """Return twice the signed area under the upper hull of some points (Andrew's monotone chain).

    `xs` ascends strictly. The hull's corners overwrite the start of both arrays.
    """
    corners = 0
    for point in range(len(xs)):
        x, y = xs[point], ys[point]
        # Drop each corner that is not above the line from the corner before it to the new point.
        while corners > 1:
            base_x, base_y = xs[corners - 2], ys[corners - 2]
            last_x, last_y = xs[corners - 1], ys[corners - 1]
            if (y - base_y) * (last_x - base_x) < (last_y - base_y) * (x - base_x):
                break
            corners -= 1
        xs[corners], ys[corners] = x, y
        corners += 1
    area = 0
    for corner in range(1, corners):
        area += (xs[corner] - xs[corner - 1]) * (ys[corner] + ys[corner - 1])
    return area


@inlined
def doubled_hull_area(rows: RecordArray, width: int, scratch: Int64Array) -> int:
    """Return twice the area of the convex hull of a plane's cells, given as a `ROW` for each row.

    The hull is two upper hulls: of the rightmost corner on each grid line, and of the leftmost,
    negated. `scratch` has shape (4, len(rows) + 1).
    """
    lines = scratch[0]
    rights = scratch[1]
    lefts = scratch[2]
    count = 0
    for line in range(len(rows)):
        right = rows[line]["right"]
        if right == 0:
            continue
        left = rows[line]["left"] - width
        if count and lines[count - 1] == line:  # It shares a grid line with the row before.
            rights[count - 1] = max(rights[count - 1], right)
            lefts[count - 1] = max(lefts[count - 1], left)
        else:
            lines[count] = line
            rights[count] = right
            lefts[count] = left
            count += 1
        lines[count] = line + 1
        rights[count] = right
        lefts[count] = left
        count += 1
    lines_copy = scratch[3]  # Each hull overwrites the lines that it is given.
    for point in range(count):
        lines_copy[point] = lines[point]
    area = _doubled_area_under_hull(lines[:count], rights[:count])
    return area + _doubled_area_under_hull(lines_copy[:count], lefts[:count])
