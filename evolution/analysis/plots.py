"""A building plot, centred on the origin. Balls outside it are refused, and the turtle goes on."""

from dataclasses import replace

import numpy as np

from evolution.geometry.form import HIGH, KIND, LOW, SPACE, Form, Forms, X, Y, Z
from evolution.geometry.lattices import LATTICES, LatticeName, centres
from evolution.kernels import Array, copy_items, kernel

_ROUNDING = 1e-9


@kernel
def _keep_within(
    cells: Array, offsets: Array, basis: Array, reach: Array, kept: Array, ends: Array, boxes: Array
) -> None:
    count = ends[0] = 0
    for form in range(len(boxes)):
        for row in range(offsets[form], offsets[form + 1]):
            cell = cells[row]
            x, y = cell[X] + cell[Y] * basis[1, X], cell[Y] * basis[1, Y]
            is_on = (abs(x) <= reach[X]) & (abs(y) <= reach[Y]) & (abs(cell[Z]) <= reach[Z])
            if is_on or cell[KIND] == SPACE:
                copy_items(kept[count], cell)
                count += 1
                for axis in range(3):
                    boxes[form, LOW, axis] = min(boxes[form, LOW, axis], cell[axis])
                    boxes[form, HIGH, axis] = max(boxes[form, HIGH, axis], cell[axis])
        ends[form + 1] = count


class Plot:
    """Its sides are in coordinate units. A flat form is a plan, whose y runs along the width."""

    def __init__(self, length: float, width: float, height: float) -> None:
        self._sides = {2: (length, width, 0), 3: (length, height, width)}

    def reach(self, lattice: LatticeName) -> Array:
        """How far a ball's centre may lie from the origin along x, y and z."""
        return np.array(
            [side / 2 + _ROUNDING for side in self._sides[LATTICES[lattice].dimensions]]
        )

    def built_on(self, forms: Forms) -> Forms:
        """The forms without the walls that are refused. Space is not built, so it all stays."""
        kept = np.empty((forms.offsets[-1] - forms.offsets[0], forms.cells.shape[1]), np.int32)
        ends, boxes = np.empty_like(forms.offsets), np.zeros_like(forms.boxes)
        basis, reach = centres(forms.lattice, np.eye(3)), self.reach(forms.lattice)
        _keep_within(forms.cells, forms.offsets, basis, reach, kept, ends, boxes)
        return replace(forms, cells=kept, offsets=ends, boxes=boxes)

    def refuses(self, form: Form) -> Array:
        beyond = np.abs(centres(form.lattice, form.cells)) > self.reach(form.lattice)
        refused: Array = beyond.any(axis=1) & (form.cells[:, KIND] != SPACE)
        return refused
