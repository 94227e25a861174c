"""Measuring a form as a top layer and what holds it up."""

from typing import NamedTuple

import numpy as np

from evolution.geometry.form import HIGH, LOW, Forms, X, Y, Z
from evolution.geometry.hulls import ROW, doubled_hull_area
from evolution.kernels import Array, helper, inlined, kernel, same_items

_COLUMNS = HEIGHT, SURFACE, STABILITY, EXCESS, MATERIAL, LEGS, SYMMETRY = range(7)


class _Scratch(NamedTuple):
    rows: Array  # A `ROW` for each z in each layer.
    points: Array
    filled: Array  # A bit for each cell of the box below the top, by row and then x.
    below: Array  # (cells, 3): those cells, from the box's corner.
    stack: Array


@inlined
def _is_set(bits: Array, number: int) -> int:
    return int(bits[np.uintp(number >> 6)] >> (number & 63)) & 1


@inlined
def _flip(bits: Array, number: int) -> None:
    bits[np.uintp(number >> 6)] ^= 1 << (number & 63)


@helper
def _stability(scratch: _Scratch, width: int, top: int, depth: int) -> float:
    rows, doubled_area, total = scratch.rows, 0, 0
    for layer in range(top):
        own = rows[layer * depth : (layer + 1) * depth]
        if layer == 0 or not same_items(own, rows[(layer - 1) * depth :]):  # Most legs are upright.
            doubled_area = doubled_hull_area(own, width, scratch.points)
        total += doubled_area
    return total / 2


@helper
def _symmetry(below: Array, filled: Array, width: int, depth: int) -> float:
    """The mean over both upright mirrors through the middle of the box."""
    mirrored = 0
    for cell in below:
        x, layer, z = cell[X], cell[Y] * depth, cell[Z]
        mirrored += _is_set(filled, (layer + z) * width + width - 1 - x)
        mirrored += _is_set(filled, (layer + depth - 1 - z) * width + x)
    return mirrored / max(2 * len(below), 1)


@helper
def _pieces(scratch: _Scratch, below: Array, layer: int, width: int, depth: int) -> int:
    """Cells that touch at a corner are one piece. The layer's bits are cleared."""
    filled, stack, first, pieces = scratch.filled, scratch.stack, layer * depth * width, 0
    for cell in below:
        if cell[Y] != layer or not _is_set(filled, first + cell[Z] * width + cell[X]):
            continue
        _flip(filled, first + cell[Z] * width + cell[X])
        stack[0, 0], stack[0, 1], waiting, pieces = cell[X], cell[Z], 1, pieces + 1
        while waiting:
            waiting -= 1
            own_x, own_z = stack[waiting, 0], stack[waiting, 1]
            for z in range(max(own_z - 1, 0), min(own_z + 2, depth)):
                for x in range(max(own_x - 1, 0), min(own_x + 2, width)):
                    if _is_set(filled, first + z * width + x):
                        _flip(filled, first + z * width + x)
                        stack[waiting, 0], stack[waiting, 1] = x, z
                        waiting += 1
    return pieces


@helper
def _legs(scratch: _Scratch, below: Array, top: int, width: int, depth: int) -> int:
    """Groups of upright columns that span all layers but an eighth at each end."""
    middle, area = top // 2, width * depth
    for cell in below:
        if cell[Y] == middle:
            column = cell[Z] * width + cell[X]
            for layer in range(top // 8, top - top // 8):
                if not _is_set(scratch.filled, layer * area + column):
                    _flip(scratch.filled, middle * area + column)
                    break
    return _pieces(scratch, below, middle, width, depth)


@helper
def _measure(cells: Array, box: Array, scratch: _Scratch, measures: Array) -> None:
    left, bottom, near = box[LOW, X], box[LOW, Y], box[LOW, Z]
    width, top, depth = box[HIGH, X] - left + 1, box[HIGH, Y] - bottom, box[HIGH, Z] - near + 1
    for row in scratch.rows[: top * depth]:
        row["right"] = row["left"] = 0
    for word in range((top * depth * width >> 6) + 1):
        scratch.filled[word] = 0
    excess = 0
    for cell in cells:
        if cell[Y] - bottom < top:
            x, y, z = cell[X] - left, cell[Y] - bottom, cell[Z] - near
            row, kept = scratch.rows[np.uintp(y * depth + z)], scratch.below[np.uintp(excess)]
            row["right"], row["left"] = max(row["right"], x + 1), max(row["left"], width - x)
            _flip(scratch.filled, (y * depth + z) * width + x)
            kept[X], kept[Y], kept[Z] = x, y, z
            excess += 1
    below = scratch.below[:excess]
    measures[HEIGHT], measures[SURFACE] = top + 1, len(cells) - excess
    measures[STABILITY], measures[EXCESS] = _stability(scratch, width, top, depth), excess
    measures[MATERIAL] = len(cells)
    measures[SYMMETRY] = _symmetry(below, scratch.filled, width, depth)
    measures[LEGS] = _legs(scratch, below, top, width, depth)


@kernel
def _measure_all(
    cells: Array, offsets: Array, boxes: Array, scratch: _Scratch, measures: Array
) -> None:
    for index in range(len(measures)):
        first, end = offsets[index], offsets[index + 1]
        if first < end:
            _measure(cells[first:end], boxes[index], scratch, measures[index])


def measure_tables(forms: Forms, site: tuple[int, int, int]) -> Array:
    """A row for each form, which must fit the site."""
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
    return measures
