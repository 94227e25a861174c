"""Measuring a form as a top layer and what holds it up."""

from typing import NamedTuple

import numpy as np

from evolution.analysis.pieces import pieces_holding
from evolution.arrays import BoolArray, FloatArray, Int16Array, Int32Array, Int64Array, RecordArray
from evolution.geometry.form import HIGH, LOW, Form, Forms, X, Y, Z
from evolution.geometry.hulls import ROW, doubled_hull_area
from evolution.kernels import helper, inlined, kernel, same_items

_COLUMNS = range(11)
HEIGHT, SURFACE, STABILITY, EXCESS, MATERIAL, LEGS, SYMMETRY = _COLUMNS[:7]
PIECES, FOOTING, TOP_FILL, BALANCED = _COLUMNS[7:]

LEAST_FOOTING = 0.5
_UNCOUNTED = -1  # In place of the count of pieces.


class _Scratch(NamedTuple):
    rows: RecordArray  # (height × depth,): a `ROW` for each z in each layer.
    points: Int64Array  # (4, depth + 1), for `doubled_hull_area`.
    filled: Int64Array  # A bit for each cell of the box, by layer, then z, then x.
    below: Int16Array  # (cells, 3): the cells below the top, from the box's corner.
    stack: Int16Array  # (width × depth, 2): the x and z of cells that a flood fill has yet to do.


@inlined
def _is_set(bits: Int64Array, number: int) -> int:
    return int(bits[np.uintp(number >> 6)] >> (number & 63)) & 1


@inlined
def _flip(bits: Int64Array, number: int) -> None:
    bits[np.uintp(number >> 6)] ^= 1 << (number & 63)


@inlined
def _widen(rows: RecordArray, row_number: int, x: int, width: int) -> None:
    """Make a row reach the cell at `x`."""
    row = rows[np.uintp(row_number)]
    row["right"] = max(row["right"], x + 1)
    row["left"] = max(row["left"], width - x)


@helper
def _touches_filled(filled: Int64Array, x: int, y: int, z: int, size: tuple[int, int, int]) -> bool:
    """Whether a cell shares a face with one whose bit is set."""
    width, height, depth = size
    at = (y * depth + z) * width + x
    return bool(
        (x > 0 and _is_set(filled, at - 1))
        or (x < width - 1 and _is_set(filled, at + 1))
        or (z > 0 and _is_set(filled, at - width))
        or (z < depth - 1 and _is_set(filled, at + width))
        or (y > 0 and _is_set(filled, at - width * depth))
        or (y < height - 1 and _is_set(filled, at + width * depth))
    )


@helper
def _bounding_area(rows: RecordArray, width: int) -> int:
    """Return the area of the rectangle around a layer's cells."""
    right = 0
    left = 0
    nearest = len(rows)
    farthest = 0
    for z in range(len(rows)):
        if rows[z]["right"]:
            right = max(right, rows[z]["right"])
            left = max(left, rows[z]["left"])
            nearest = min(nearest, z)
            farthest = z
    return (right + left - width) * (farthest - nearest + 1)


@helper
def _stability(scratch: _Scratch, width: int, top: int, depth: int) -> float:
    """Return the sum of the areas of the convex hulls of the layers below `top`."""
    doubled_area = 0
    total = 0
    for layer in range(top):
        rows = scratch.rows[layer * depth : (layer + 1) * depth]
        # Most legs are upright, so a layer's hull is often that of the layer below.
        if layer == 0 or not same_items(rows, scratch.rows[(layer - 1) * depth :]):
            doubled_area = doubled_hull_area(rows, width, scratch.points)
        total += doubled_area
    return total / 2


@helper
def _symmetry(below: Int16Array, filled: Int64Array, width: int, depth: int) -> float:
    """Return the share of cells whose mirror image is filled, over both upright mirrors."""
    mirrored = 0
    for cell in below:
        x, z = cell[X], cell[Z]
        first_row = cell[Y] * depth
        mirrored += _is_set(filled, (first_row + z) * width + width - 1 - x)
        mirrored += _is_set(filled, (first_row + depth - 1 - z) * width + x)
    return mirrored / max(2 * len(below), 1)


@helper
def _count_pieces(scratch: _Scratch, below: Int16Array, layer: int, width: int, depth: int) -> int:
    """Count one layer's pieces, and clear its bits. Cells that touch at a corner are joined."""
    filled = scratch.filled
    stack = scratch.stack
    first = layer * depth * width
    pieces = 0
    for cell in below:
        if cell[Y] != layer or not _is_set(filled, first + cell[Z] * width + cell[X]):
            continue
        _flip(filled, first + cell[Z] * width + cell[X])
        pieces += 1
        stack[0, 0], stack[0, 1] = cell[X], cell[Z]
        waiting = 1
        while waiting:
            waiting -= 1
            from_x, from_z = stack[waiting, 0], stack[waiting, 1]
            for z in range(max(from_z - 1, 0), min(from_z + 2, depth)):
                for x in range(max(from_x - 1, 0), min(from_x + 2, width)):
                    if _is_set(filled, first + z * width + x):
                        _flip(filled, first + z * width + x)
                        stack[waiting, 0], stack[waiting, 1] = x, z
                        waiting += 1
    return pieces


@helper
def _count_legs(scratch: _Scratch, below: Int16Array, top: int, width: int, depth: int) -> int:
    """Count the groups of upright columns that span all layers but an eighth at each end.

    This spoils `scratch.filled`, so no later measure may read that.
    """
    middle = top // 2
    area = width * depth
    # Leave in the middle layer only the cells whose columns are unbroken.
    for cell in below:
        if cell[Y] == middle:
            column = cell[Z] * width + cell[X]
            for layer in range(top // 8, top - top // 8):
                if not _is_set(scratch.filled, layer * area + column):
                    _flip(scratch.filled, middle * area + column)
                    break
    return _count_pieces(scratch, below, middle, width, depth)


@helper
def _measure(cells: Int32Array, box: Int32Array, scratch: _Scratch, measures: FloatArray) -> None:
    """Fill in one form's row of measures."""
    left, bottom, near = box[LOW, X], box[LOW, Y], box[LOW, Z]
    width = box[HIGH, X] - left + 1
    depth = box[HIGH, Z] - near + 1
    top = box[HIGH, Y] - bottom  # The top layer's number, and so how many lie below it.
    size = (width, top + 1, depth)
    for row in scratch.rows[: (top + 1) * depth]:
        row["right"] = row["left"] = 0
    for word in range(((top + 1) * depth * width >> 6) + 1):
        scratch.filled[word] = 0

    excess = 0
    loose = 0  # Cells that touch no earlier one.
    sum_x = 0
    sum_z = 0
    x = y = z = -2  # Beside no cell.
    for cell in cells:
        last_x, last_y, last_z = x, y, z
        x, y, z = cell[X] - left, cell[Y] - bottom, cell[Z] - near
        if abs(x - last_x) + abs(y - last_y) + abs(z - last_z) != 1:  # Most follow the last one.
            loose += not _touches_filled(scratch.filled, x, y, z, size)
        sum_x += x
        sum_z += z
        _widen(scratch.rows, y * depth + z, x, width)
        _flip(scratch.filled, (y * depth + z) * width + x)
        if y < top:
            kept = scratch.below[np.uintp(excess)]
            kept[X], kept[Y], kept[Z] = x, y, z
            excess += 1
    below = scratch.below[:excess]

    measures[HEIGHT] = top + 1
    measures[SURFACE] = len(cells) - excess
    measures[STABILITY] = _stability(scratch, width, top, depth)
    measures[EXCESS] = excess
    measures[MATERIAL] = len(cells)
    measures[SYMMETRY] = _symmetry(below, scratch.filled, width, depth)
    measures[LEGS] = _count_legs(scratch, below, top, width, depth)
    measures[PIECES] = 1 if loose == 1 else _UNCOUNTED

    top_rows = scratch.rows[top * depth : (top + 1) * depth]
    feet = scratch.rows[:depth]
    doubled_feet_area = doubled_hull_area(feet, width, scratch.points)
    measures[FOOTING] = doubled_feet_area / doubled_hull_area(top_rows, width, scratch.points)
    measures[TOP_FILL] = measures[SURFACE] / _bounding_area(top_rows, width)

    # A foot under the centre of mass adds nothing to the feet's hull if it lies within it.
    _widen(feet, round(sum_z / len(cells)), round(sum_x / len(cells)), width)
    measures[BALANCED] = doubled_hull_area(feet, width, scratch.points) == doubled_feet_area


@kernel
def _measure_all(
    cells: Int32Array,
    offsets: Int64Array,
    boxes: Int32Array,
    scratch: _Scratch,
    measures: FloatArray,
) -> None:
    for index in range(len(measures)):
        first, end = offsets[index], offsets[index + 1]
        if first < end:
            _measure(cells[first:end], boxes[index], scratch, measures[index])


def _pieces_of(form: Form) -> int:
    """Count the groups of cells that faces link."""
    places = form.cells[:, :3] - form.cells[:, :3].min(axis=0)
    solid = np.zeros(places.max(axis=0) + 1, bool)
    solid[tuple(places.T)] = True
    return pieces_holding(solid, solid)[1]


def stands(measures: FloatArray) -> BoolArray:
    """Return for each row of `measure_tables` whether that table stands.

    It must be one piece, balanced over feet whose hull is at least half its top's.
    """
    is_whole = measures[:, PIECES] == 1
    has_footing = measures[:, FOOTING] >= LEAST_FOOTING
    return np.asarray(is_whole & has_footing & (measures[:, BALANCED] > 0))


def measure_tables(forms: Forms, site: tuple[int, int, int]) -> FloatArray:
    """Return the columns `HEIGHT` to `BALANCED` for each form. Forms must fit the site."""
    width, height, depth = site
    largest = int((forms.offsets[1:] - forms.offsets[:-1]).max(initial=0))
    scratch = _Scratch(
        rows=np.empty(height * depth, ROW),
        points=np.empty((4, depth + 1), np.int64),
        filled=np.empty(width * height * depth // 64 + 1, np.int64),
        below=np.empty((largest, 3), np.int16),
        stack=np.empty((width * depth, 2), np.int16),
    )
    measures = np.zeros((len(forms), len(_COLUMNS)))
    _measure_all(forms.cells, forms.offsets, forms.boxes, scratch, measures)
    # A turtle that never skips draws each cell beside an earlier one, so few forms get here.
    for row in np.flatnonzero(measures[:, PIECES] == _UNCOUNTED).tolist():
        measures[row, PIECES] = _pieces_of(forms[row])
    return measures
