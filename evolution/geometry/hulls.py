"""Convex hulls of cells in a plane."""

import numpy as np

from evolution.kernels import Array, inlined

# A row of cells: 1 + its greatest column, and the width less its least. Both are 0 if it is empty.
ROW = np.dtype([("right", "i2"), ("left", "i2")])


@inlined
def _doubled_area_under_hull(lines: Array, reaches: Array) -> int:
    """Twice the signed area under the upper hull of the points (lines[i], reaches[i]).

    `lines` ascends strictly, and both arrays are overwritten. A plane's hull is two of these: one
    of the rightmost corners on each grid line, and one of the leftmost, negated.
    """
    length = 0
    for point in range(len(lines)):
        line, reach = lines[point], reaches[point]
        while length > 1:
            base_line, base_reach = lines[length - 2], reaches[length - 2]
            rise, last_rise = reach - base_reach, reaches[length - 1] - base_reach
            if rise * (lines[length - 1] - base_line) < last_rise * (line - base_line):
                break
            length -= 1
        lines[length], reaches[length] = line, reach
        length += 1
    area = 0
    for link in range(1, length):
        area += (lines[link] - lines[link - 1]) * (reaches[link] + reaches[link - 1])
    return area


@inlined
def doubled_hull_area(rows: Array, width: int, points: Array) -> int:
    """Twice the area of the hull of a plane's `ROW`s. `points` is scratch, (4, len(rows) + 1)."""
    lines, right, left_lines, left = points[0], points[1], points[2], points[3]
    count = 0
    for line in range(len(rows)):
        row = rows[line]
        if row["right"] == 0:
            continue
        if count and lines[count - 1] == line:  # It shares a grid line with the row before.
            right[count - 1] = max(right[count - 1], row["right"])
            left[count - 1] = max(left[count - 1], row["left"] - width)
        else:
            lines[count], right[count], left[count] = line, row["right"], row["left"] - width
            count += 1
        lines[count], right[count], left[count] = line + 1, row["right"], row["left"] - width
        count += 1
    for point in range(count):
        left_lines[point] = lines[point]
    area = _doubled_area_under_hull(lines[:count], right[:count])
    return area + _doubled_area_under_hull(left_lines[:count], left[:count])
