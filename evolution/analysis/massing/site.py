"""All that kernels need of a site, worked out once, and the arrays in which they hold a design.

Grids are flat, with x fastest and z slowest, so that a storey is one run of cells and a neighbour
is one addition away. Empty cells lie between rows and storeys, and empty storeys at both ends.
"""

from typing import NamedTuple

import numpy as np

from evolution.analysis.shade import cells_on_rays
from evolution.analysis.sun import Suns
from evolution.arrays import AnyArray, BoolArray, FloatArray, Int32Array, Int64Array, UInt8Array

SIDES = np.array([(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0)])  # That a window can face.


class Frame(NamedTuple):
    """Cell [i, j, k] is at (k + 1) × storey + j × row + i."""

    wide: int
    deep: int
    high: int
    row: int
    storey: int

    @classmethod
    def of(cls, shape: tuple[int, ...], gaps: tuple[int, int]) -> "Frame":
        """Return the frame that leaves so many empty cells beyond x and beyond y."""
        wide, deep, high = shape
        row = wide + gaps[0]
        return cls(wide, deep, high, row, row * (deep + gaps[1]))

    @property
    def size(self) -> int:
        return (self.high + 3) * self.storey

    def view(self, flat: AnyArray) -> AnyArray:
        """Return the site's cells of (..., size) as a view of shape (..., wide, deep, high)."""
        storeys = flat.reshape(*flat.shape[:-1], self.high + 3, -1, self.row)
        return storeys[..., 1 : self.high + 1, : self.deep, : self.wide].swapaxes(-1, -3)

    def flat(self, grid: BoolArray) -> UInt8Array:
        """Return (..., wide, deep, high) as (..., size)."""
        flat = np.zeros((*grid.shape[:-3], self.size), np.uint8)
        self.view(flat)[...] = grid
        return flat


class Rays(NamedTuple):
    """Ray r passes through cells[starts[r]:starts[r + 1]], nearest first."""

    starts: Int64Array
    cells: Int32Array


class Site(NamedTuple):
    frame: Frame
    cell_m: FloatArray  # (3,)
    steps: Int64Array  # (4,): to the neighbour on each of SIDES.
    gaps: Int64Array  # (4,): the free cells that a window needs in front.
    depths: Int64Array  # (4,): the cells that it lights.
    clear_of_context: UInt8Array  # (4, size): whether that gap is free of context.
    sun_hours: FloatArray  # (suns,): solar time.
    step_h: float
    facing_suns: Int64Array  # (4, suns): those in front of each side, the highest first; then -1.
    window_suns: int  # How many make a window sunlit.
    face_rays: Rays  # For each side and sun: cells as (n, 3) offsets from the face's own cell.
    face_is_open: BoolArray  # (4, wide, deep, high, suns): as far as the context goes.
    point_rays: Rays  # For each protected point and sun: cells as places in a flat grid.
    point_is_open: BoolArray  # (points, suns)


class Massing(NamedTuple):
    """One design, and what measuring finds out about its cells. All are flat grids."""

    solid: UInt8Array
    covered: UInt8Array  # Whether any cell of the design is above.
    windows: UInt8Array  # (4, size)
    daylit: UInt8Array
    spare: UInt8Array
    detours: FloatArray  # How far sideways each cell's best path to the ground goes.
    stops: Int64Array  # (points, suns): while trimming, the place at which each ray is stopped.


def massing_on(site: Site) -> Massing:
    frame = site.frame
    solid, covered, daylit, spare = np.zeros((4, frame.size), np.uint8)
    windows = np.zeros((len(SIDES), frame.size), np.uint8)
    stops = np.zeros(site.point_is_open.shape, np.int64)
    return Massing(solid, covered, windows, daylit, spare, np.zeros(frame.size), stops)


def _in_cells(suns: Suns, cell: FloatArray) -> FloatArray:
    return np.asarray(suns.directions * cell.min() / cell)


def suns_facing(suns: Suns) -> Int64Array:
    """Return `Site.facing_suns`. High suns are seldom stopped, and so end a count soonest."""
    facing = np.full((len(SIDES), len(suns.hours)), -1, np.int64)
    highest_first = (-suns.directions[:, 2]).argsort(kind="stable")
    for own, side in zip(facing, SIDES, strict=True):
        in_front = highest_first[(suns.directions[highest_first] * side).sum(axis=1) > -1e-9]
        own[: len(in_front)] = in_front
    return facing


def rays_from_faces(frame: Frame, suns: Suns, cell: FloatArray) -> Rays:
    """Return the rays from the middle of each side of a cell, wherever in the site that is."""
    shape = np.array(frame[:3], float)
    reach = np.array([1 - shape, shape])
    return Rays(*cells_on_rays(0.5 + SIDES / 2, _in_cells(suns, cell), reach))


def rays_from_points(frame: Frame, suns: Suns, cell: FloatArray, points: FloatArray) -> Rays:
    """Return the rays from points, (n, 3), that are in the unit of `cell`."""
    site = np.array([(0, 0, 0), frame[:3]], float)
    starts, cells = cells_on_rays(points / cell, _in_cells(suns, cell), site)
    places = (cells[:, 2] + 1) * frame.storey + cells[:, 1] * frame.row + cells[:, 0]
    return Rays(starts, places.astype(np.int32))
