"""A figure as cells of a grid. What is joined in the figure is joined face to face in the grid."""

from collections.abc import Iterator

import numpy as np

from evolution.arrays import FloatArray, Int16Array, Int64Array, IntArray
from evolution.errors import InputError
from evolution.geometry import limbs
from evolution.geometry.figure import Figure
from evolution.geometry.limbs import Rods

EMPTY = -1
MAX_VISITS = 100_000_000  # Of cells, counting each as often as a line or a thick branch tries it.

_SAMPLES_A_CELL = 2
_SAMPLES_A_CHUNK = 200_000
_VISITS_A_BRANCH = 2_000  # What it costs to begin on a thick branch.


def _check_visits(visits: float) -> None:
    if visits > MAX_VISITS:
        raise InputError(
            f"turning this figure into cells would try over {MAX_VISITS:,} of them; use fewer"
            " rewrites or fewer cells"
        )


def _sample_counts(starts: FloatArray, ends: FloatArray) -> Int64Array:
    """Return how many evenly spaced points, with both ends, miss no cell along each line."""
    return np.asarray(2 + _SAMPLES_A_CELL * abs(ends - starts).max(axis=1), np.int64)


def _samples(
    starts: FloatArray, ends: FloatArray, counts: Int64Array
) -> tuple[FloatArray, Int64Array]:
    """Return points along lines, (points, 3), and the line of each."""
    lines = np.arange(len(counts)).repeat(counts)
    steps = np.arange(len(lines)) - (counts.cumsum() - counts)[lines]
    shares = (steps / (counts[lines] - 1))[:, None]
    return (1 - shares) * starts[lines] + shares * ends[lines], lines


def _chunks(costs: Int64Array) -> Iterator[Int64Array]:
    """Yield runs of indices whose costs add up to about _SAMPLES_A_CHUNK."""
    breaks = np.flatnonzero(np.diff(costs.cumsum() // _SAMPLES_A_CHUNK)) + 1
    yield from np.split(np.arange(len(costs)), breaks)


def _paint_lines(grid: Int16Array, starts: FloatArray, ends: FloatArray, colours: IntArray) -> None:
    """Paint the cells along lines, which are given in cells, stepping along one axis at a time."""
    counts = _sample_counts(starts, ends)
    for chunk in _chunks(counts):
        points, lines = _samples(starts[chunk], ends[chunk], counts[chunk])
        cells = points.astype(np.int64).clip(0, np.array(grid.shape) - 1)
        is_first = np.diff(lines, prepend=-1) != 0
        stairs = np.where(is_first[:, None], cells, np.roll(cells, 1, axis=0))
        for axis in range(3):
            stairs[:, axis] = cells[:, axis]
            grid[tuple(stairs.T)] = colours[chunk][lines]


def _paint_triangles(grid: Int16Array, triangles: FloatArray, colours: IntArray) -> None:
    """Paint triangles, (triangles, 3, 3), as fans of lines from their first corners."""
    apexes, lefts, rights = triangles.transpose(1, 0, 2)
    counts = _sample_counts(lefts, rights)
    lengths = np.maximum(_sample_counts(apexes, lefts), _sample_counts(apexes, rights))
    _check_visits(float(counts @ lengths))
    for chunk in _chunks(counts):
        ends, owners = _samples(lefts[chunk], rights[chunk], counts[chunk])
        _paint_lines(grid, apexes[chunk][owners], ends, colours[chunk][owners])


def _paint_thick_rods(grid: Int16Array, cell: FloatArray, rods: Rods, colours: IntArray) -> None:
    """Paint the cells whose centres lie in rods. A thin rod holds none that its line misses."""
    radii = rods.start_radii[:, None]
    lows = np.floor((np.minimum(rods.starts, rods.ends) - radii) / cell).clip(0, grid.shape)
    highs = np.ceil((np.maximum(rods.starts, rods.ends) + radii) / cell).clip(0, grid.shape)
    thick = np.flatnonzero(rods.start_radii > cell.min() / 2)
    _check_visits(((highs - lows)[thick].prod(axis=1) + _VISITS_A_BRANCH).sum())
    for rod in thick:
        box = tuple(map(slice, lows[rod].astype(int), highs[rod].astype(int)))
        start, end, start_radius, end_radius = (column[rod] for column in rods)
        x, y, z = ((np.ogrid[box][axis] + 0.5) * cell[axis] - start[axis] for axis in range(3))
        along = end - start
        shares = ((x * along[0] + y * along[1] + z * along[2]) / (along @ along or 1)).clip(0, 1)
        squared = (x - shares * along[0]) ** 2
        squared += (y - shares * along[1]) ** 2
        squared += (z - shares * along[2]) ** 2
        is_inside = squared <= (start_radius + shares * (end_radius - start_radius)) ** 2
        grid[box][is_inside] = colours[rod]


def painted_cells(figure: Figure, shape: tuple[int, ...], cell: FloatArray) -> Int16Array:
    """Return the colour of each cell of a grid that begins at the origin, or EMPTY.

    A cell is filled if a centre line, a leaf or its stalk passes through it, or if its centre lies
    in a branch. `cell` holds a cell's sides.
    """
    grid = np.full(shape, EMPTY, np.int16)
    rods = limbs.rods_of(figure)
    _check_visits(float(_sample_counts(rods.starts / cell, rods.ends / cell).sum()))
    triangles = limbs.leaf_triangles(figure)
    corner_colours = figure.polygon_colours[limbs.corner_owners(figure)]
    _paint_triangles(grid, figure.corners[triangles] / cell, corner_colours[triangles[:, 0]])
    leaves, stalks = limbs.stalks_of(figure)
    _paint_lines(grid, stalks.starts / cell, stalks.ends / cell, figure.polygon_colours[leaves])
    _paint_thick_rods(grid, cell, rods, figure.colours)
    _paint_lines(grid, rods.starts / cell, rods.ends / cell, figure.colours)
    return grid
