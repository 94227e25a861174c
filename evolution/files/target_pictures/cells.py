"""Laying a shape's pixels on a grid, so that its thin parts stay whole."""

from math import ceil

import numpy as np
from scipy import ndimage

from evolution.arrays import BoolArray, FloatArray
from evolution.files.target_pictures.pieces import grown

SIDE = 30
MAX_PIXEL_ART_SIDE = 32

_LEAST_SIDE = 2
# A cell's neighbours in order around it. Those at even places share a side with it.
_RING_ROWS = np.array([-1, -1, 0, 1, 1, 1, 0, -1])
_RING_COLUMNS = np.array([0, 1, 1, 1, 0, -1, -1, -1])


def padded(cells: BoolArray) -> BoolArray:
    """Return cells with an empty row or column added if they are too few for a target."""
    return np.pad(cells, [(0, max(_LEAST_SIDE - side, 0)) for side in cells.shape])


def _shares(cells: int, pixels: int) -> FloatArray:
    """Return the share of each cell that each pixel takes along an axis: (cells, pixels)."""
    pixel_edges = np.linspace(0, cells, pixels + 1)
    return np.diff((pixel_edges - np.arange(cells)[:, None]).clip(0, 1))


def _cover(mask: BoolArray, shape: tuple[int, ...]) -> FloatArray:
    """Return the share of each cell that a mask covers."""
    rows, columns = map(_shares, shape, mask.shape)
    return np.asarray(rows @ mask @ columns.T).round(6)


def _can_go(ring: BoolArray, is_thin: bool) -> bool:
    """Return whether a cell with these neighbours is neither a link nor the end of a thin line."""
    sides = ring[::2]
    joined_round_corner = sides & ring[1::2] & np.roll(sides, -1)
    groups = sides.sum() - joined_round_corner.sum()
    if is_thin and sides.sum() <= 1:
        return False
    return bool(groups == 1 or not sides.any())


def _thinned(cells: BoolArray, cover: FloatArray, is_thin: BoolArray) -> BoolArray:
    """Remove cells that are less than half covered, emptiest first, while the rest stay joined."""
    kept = np.pad(cells, 1)
    spare = cells & (cover < 0.5)
    in_order = np.argwhere(spare)[np.argsort(cover[spare], kind="stable")]
    count_before = None
    while count_before != kept.sum():
        count_before = kept.sum()
        for row, column in in_order:
            ring = kept[row + 1 + _RING_ROWS, column + 1 + _RING_COLUMNS]
            if _can_go(ring, is_thin[row, column]):
                kept[row + 1, column + 1] = False
    # Where a line runs between two rows of cells, a corner or an end can leave a stub of one cell.
    for row, column in in_order:
        ring = kept[row + 1 + _RING_ROWS, column + 1 + _RING_COLUMNS]
        around = np.pad(cover, 1)[row + 1 + _RING_ROWS, column + 1 + _RING_COLUMNS]
        if ring[::2].sum() == 1 and (ring & (around > cover[row, column]))[1::2].any():
            kept[row + 1, column + 1] = False
    return kept[1:-1, 1:-1]


def _thin_parts(mask: BoolArray, cell_px: float) -> BoolArray:
    thick = ndimage.grey_opening(mask, size=ceil(cell_px), mode="constant")
    return mask & ~grown(thick, ceil(cell_px / 4))


def _closed(mask: BoolArray, gap_px: float) -> BoolArray:
    """Return a mask with its gaps of up to that width filled."""
    size = ceil(gap_px)
    closed = ndimage.grey_closing(np.pad(mask, size), size=size)
    return np.asarray(closed[size:-size, size:-size])


def cells_of(mask: BoolArray) -> BoolArray:
    """Return a cropped mask as cells, `SIDE` of them along its longer side.

    A cell is filled if half of it is covered. A part thinner than a cell becomes a line of cells
    that share sides. Lines that are less than a cell apart, as in hatching, merge.
    """
    cell_px = max(mask.shape) / SIDE
    shape = tuple(max(round(side / cell_px), 1) for side in mask.shape)
    mask = mask | _closed(_thin_parts(mask, cell_px), cell_px)
    cover = _cover(mask, shape)
    thin = _thin_parts(mask, cell_px)
    near_thin = _cover(grown(thin, 1), shape) > 0
    joints = _cover(grown(thin, ceil(cell_px)) & mask, shape) > 0
    is_thin = _cover(thin, shape) > cover / 2
    return padded(_thinned((cover >= 0.5) | near_thin | joints, cover, is_thin))
