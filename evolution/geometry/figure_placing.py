"""Turning, scaling and moving figures."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from evolution.arrays import FloatArray
from evolution.errors import InputError
from evolution.geometry.figure import END, RADIUS, START, Figure
from evolution.geometry.limbs import rods_of

_LEAST_SIDE = 1e-100  # Anything less would overflow when it is enlarged.


def _mapped(figure: Figure, place: Callable[[FloatArray], FloatArray], scale: float = 1) -> Figure:
    segments = figure.segments
    placed = np.c_[place(segments[:, START]), place(segments[:, END]), scale * segments[:, RADIUS]]
    return replace(figure, segments=placed, corners=place(figure.corners))


def longest_side(figure: Figure) -> float:
    """Return the longest side of the box around a figure's centre lines and corners."""
    low, high = figure.bounds()
    return float((high - low).max())


def check_has_size(figure: Figure) -> None:
    if longest_side(figure) < _LEAST_SIDE:
        raise InputError("this figure has no line of any length, so there is nothing to make")


def scaled(figure: Figure, scale: float, origin: FloatArray) -> Figure:
    """Return a figure measured from `origin` and then enlarged, with its widths."""
    return _mapped(figure, lambda points: (points - origin) * scale, scale)


def with_z_up(figure: Figure) -> Figure:
    return _mapped(figure, lambda points: points[:, [0, 2, 1]] * [1, -1, 1])


def laid_flat(figure: Figure) -> Figure | None:
    """Return a figure turned to lie in x and y, or None if it is not flat along any axis."""
    if figure.is_flat:
        return figure
    from_the_side = _mapped(figure, lambda points: points[:, [2, 1, 0]] * [-1, 1, 1])
    return next((each for each in (from_the_side, with_z_up(figure)) if each.is_flat), None)


def standing_bounds(figure: Figure) -> tuple[FloatArray, FloatArray]:
    """Return the least and the greatest x, y and z of a figure with Z up, with its widths.

    The floor is at the lowest centre line, so that a thick trunk is cut off level at its foot.
    """
    rods = rods_of(figure)
    centres = np.concatenate([rods.starts, rods.ends, figure.corners])
    radii = np.concatenate([rods.start_radii, rods.end_radii, np.zeros(len(figure.corners))])
    low = (centres - radii[:, None]).min(axis=0)
    low[2] = centres[:, 2].min()
    return low, (centres + radii[:, None]).max(axis=0)


def fitted(figure: Figure, site: FloatArray) -> tuple[Figure, float]:
    """Return a figure with Z up as large as fits a box from the origin, and by how much it grew.

    It stands on the box's floor, in the middle.
    """
    check_has_size(figure)
    low, high = standing_bounds(figure)
    scale = float(1 / ((high - low) / site).max())
    margins = (site / scale - (high - low)) / 2 * [1, 1, 0]
    return scaled(figure, scale, low - margins), scale
