"""Pieces of a design on a grid: the cells that faces link."""

import numpy as np

from evolution.arrays import BoolArray, Int32Array, Int64Array
from evolution.kernels import helper, kernel


def face_steps(shape: tuple[int, ...]) -> Int64Array:
    """Return the six steps to a cell's neighbours in a flattened grid of this shape."""
    strides = np.array([shape[1] * shape[2], shape[2], 1], np.int64)
    return np.concatenate([strides, -strides])


@helper
def flood(
    solid: BoolArray,
    steps: Int64Array,
    start: int,
    labels: Int32Array,
    label: int,
    found: Int32Array,
) -> int:
    """Label the piece that holds `start`, list its cells in `found`, and return their count.

    The grids are flat, and have an empty border.
    """
    labels[start] = label
    found[0] = start
    count = 1
    done = 0
    while done < count:
        for step in steps:
            beside = found[done] + step
            if solid[beside] and labels[beside] != label:
                labels[beside] = label
                found[count] = beside
                count += 1
        done += 1
    return count


@kernel
def _label(
    solid: BoolArray, seeds: BoolArray, steps: Int64Array, labels: Int32Array, found: Int32Array
) -> int:
    count = 0
    for cell in range(len(solid)):
        if seeds[cell] and solid[cell] and not labels[cell]:
            count += 1
            flood(solid, steps, cell, labels, count, found)
    return count


def bordered(grid: BoolArray) -> BoolArray:
    """Return a grid with an empty border of one cell."""
    result = np.zeros([side + 2 for side in grid.shape], bool)
    result[1:-1, 1:-1, 1:-1] = grid
    return result


def pieces_holding(solid: BoolArray, seeds: BoolArray) -> tuple[Int32Array, int]:
    """Return a number from 1 for the cells of each piece that holds a seed, and their count."""
    grid = bordered(solid)
    labels = np.zeros(grid.shape, np.int32)
    found = np.empty(grid.size, np.int32)
    steps = face_steps(grid.shape)
    count = _label(grid.ravel(), bordered(seeds).ravel(), steps, labels.ravel(), found)
    return labels[1:-1, 1:-1, 1:-1], count
