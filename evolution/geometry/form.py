"""Forms: filled cells on a lattice."""

from dataclasses import dataclass

import numpy as np

from evolution.geometry.lattices import LatticeName, centres
from evolution.kernels import Array

KINDS = ("wall", "permeable", "space")
WALL, PERMEABLE, SPACE = range(3)

# The columns of a cell array. RULE counts the rules of the text from 1; 0 is the start line.
X, Y, Z, KIND, DEPTH, RULE = range(6)
CELL_COLUMNS = 6

LOW, HIGH = range(2)  # The rows of a bounding box, whose corners are both inside it.


@dataclass(frozen=True, eq=False)
class Form:
    """One form. `cells` is int32 of shape (cells, CELL_COLUMNS), in the order of filling."""

    lattice: LatticeName
    cells: Array
    # If cells are of unequal size: where each axis is cut. A cell lies after the cuts it names.
    cuts: tuple[Array, ...] | None = None


def extents(form: Form) -> tuple[Array, Array]:
    """Each cell's centre in space, and its sides."""
    middles, sides = centres(form.lattice, form.cells), np.ones((len(form.cells), 3))
    for axis, cuts in enumerate(form.cuts or ()):
        low, high = cuts[form.cells[:, axis]], cuts[form.cells[:, axis] + 1]
        middles[:, axis], sides[:, axis] = (low + high) / 2, high - low
    return middles, sides


@dataclass(frozen=True, eq=False)
class Forms:
    """Several forms in one array, so that a kernel can measure them all in one call."""

    lattice: LatticeName
    cells: Array
    offsets: Array  # (forms + 1,): form i is cells[offsets[i]:offsets[i + 1]], and may be empty.
    boxes: Array  # (forms, 2, 3): the bounding boxes.
    partner: "Forms | None" = None  # In pairs, the spaces that go with these enclosures.
    rule_count: int = 0  # In pairs, where the numbers of the partner's rules begin.
    cuts: tuple[Array, ...] | None = None

    def __len__(self) -> int:
        return len(self.boxes)

    def __getitem__(self, index: int) -> Form:
        """A pair is the enclosure's walls, then the space without the origin that they share."""
        cells = self.cells[self.offsets[index] : self.offsets[index + 1]].copy()
        if self.partner is None or not len(cells):
            return Form(self.lattice, cells, self.cuts)
        space = self.partner[index].cells[1:]
        space[:, KIND] = SPACE
        space[:, RULE] += self.rule_count
        return Form(self.lattice, np.concatenate([cells[cells[:, KIND] != SPACE], space]))
