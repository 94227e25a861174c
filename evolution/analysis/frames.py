"""A table's frame, which is all that lies below its top: its stubs, and its likeness to others."""

from itertools import chain, product, starmap
from math import prod
from typing import NamedTuple, Self

import numpy as np

from evolution.analysis.overlap import Silhouette, coarse_silhouette, overlap
from evolution.analysis.pieces import face_steps
from evolution.arrays import BoolArray, Int32Array, Int64Array, UInt8Array
from evolution.geometry.form import HIGH, LOW, Form, X, Y, Z
from evolution.kernels import helper, kernel

# A block's coordinates are packed into one number, each in a range this wide.
_PACKING = np.array([1, 1 << 20, 1 << 40])

# What a cell of the grid holds.
_EMPTY, _STRAY, _BEARING, _GROUND, _TOP = range(5)


@helper
def _mark_grounded(
    grid: UInt8Array, places: Int64Array, steps: Int64Array, waiting: Int64Array
) -> None:
    """Mark as bearing every cell of the frame that faces link to the ground."""
    count = 0
    for cell in places:
        if grid[cell] == _GROUND:
            waiting[count] = cell
            count += 1
    while count:
        count -= 1
        cell = waiting[count]
        for step in steps:
            if grid[cell + step] == _STRAY:
                grid[cell + step] = _BEARING
                waiting[count] = cell + step
                count += 1


@helper
def _prune_from(grid: UInt8Array, cell: int, steps: Int64Array) -> None:
    """Mark a dead end as stray, from its tip back to where it branches off."""
    while grid[cell] == _BEARING:
        neighbours = 0
        last_neighbour = cell
        for step in steps:
            if grid[cell + step] >= _BEARING:
                neighbours += 1
                last_neighbour = cell + step
        if neighbours > 1:
            return
        grid[cell] = _STRAY
        cell = last_neighbour


@kernel
def _find_strays(
    cells: Int32Array,
    box: Int32Array,
    grid: UInt8Array,
    steps: Int64Array,
    scratch: Int64Array,
    is_stray: BoolArray,
) -> None:
    """Fill in `is_stray`. The grid is flat, with an empty border. `scratch` is (2, cells)."""
    places = scratch[0]
    for at in range(len(cells)):
        place = 0
        for axis in range(3):
            place += (cells[at, axis] - box[LOW, axis] + 1) * steps[axis]
        places[at] = place
        y = cells[at, Y]
        grid[place] = _TOP if y == box[HIGH, Y] else _GROUND if y == box[LOW, Y] else _STRAY
    _mark_grounded(grid, places, steps, scratch[1])
    for place in places:
        _prune_from(grid, place, steps)
    for at in range(len(cells)):
        is_stray[at] = grid[places[at]] == _STRAY


def _is_in_frame(form: Form) -> BoolArray:
    """Return for each cell whether it lies below the top layer."""
    heights = form.cells[:, Y]
    return np.asarray(heights < heights.max())


def _is_stray(form: Form) -> BoolArray:
    """Return for each cell of a table whether it is part of a stub, which holds nothing up.

    A stub hangs from the top without reaching the ground, or is a member that ends in the air.
    """
    cells = np.ascontiguousarray(form.cells)
    by_axis = np.ascontiguousarray(cells.T[:3])
    box = np.array([by_axis.min(axis=1), by_axis.max(axis=1)])
    shape = (box[HIGH] - box[LOW] + 3).tolist()
    grid = np.zeros(prod(shape), np.uint8)
    scratch = np.empty((2, len(cells)), np.int64)
    is_stray = np.empty(len(cells), bool)
    _find_strays(cells, box, grid, face_steps(shape), scratch, is_stray)
    return is_stray


def stray_share(form: Form) -> float:
    """Return the share of a table's frame that is stubs."""
    if not len(form.cells):
        return 0
    strays = int(np.count_nonzero(_is_stray(form)))
    frame = int(np.count_nonzero(_is_in_frame(form)))
    return strays / max(frame, 1)


Blocks = frozenset[int]


def _as_set(blocks: Int64Array) -> Blocks:
    """Return blocks of shape (3, count) as a set."""
    return frozenset((_PACKING @ blocks).tolist())


def _shared(one: Blocks, other: Blocks) -> float:
    both = len(one & other)
    return both / max(len(one) + len(other) - both, 1)


def _poses(places: Int64Array, within: Int64Array, side: int) -> frozenset[Blocks]:
    """Return some places in blocks, in each upright turn and mirror image.

    Blocks are counted from the corner of the box around `within`. Both have the shape (3, count).
    """
    from_low = (places - within.min(axis=1, keepdims=True)) // side
    from_high = (within.max(axis=1, keepdims=True) - places) // side
    poses = set()
    for x, z in product((from_low[X], from_high[X]), (from_low[Z], from_high[Z])):
        poses |= {_as_set(np.array([x, from_low[Y], z])), _as_set(np.array([z, from_low[Y], x]))}
    return frozenset(poses)


class Frame(NamedTuple):
    """A frame in coarse blocks.

    Which block a thin leg falls in depends on where blocks are counted from. So they are counted
    in several ways, and two frames overlap as much as they do in any of them.
    """

    countings: tuple[frozenset[Blocks], ...]  # Its poses in each.
    drawing: Silhouette  # Without its stubs, centred, and at a standard size.

    def overlap(self, other: Self) -> float:
        """Return what two frames both fill over what either fills, where they are most alike."""
        pairs = chain.from_iterable(map(product, self.countings, other.countings))
        most_shared = max(starmap(_shared, pairs), default=0)
        return max(most_shared, overlap(self.drawing, other.drawing))


def frame_of(form: Form, block_side: int) -> Frame:
    """Return the frame of a table. One that is only a top is taken whole."""
    if not len(form.cells):
        return Frame((), coarse_silhouette(form))
    in_frame = _is_in_frame(form)
    if not in_frame.any():
        in_frame = ~in_frame
    table = np.ascontiguousarray(form.cells[:, :3].T, np.int64)
    frame = table[:, in_frame]
    in_site = frame // block_side
    from_corner = (frame - frame.min(axis=1, keepdims=True)) // block_side
    countings = (
        frozenset([_as_set(in_site)]),  # Where it grew.
        # Turned, and then put in blocks.
        _poses(frame, frame, block_side),
        _poses(frame, table, block_side),
        # Put in blocks, and then turned.
        _poses(in_site, in_site, 1),
        _poses(from_corner, from_corner, 1),
    )
    bearing = Form(form.lattice, form.cells[in_frame & ~_is_stray(form)])
    return Frame(countings, coarse_silhouette(bearing))
