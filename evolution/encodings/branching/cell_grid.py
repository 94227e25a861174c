"""A box of lattice cells as flat arrays, for mutations that work on a form and not on its rule.

A place is an index into such an array, and a mask is a `BoolArray` with an item for each place.
"""

from itertools import product
from random import Random

import numpy as np

from evolution.arrays import BoolArray, Int64Array, IntArray
from evolution.geometry.lattices import LATTICES, LatticeName
from evolution.kernels import kernel

MARGIN = 8  # In cells, on every side of a form: room for what one mutation adds.
LARGEST_GRID = 2_000_000  # In places. A mutation gives up on a larger one, as too slow.

# The normals of the planes, or in 2D the lines, in which one layer of cells seals. The first ones
# are the coordinate axes.
_NORMALS = {
    "square": [(1, 0, 0), (0, 1, 0)],
    "hex": [(1, 0, 0), (0, 1, 0), (1, 1, 0)],
    "cubic": [(1, 0, 0), (0, 1, 0), (0, 0, 1)],
    "isospatial": [(1, 0, 0), (0, 1, 0), (0, 0, 1)],
}
# The steps to the cells that touch a cell. Squares and cubes also touch at edges and corners.
_TOUCHING = {
    "square": np.array([step for step in product((-1, 0, 1), (-1, 0, 1), (0,)) if any(step)]),
    "hex": LATTICES["hex"].neighbours,
    "cubic": np.array([step for step in product((-1, 0, 1), repeat=3) if any(step)]),
    "isospatial": LATTICES["isospatial"].neighbours,
}


@kernel
def _flood(unreached: BoolArray, steps: Int64Array, start: int, queue: Int64Array) -> int:
    """Fill `queue` breadth first from `start`, as far as it has room, and return its length."""
    unreached[start] = False
    queue[0] = start
    count = 1
    done = 0
    while done < count:
        for step in steps:
            place = queue[done] + step
            if unreached[place] and count < len(queue):
                unreached[place] = False
                queue[count] = place
                count += 1
        done += 1
    return count


def _widened(mask: BoolArray, steps: Int64Array) -> BoolArray:
    widened = mask.copy()
    for step in steps[steps > 0].tolist():
        widened[step:] |= mask[:-step]
        widened[:-step] |= mask[step:]
    return widened


def random_place(mask: BoolArray, random: Random) -> int | None:
    """Return one of a mask's places, or None if it has none."""
    places = np.flatnonzero(mask)
    return int(places[random.randrange(len(places))]) if len(places) else None


class CellGrid:
    """The places of a bounding box with a `MARGIN`. No mask may reach its outermost layer."""

    def __init__(self, lattice: LatticeName, low: IntArray, high: IntArray) -> None:
        self.lattice = lattice
        self.normals = np.array(_NORMALS[lattice])
        self._dimensions = LATTICES[lattice].dimensions
        margins = np.where(np.arange(3) < self._dimensions, MARGIN, 0)
        self._low = low - margins
        # With odd sides, places alternate in parity as the sums of their coordinates do.
        self._shape = (high - low + 2 * margins + 1) | 1
        self.size = int(self._shape.prod())
        self.strides = np.array([self._shape[1] * self._shape[2], self._shape[2], 1], np.int64)
        self.origin = int(-self._low @ self.strides)
        self.steps = LATTICES[lattice].neighbours @ self.strides
        self._touching_steps = _TOUCHING[lattice] @ self.strides

    def places(self, cells: IntArray) -> Int64Array:
        """Return the places of cells, given as an array of shape (cells, 3)."""
        return np.asarray(cells @ self.strides + self.origin, np.int64)

    def cells(self, places: IntArray) -> Int64Array:
        """Return the coordinates of places, of shape (places, 3)."""
        cells = np.column_stack(np.unravel_index(places, tuple(self._shape))) + self._low
        return np.asarray(cells, np.int64)

    def mask(self, places: IntArray | list[int]) -> BoolArray:
        mask = np.zeros(self.size, bool)
        mask[places] = True
        return mask

    def box(self, least: IntArray, most: IntArray) -> BoolArray:
        """Return the cells that lie between two bounds, both included, along each of `normals`."""
        box = np.zeros(self._shape, bool)
        spans = (
            slice(least[axis] - self._low[axis], most[axis] - self._low[axis] + 1)
            for axis in range(self._dimensions)
        )
        box[tuple(spans)] = True
        mask = box.ravel()
        if self.lattice == "isospatial":  # Its cells' coordinates have an even sum.
            mask[(self.origin + 1) % 2 :: 2] = False
        for number in range(self._dimensions, len(self.normals)):
            places = np.flatnonzero(mask)
            levels = self.cells(places) @ self.normals[number]
            mask[places] = (least[number] <= levels) & (levels <= most[number])
        return mask

    def with_neighbours(self, mask: BoolArray) -> BoolArray:
        """Return a mask's cells and those that are one lattice step away."""
        return _widened(mask, self.steps)

    def with_outline(self, mask: BoolArray) -> BoolArray:
        """Return a mask's cells and all that touch them, if only at a corner."""
        return _widened(mask, self._touching_steps)

    def cluster(self, start: int, within: BoolArray, most: int | None = None) -> Int64Array:
        """Return `start` and the places of `within` that connect to it, the nearest first.

        With `most`, no more than so many are returned.
        """
        queue = np.empty(most or np.count_nonzero(within) + 1, np.int64)
        count = _flood(within.copy(), self.steps, start, queue)
        return queue[:count]
