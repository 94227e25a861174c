"""The connected pieces of a mask: which belong to a shape, and what they enclose."""

from math import ceil

import numpy as np
from scipy import ndimage

from evolution.arrays import BoolArray, IntArray

Window = tuple[slice, slice]

_WITH_CORNERS = np.ones((3, 3), bool)
# Of the largest piece. A piece with less area and less length than these is a speck.
_SPECK_AREA = 0.03
_SPECK_LENGTH = 0.25
_MAX_NESTING = 4


def labelled(mask: BoolArray) -> tuple[IntArray, IntArray]:
    """Return each pixel's piece, counted from 1, and each piece's area. Piece 0 has no area."""
    labels, _ = ndimage.label(mask, _WITH_CORNERS)
    return labels, np.bincount(labels[mask], minlength=1)


def border_of(pixels: np.ndarray) -> np.ndarray:
    return np.concatenate([pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]])


def bounds_of(mask: BoolArray) -> Window:
    """Return the least window that holds all of a mask, which must not be empty."""
    window: Window = ndimage.find_objects(mask.astype(np.uint8))[0]
    return window


def grown(mask: BoolArray, reach_px: int) -> BoolArray:
    return np.asarray(ndimage.maximum_filter(mask, 2 * reach_px + 1))


def largest(mask: BoolArray) -> BoolArray:
    labels, areas = labelled(mask)
    return np.asarray(mask & (labels == areas.argmax()))


def touching(mask: BoolArray, other: BoolArray) -> BoolArray:
    """Return the pieces of a mask that share a pixel with another mask."""
    labels, _ = labelled(mask)
    return mask & np.isin(labels, labels[other & mask])


def at_border(mask: BoolArray) -> BoolArray:
    """Return the pieces of a mask that reach the picture's border."""
    labels, _ = labelled(mask)
    return mask & np.isin(labels, border_of(labels))


def holes_in(mask: BoolArray) -> BoolArray:
    labels, _ = ndimage.label(~mask)
    return ~mask & ~np.isin(labels, border_of(labels))


def without_specks(mask: BoolArray) -> BoolArray:
    """Return a mask without dust, stray marks and small lettering.

    A small piece stays if it lies among the large ones and is about the size of a cell.
    """
    labels, areas = labelled(mask)
    # Noise can have very many pieces, so the smallest are not even measured.
    labels, areas = labelled((areas > areas.max() / 2000)[labels])
    if len(areas) <= 2:
        return labels > 0
    windows = ndimage.find_objects(labels)
    lengths = np.array([0, *(max(labels[window].shape) for window in windows)])
    is_kept = areas >= _SPECK_AREA * areas.max()
    is_kept |= lengths >= _SPECK_LENGTH * lengths[areas.argmax()]
    among = labels[bounds_of(is_kept[labels])]
    is_among = np.bincount(among.ravel(), minlength=len(areas)) == areas
    is_kept |= is_among & (areas >= (max(among.shape) / 30) ** 2)
    return np.asarray(is_kept[labels] & mask)


def _enclosed(lines: BoolArray, reach_px: int) -> BoolArray:
    """Return lines with all that they enclose, bridging gaps of up to twice the reach."""
    inside = grown(holes_in(grown(lines, reach_px)), reach_px)
    return lines | inside | holes_in(lines | inside)


def filled(lines: BoolArray, gap_px: float) -> BoolArray:
    """Return outlines with their insides. An outline within another is a hole, as in a tube."""
    reach_px = ceil(gap_px / 2)
    margin = reach_px + 1
    remaining = np.pad(lines, margin)
    solid = np.zeros_like(remaining)
    for _ in range(_MAX_NESTING):
        enclosed = _enclosed(remaining, reach_px)
        solid ^= enclosed
        remaining &= ~touching(remaining, grown(~enclosed, 1))
        if not remaining.any():
            break
    return solid[margin:-margin, margin:-margin] | lines
