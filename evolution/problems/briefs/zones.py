"""Zones: the parts of a site that a brief speaks of. Lengths are in the brief's unit."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int64Array
from evolution.geometry.meshes import points_inside
from evolution.geometry.polygons import points_within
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
class Prism:
    """A polygon in plan, between two heights."""

    polygon: tuple[tuple[float, float], ...]
    low: float
    high: float

    def contains(self, xs: FloatArray, ys: FloatArray, zs: FloatArray, slack: float) -> BoolArray:
        in_plan = points_within(np.array(self.polygon), xs, ys, slack)
        in_height = (self.low - slack <= zs) & (zs <= self.high + slack)
        return np.asarray(in_plan[:, :, None] & in_height)

    def bounds(self) -> tuple[Vector, Vector]:
        xs, ys = zip(*self.polygon, strict=True)
        return (min(xs), min(ys), self.low), (max(xs), max(ys), self.high)


@dataclass(frozen=True, eq=False)
class Mesh:
    """A closed surface of triangles."""

    vertices: FloatArray  # (vertices, 3)
    triangles: Int64Array  # (triangles, 3), as places in `vertices`.

    def contains(self, xs: FloatArray, ys: FloatArray, zs: FloatArray, slack: float) -> BoolArray:
        return points_inside(self.vertices, self.triangles, xs, ys, zs, slack)

    def bounds(self) -> tuple[Vector, Vector]:
        used = self.vertices[self.triangles.ravel()]
        return tuple(used.min(axis=0).tolist()), tuple(used.max(axis=0).tolist())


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
