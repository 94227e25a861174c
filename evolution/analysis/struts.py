"""Drawing struts on a grid, and linking what is drawn into one piece."""

import numpy as np

from evolution.analysis.pieces import bordered, face_steps, pieces_holding
from evolution.arrays import BoolArray, FloatArray, Int32Array, Int64Array
from evolution.kernels import helper, kernel

_UNREACHED = -1
_START, _END, _WIDTH = 0, 3, 6  # Where each begins in a strut's row.


@helper
def _stamp(solid: BoolArray, i: int, j: int, k: int, width: float) -> None:
    """Fill a ball around a cell. A width of 1.5 to 2 fills a cube of two cells a side."""
    reach = int(width / 2)
    shift = 0.5 if 1.25 < width <= 2.5 else 0.0
    radius = max(width / 2, 0.9 if shift else 0.5)
    for x in range(max(i - reach, 0), min(i + reach + 2, solid.shape[0])):
        for y in range(max(j - reach, 0), min(j + reach + 2, solid.shape[1])):
            for z in range(max(k - reach, 0), min(k + reach + 2, solid.shape[2])):
                dx, dy, dz = x - i - shift, y - j - shift, z - k - shift
                if dx * dx + dy * dy + dz * dz <= radius * radius:
                    solid[x, y, z] = True


@kernel
def _draw(ends: Int64Array, widths: FloatArray, solid: BoolArray, done: Int64Array) -> None:
    """Walk from face to face along each strut. `done` counts the steps along each axis."""
    for strut in range(len(ends)):
        start = ends[strut, 0]
        end = ends[strut, 1]
        for axis in range(3):
            done[axis] = 0
        while True:
            i = start[0] + done[0] * np.sign(end[0] - start[0])
            j = start[1] + done[1] * np.sign(end[1] - start[1])
            k = start[2] + done[2] * np.sign(end[2] - start[2])
            _stamp(solid, i, j, k, widths[strut])

            next_axis = -1
            soonest = 1.0  # The share of the strut at which it next crosses a face.
            for axis in range(3):
                length = abs(end[axis] - start[axis])
                if done[axis] < length and (done[axis] + 0.5) / length < soonest:
                    soonest = (done[axis] + 0.5) / length
                    next_axis = axis
            if next_axis < 0:
                break
            done[next_axis] += 1


def end_cells(struts: FloatArray, shape: tuple[int, ...]) -> Int64Array:
    """Return the cells in which struts start and end, of shape (struts, 2, 3)."""
    cells = struts[:, _START:_WIDTH].reshape(-1, 2, 3) * shape / 100
    return np.asarray(np.minimum(cells.astype(np.int64), np.subtract(shape, 1)))


def draw_struts(struts: FloatArray, shape: tuple[int, ...]) -> BoolArray:
    """Return the cells that struts fill.

    Each row of `struts` has a start and an end in percent of the grid, and a width in cells.
    """
    solid = np.zeros(shape, bool)
    _draw(end_cells(struts, shape), struts[:, _WIDTH].copy(), solid, np.empty(3, np.int64))
    return solid


@kernel
def _spread(
    sources: BoolArray,
    passable: BoolArray,
    targets: BoolArray,
    steps: Int64Array,
    previous: Int32Array,
    found: Int32Array,
) -> int:
    """Search breadth first from all sources, and return the first target that is reached.

    `previous` gets the cell from which each was reached. A source is its own.
    """
    count = 0
    for cell in range(len(sources)):
        previous[cell] = cell if sources[cell] else _UNREACHED
        if sources[cell]:
            found[count] = cell
            count += 1
    done = 0
    while done < count:
        cell = found[done]
        if targets[cell]:
            return int(cell)
        for step in steps:
            if passable[cell + step] and previous[cell + step] == _UNREACHED:
                previous[cell + step] = cell
                found[count] = cell + step
                count += 1
        done += 1
    return _UNREACHED


def _search(sources: BoolArray, passable: BoolArray, targets: BoolArray) -> tuple[int, Int32Array]:
    """Return `_spread`'s target and `previous`, both on the flat grid with a border."""
    grids = [bordered(grid) for grid in (sources, passable, targets)]
    previous = np.empty(grids[0].size, np.int32)
    steps = face_steps(grids[0].shape)
    sources, passable, targets = (grid.ravel() for grid in grids)
    return _spread(sources, passable, targets, steps, previous, np.empty_like(previous)), previous


def nearest_cells(room: BoolArray) -> Int64Array:
    """Return for each cell of the grid the flat index of the nearest cell of `room`."""
    _, previous = _search(room, np.ones_like(room), np.zeros_like(room))
    origins = np.where(previous == _UNREACHED, 0, previous)
    while (origins[origins] != origins).any():
        origins = origins[origins]
    inside = origins.reshape([side + 2 for side in room.shape])[1:-1, 1:-1, 1:-1]
    cells = np.unravel_index(inside, [side + 2 for side in room.shape])
    return np.asarray(np.ravel_multi_index([along - 1 for along in cells], room.shape))


def mirrored(grid: BoolArray, mirror: tuple[int, ...]) -> BoolArray:
    """Return a grid joined with its mirror images."""
    for axis in mirror:
        grid = grid | np.flip(grid, axis)
    return grid


def _path(start: BoolArray, room: BoolArray, targets: BoolArray) -> BoolArray | None:
    """Return the cells of a shortest path through `room`, or None if there is none."""
    cell, previous = _search(start, room, targets)
    if cell == _UNREACHED:
        return None
    path = bordered(np.zeros_like(start))
    while previous[cell] != cell:
        path.flat[cell] = True
        cell = previous[cell]
    return path[1:-1, 1:-1, 1:-1]


def linked(
    solid: BoolArray, kept: BoolArray, anchored: BoolArray, room: BoolArray, mirror: tuple[int, ...]
) -> BoolArray:
    """Return the piece that holds the kept cells, with paths that join them and reach a support.

    If `room` has no such paths, the result is still in several pieces, or has no `anchored` cell.
    """
    while True:
        labels, count = pieces_holding(solid, kept)
        first = labels == 1
        if count == 1 and (first & anchored).any():
            return np.asarray(first)
        path = _path(first, room, labels > 1 if count > 1 else anchored)
        if path is None:
            return np.asarray(labels > 0)
        solid = solid | mirrored(path, mirror)
