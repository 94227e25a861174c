"""Zones: the parts of a site that a brief speaks of. Lengths are in the brief's unit."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from evolution.arrays import BoolArray, FloatArray
from evolution.problems.briefs.grid import Grid, Vector

TOLERANCE = 1e-6  # Of a cell's side. A point that is so near to a boundary lies on it.


class Shape(Protocol):
    def contains(self, xs: FloatArray, ys: FloatArray, zs: FloatArray, slack: float) -> BoolArray:
        """Return which points of a lattice lie inside or within `slack` of the boundary.

        The result has shape (xs, ys, zs).
        """

    def bounds(self) -> tuple[Vector, Vector]:
        """Return the lowest and the highest corner of the box around it."""


@dataclass(frozen=True)
class Box:
    low: Vector
    high: Vector

    def contains(self, xs: FloatArray, ys: FloatArray, zs: FloatArray, slack: float) -> BoolArray:
        x, y, z = (
            (low - slack <= along) & (along <= high + slack)
            for along, low, high in zip((xs, ys, zs), self.low, self.high, strict=True)
        )
        return np.asarray(x[:, None, None] & y[:, None] & z)

    def bounds(self) -> tuple[Vector, Vector]:
        return self.low, self.high


@dataclass(frozen=True)
class Zone:
    name: str  # Empty if the brief gives it none.
    shape: Shape

    def cells(self, grid: Grid) -> BoolArray:
        """Return which cells have their centre in the zone, of the grid's shape."""
        xs, ys, zs = (
            (np.arange(count) + 0.5) * side
            for count, side in zip(grid.shape, grid.cell, strict=True)
        )
        return self.shape.contains(xs, ys, zs, TOLERANCE * min(grid.cell))

    def corners(self, grid: Grid) -> BoolArray:
        """Return which corners of cells lie in the zone. Each axis has one more than cells."""
        xs, ys, zs = (
            np.arange(count + 1.0) * side for count, side in zip(grid.shape, grid.cell, strict=True)
        )
        return self.shape.contains(xs, ys, zs, TOLERANCE * min(grid.cell))
