"""A brief's grid of cells. Z is up, and cell [i, j, k] spans from i to i + 1 sides along x."""

from dataclasses import dataclass
from math import prod

import numpy as np

from evolution.arrays import BoolArray, FloatArray
from evolution.geometry.form import Form
from evolution.geometry.voxels import form_of_solid, voxels_of

Vector = tuple[float, float, float]

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}  # In each unit.
MAX_CELLS = 125_000


@dataclass(frozen=True)
class Grid:
    """The site, cut into cells. A design on it is an array of `shape`, true where it is solid."""

    shape: tuple[int, int, int]
    cell: Vector  # A cell's sides, in `unit`.
    unit: str

    @property
    def count(self) -> int:
        return prod(self.shape)

    @property
    def size(self) -> FloatArray:
        """The site's sides, in `unit`."""
        return np.asarray(np.multiply(self.cell, self.shape))

    @property
    def cell_mm(self) -> FloatArray:
        return np.asarray(np.multiply(self.cell, MILLIMETRES[self.unit]))

    def form_of(self, solid: BoolArray) -> Form:
        """Return a design as a form, in which Y is up: cell [i, j, k] lies at (i, k, -j)."""
        return form_of_solid(solid)

    def solid_of(self, form: Form) -> BoolArray:
        """Return the design that `form_of` made a form of."""
        solid = np.zeros(self.shape, bool)
        solid[tuple(voxels_of(form).T)] = True
        return solid
