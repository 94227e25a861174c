"""Polygons in a plane. Corners have shape (n, 2), and side i runs from corner i to the next."""

import numpy as np

from evolution.arrays import BoolArray, FloatArray


def _cross(one: FloatArray, other: FloatArray) -> FloatArray:
    return np.asarray(one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0])


def crossing_sides(corners: FloatArray) -> tuple[int, int] | None:
    """Return two sides that cross, touch or run back along each other, if any do."""
    ends = np.roll(corners, -1, axis=0)
    steps = ends - corners
    lows = np.minimum(corners, ends)
    highs = np.maximum(corners, ends)

    # At [i, j]: whether side j reaches or crosses the line through side i.
    to_starts = _cross(steps[:, None], corners - corners[:, None])
    to_ends = _cross(steps[:, None], ends - corners[:, None])
    reaches = (np.sign(to_starts) * np.sign(to_ends) <= 0) & (lows[:, None] <= highs).all(axis=2)
    meets = reaches & reaches.T

    # Neighbours always share a corner, so they count only if they double back.
    sides = np.arange(len(corners))
    nexts = np.roll(sides, -1)
    turns_back = (_cross(steps, steps[nexts]) == 0) & ((steps * steps[nexts]).sum(axis=1) < 0)
    meets[sides, nexts] = turns_back
    meets[nexts, sides] = turns_back
    pairs = np.argwhere(np.triu(meets, 1))
    return (int(pairs[0, 0]), int(pairs[0, 1])) if len(pairs) else None


def points_within(corners: FloatArray, xs: FloatArray, ys: FloatArray, slack: float) -> BoolArray:
    """Return which points of a lattice, (xs, ys), lie inside or within `slack` of a side.

    `ys` must ascend.
    """
    inside = np.zeros((len(xs), len(ys)), bool)
    on_side = np.zeros_like(inside)
    for (x0, y0), (x1, y1) in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        first = np.searchsorted(ys, min(y0, y1) - slack)
        last = np.searchsorted(ys, max(y0, y1) + slack, side="right")
        rows = ys[first:last]
        length = np.hypot(x1 - x0, y1 - y0)
        leftward = (x1 - x0) * (rows - y0) - (y1 - y0) * (xs[:, None] - x0)
        spans = (y0 <= rows) != (y1 <= rows)
        inside[:, first:last] ^= spans & ((leftward > 0) == (y1 > y0))
        is_beside = (min(x0, x1) - slack <= xs) & (xs <= max(x0, x1) + slack)
        on_side[:, first:last] |= is_beside[:, None] & (np.abs(leftward) <= slack * length)
    return np.asarray(inside | on_side)
