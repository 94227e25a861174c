"""A flat form as the cross-section of a beam bent about x. Lengths are in cells."""

import math

import numpy as np

from evolution.arrays import FloatArray, Int32Array, Int64Array, Record, RecordArray, UInt8Array
from evolution.geometry.form import HIGH, LOW, Forms, X, Y
from evolution.kernels import as_int64, helper, kernel

SECTION = np.dtype(
    [
        ("cells", "f8"),
        ("x", "f8"),  # The centroid, where a cell's centre is at its coordinates.
        ("y", "f8"),
        ("ixx", "f8"),  # About the centroid.
        ("iyy", "f8"),
        ("ixy", "f8"),
        ("stress", "f8"),  # The greatest, under a moment of 1.
        ("pieces", "f8"),  # Cells that meet only at a corner are not joined.
    ]
)


@helper
def _moments(cells: Int32Array, section: Record) -> None:
    """Fill in a section's size, centroid and second moments of area.

    The sums are integers, and so exact: a symmetric section's `ixy` is exactly 0.
    """
    sum_x = sum_y = sum_xx = sum_yy = sum_xy = 0
    for cell in cells:
        x, y = as_int64(cell[X]), as_int64(cell[Y])
        sum_x += x
        sum_y += y
        sum_xx += x * x
        sum_yy += y * y
        sum_xy += x * y
    count = len(cells)
    section["cells"] = count
    section["x"] = sum_x / count
    section["y"] = sum_y / count
    # By the parallel axis theorem. Each cell adds 1/12 about its own centre.
    section["ixx"] = (count * sum_yy - sum_y * sum_y) / count + count / 12
    section["iyy"] = (count * sum_xx - sum_x * sum_x) / count + count / 12
    section["ixy"] = (count * sum_xy - sum_x * sum_y) / count


@helper
def _greatest_stress(cells: Int32Array, section: Record) -> float:
    """Return the greatest stress at any cell's corner under a moment of 1, allowing for skew."""
    ixx, iyy, ixy = section["ixx"], section["iyy"], section["ixy"]
    furthest = 0.0
    for cell in cells:
        lever = iyy * (cell[Y] - section["y"]) - ixy * (cell[X] - section["x"])
        furthest = max(furthest, math.fabs(lever))
    to_corner = (iyy + math.fabs(ixy)) / 2
    return float((furthest + to_corner) / (ixx * iyy - ixy * ixy))


@helper
def _count_pieces(cells: Int32Array, box: Int32Array, grid: UInt8Array, stack: Int64Array) -> int:
    """Count the groups of cells that share sides. The flat `grid` is all 0 before and after."""
    stride = box[HIGH, X] - box[LOW, X] + 2  # An empty column keeps the rows apart.
    origin = stride * (1 - box[LOW, Y]) + 1 - box[LOW, X]
    for cell in cells:
        grid[origin + cell[X] + stride * cell[Y]] = 1
    pieces = 0
    for cell in cells:
        start = origin + cell[X] + stride * cell[Y]
        if not grid[start]:
            continue
        pieces += 1
        grid[start] = 0
        stack[0] = start
        waiting = 1
        while waiting:
            waiting -= 1
            place = stack[waiting]
            for beside in (place - 1, place + 1, place - stride, place + stride):
                # Pushing every neighbour and keeping only the filled ones spares a branch.
                stack[waiting] = beside
                waiting += grid[np.uintp(beside)]
                grid[np.uintp(beside)] = 0
    return pieces


@kernel
def _measure_all(
    cells: Int32Array,
    offsets: Int64Array,
    boxes: Int32Array,
    grid: UInt8Array,
    stack: Int64Array,
    sections: RecordArray,
) -> None:
    for index in range(len(sections)):
        form_cells = cells[offsets[index] : offsets[index + 1]]
        section = sections[index]
        if len(form_cells):
            _moments(form_cells, section)
            section["stress"] = _greatest_stress(form_cells, section)
            section["pieces"] = _count_pieces(form_cells, boxes[index], grid, stack)


def sections_of(forms: Forms) -> RecordArray:
    """Return a `SECTION` for each form. An empty form's is all 0."""
    places = int((forms.longest_sides()[:2] + 3).prod())  # With a margin all round.
    grid = np.zeros(places, np.uint8)
    stack = np.empty(places, np.int64)
    sections = np.zeros(len(forms), SECTION)
    _measure_all(forms.cells, forms.offsets, forms.boxes, grid, stack, sections)
    return sections


def stresses(cells: Int32Array, section: Record) -> FloatArray:
    """Return the stress at each cell's furthest corner under a moment of 1, of shape (cells,).

    It is positive above the neutral axis.
    """
    ixx, iyy, ixy = section["ixx"], section["iyy"], section["ixy"]
    lever = iyy * (cells[:, Y] - section["y"]) - ixy * (cells[:, X] - section["x"])
    stress: FloatArray = (lever + np.copysign(iyy + abs(ixy), lever) / 2) / (ixx * iyy - ixy**2)
    return stress
