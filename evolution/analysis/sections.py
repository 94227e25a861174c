"""A flat form as the cross-section of a beam bent about x. Lengths are in cells."""

import math

import numpy as np

from evolution.geometry.form import HIGH, LOW, Forms, X, Y
from evolution.kernels import Array, as_int64, helper, kernel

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
def _moments(cells: Array, section: Array) -> None:
    """Sums of whole numbers are exact, so a symmetric section's `ixy` is exactly 0."""
    count, x, y, xx, yy, xy = len(cells), 0, 0, 0, 0, 0
    for cell in cells:
        own_x, own_y = as_int64(cell[X]), as_int64(cell[Y])
        x, y = x + own_x, y + own_y
        xx, yy, xy = xx + own_x * own_x, yy + own_y * own_y, xy + own_x * own_y
    section["cells"], section["x"], section["y"] = count, x / count, y / count
    section["ixx"] = (count * yy - y * y) / count + count / 12
    section["iyy"] = (count * xx - x * x) / count + count / 12
    section["ixy"] = (count * xy - x * y) / count


@helper
def _greatest_stress(cells: Array, section: Array) -> float:
    ixx, iyy, ixy, furthest = section["ixx"], section["iyy"], section["ixy"], 0.0
    for cell in cells:
        lever = iyy * (cell[Y] - section["y"]) - ixy * (cell[X] - section["x"])
        furthest = max(furthest, math.fabs(lever))
    to_corner = (iyy + math.fabs(ixy)) / 2
    return float((furthest + to_corner) / (ixx * iyy - ixy * ixy))


@helper
def _count_pieces(cells: Array, box: Array, grid: Array, queue: Array) -> int:
    """The grid is all 0 before and after."""
    row = box[HIGH, X] - box[LOW, X] + 2
    origin, pieces = row * (1 - box[LOW, Y]) + 1 - box[LOW, X], 0
    for cell in cells:
        grid[origin + cell[X] + row * cell[Y]] = 1
    for cell in cells:
        queue[0], waiting = origin + cell[X] + row * cell[Y], 1
        if grid[queue[0]]:
            grid[queue[0]], pieces = 0, pieces + 1
            while waiting:
                waiting -= 1
                place = queue[waiting]
                for beside in (place - 1, place + 1, place - row, place + row):
                    queue[waiting] = beside
                    waiting, grid[np.uintp(beside)] = waiting + grid[np.uintp(beside)], 0
    return pieces


@kernel
def _measure_all(
    cells: Array, offsets: Array, boxes: Array, grid: Array, queue: Array, sections: Array
) -> None:
    for index in range(len(sections)):
        own, section = cells[offsets[index] : offsets[index + 1]], sections[index]
        if len(own):
            _moments(own, section)
            section["stress"] = _greatest_stress(own, section)
            section["pieces"] = _count_pieces(own, boxes[index], grid, queue)


def sections_of(forms: Forms) -> Array:
    """A `SECTION` for each form; all 0 for an empty one."""
    boxes = forms.boxes[np.diff(forms.offsets) > 0]
    room = int(((boxes[:, HIGH, :2] - boxes[:, LOW, :2]).max(axis=0, initial=0) + 4).prod())
    grid, queue = np.zeros(room, np.uint8), np.empty(room, np.int64)
    sections = np.zeros(len(forms), SECTION)
    _measure_all(forms.cells, forms.offsets, forms.boxes, grid, queue, sections)
    return sections


def stresses(cells: Array, section: Array) -> Array:
    """At each cell's furthest corner under a moment of 1; positive above the neutral axis."""
    ixx, iyy, ixy = section["ixx"], section["iyy"], section["ixy"]
    lever = iyy * (cells[:, Y] - section["y"]) - ixy * (cells[:, X] - section["x"])
    stress: Array = (lever + np.copysign(iyy + abs(ixy), lever) / 2) / (ixx * iyy - ixy**2)
    return stress
