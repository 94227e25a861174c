"""Forms: filled cells on a lattice."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from evolution.arrays import FloatArray, Int32Array, Int64Array
from evolution.geometry.lattices import LatticeName, centres
from evolution.kernels import copy_items, kernel

KINDS = ("wall", "permeable", "space")
WALL, PERMEABLE, SPACE = range(3)

# The columns of a cell array. RULE counts the rules of the text from 1; 0 is the start line.
X, Y, Z, KIND, DEPTH, RULE = range(6)
CELL_COLUMNS = 6

Cell = tuple[int, int, int, str]  # x, y, z and one of KINDS.

LOW, HIGH = range(2)  # The rows of a bounding box, whose corners are both inside it.


@dataclass(frozen=True, eq=False)
class Form:
    """One form. `cells` is int32 of shape (cells, CELL_COLUMNS), in the order of filling."""

    lattice: LatticeName
    cells: Int32Array
    # If cells are of unequal size: where each axis is cut. A cell lies after the cuts it names.
    cuts: tuple[FloatArray, ...] | None = None

    @property
    def is_empty(self) -> bool:
        return not len(self.cells)


def cell_list(form: Form) -> list[Cell]:
    """Return a form's cells as the library gives them, in the order of filling."""
    return [(x, y, z, KINDS[kind]) for x, y, z, kind in form.cells[:, : KIND + 1].tolist()]


def extents(form: Form) -> tuple[FloatArray, FloatArray]:
    """Return each cell's centre in space and the lengths of its sides, both of shape (cells, 3)."""
    middles = centres(form.lattice, form.cells)
    sides = np.ones((len(form.cells), 3))
    for axis, cuts in enumerate(form.cuts or ()):
        low = cuts[form.cells[:, axis]]
        high = cuts[form.cells[:, axis] + 1]
        middles[:, axis] = (low + high) / 2
        sides[:, axis] = high - low
    return middles, sides


@kernel
def _gather_cells(
    cells: Int32Array, offsets: Int64Array, indices: Int64Array, ends: Int64Array, into: Int32Array
) -> None:
    """Copy the cells of the forms at `indices` one after another, and write their new offsets."""
    ends[0] = 0
    for place in range(len(indices)):
        own_cells = cells[offsets[indices[place]] : offsets[indices[place] + 1]]
        copy_items(into[ends[place] :], own_cells)
        ends[place + 1] = ends[place] + len(own_cells)


@dataclass(frozen=True, eq=False)
class Forms:
    """Several forms in one array, so that a kernel can measure them all in one call."""

    lattice: LatticeName
    cells: Int32Array  # (rows, CELL_COLUMNS)
    offsets: (
        Int64Array  # (forms + 1,): form i is cells[offsets[i]:offsets[i + 1]], and may be empty.
    )
    boxes: Int32Array  # (forms, 2, 3): the bounding boxes.
    cuts: tuple[FloatArray, ...] | None = None

    def __len__(self) -> int:
        return len(self.boxes)

    def __getitem__(self, index: int) -> Form:
        """Return a copy of one form, which stays valid when the buffer is used again."""
        cells = self.cells[self.offsets[index] : self.offsets[index + 1]].copy()
        return Form(self.lattice, cells, self.cuts)

    def is_empty(self, index: int) -> bool:
        return bool(self.offsets[index] == self.offsets[index + 1])

    def longest_sides(self) -> Int64Array:
        """Return the sides, in cells along x, y and z, of a box that any of these forms fits in."""
        boxes = self.boxes[np.diff(self.offsets) > 0]
        spans = (boxes[:, HIGH] - boxes[:, LOW]).max(axis=0, initial=0)
        return np.asarray(spans + 1, np.int64)

    def components(self) -> tuple["Forms", ...]:
        """Return every batch of cells that these forms consist of. A subclass may have several."""
        return (self,)

    def take(self, indices: Int64Array) -> Self:
        """Return a copy of some of the forms. No index may be given twice."""
        ends = np.empty(len(indices) + 1, np.int64)
        cells = np.empty((self.offsets[-1] - self.offsets[0], CELL_COLUMNS), np.int32)
        _gather_cells(self.cells, self.offsets, indices, ends, cells)
        return replace(self, cells=cells, offsets=ends, boxes=self.boxes[indices])
