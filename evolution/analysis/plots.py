"""A building plot, centred on the origin. Balls outside it are refused, and the turtle goes on."""

from dataclasses import replace

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int32Array, Int64Array
from evolution.geometry.form import HIGH, KIND, LOW, SPACE, Form, Forms, X, Y, Z
from evolution.geometry.lattices import LATTICES, LatticeName, centres
from evolution.kernels import copy_items, kernel

_ROUNDING = 1e-9


@kernel
def _keep_within(
    cells: Int32Array,
    offsets: Int64Array,
    basis: FloatArray,
    reach: FloatArray,
    kept: Int32Array,
    ends: Int64Array,
    boxes: Int32Array,
) -> None:
    """Copy each form's accepted cells into `kept`, and fill in their `ends` and `boxes`.

    `basis`, of shape (3, 3), has the position in space of one step along each coordinate.
    """
    count = ends[0] = 0
    for form in range(len(boxes)):
        for row in range(offsets[form], offsets[form + 1]):
            cell = cells[row]
            x = cell[X] + cell[Y] * basis[1, X]
            y = cell[Y] * basis[1, Y]
            is_within = (abs(x) <= reach[X]) & (abs(y) <= reach[Y]) & (abs(cell[Z]) <= reach[Z])
            if is_within or cell[KIND] == SPACE:
                copy_items(kept[count], cell)
                count += 1
                for axis in range(3):
                    boxes[form, LOW, axis] = min(boxes[form, LOW, axis], cell[axis])
                    boxes[form, HIGH, axis] = max(boxes[form, HIGH, axis], cell[axis])
        ends[form + 1] = count


class Plot:
    """A plot whose sides are in coordinate units. A flat form's y runs along the plot's width."""

    def __init__(self, length: float, width: float, height: float) -> None:
        self._sides = {2: (length, width, 0), 3: (length, height, width)}

    def reach(self, lattice: LatticeName) -> FloatArray:
        """Return how far a ball's centre may lie from the origin along x, y and z."""
        sides = self._sides[LATTICES[lattice].dimensions]
        return np.array([side / 2 + _ROUNDING for side in sides])

    def built_on(self, forms: Forms) -> Forms:
        """Return the forms without the refused walls. Space is not built, so it all stays."""
        kept = np.empty((forms.offsets[-1] - forms.offsets[0], forms.cells.shape[1]), np.int32)
        ends = np.empty_like(forms.offsets)
        boxes = np.zeros_like(forms.boxes)
        basis = centres(forms.lattice, np.eye(3, dtype=int))
        reach = self.reach(forms.lattice)
        _keep_within(forms.cells, forms.offsets, basis, reach, kept, ends, boxes)
        return replace(forms, cells=kept, offsets=ends, boxes=boxes)

    def refuses(self, form: Form) -> BoolArray:
        """Return, for each cell, whether it is a wall outside the plot."""
        beyond = np.abs(centres(form.lattice, form.cells)) > self.reach(form.lattice)
        refused: BoolArray = beyond.any(axis=1) & (form.cells[:, KIND] != SPACE)
        return refused
