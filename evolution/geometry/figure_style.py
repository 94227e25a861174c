"""How a figure is best shown, in pictures and in the browser alike."""

import numpy as np

from evolution.geometry.figure import END, RADIUS, START, Figure

_FLATNESS = 1e-6  # As a share of the figure's size.
_FACING = {2: (0.0, 0.0), 0: (90.0, 0.0), 1: (0.0, 90.0)}  # By the axis along which it is flat.
_PLAIN_RADIUS = 0.05  # What a system has if it says nothing about width.
_SLENDER = 0.1  # A radius, as a share of the typical length.


def face_on_view(figure: Figure) -> tuple[float, float] | None:
    """Return the azimuth and elevation that face a figure, if it is flat along an axis."""
    low, high = figure.bounds()
    sides = high - low
    for axis, view in _FACING.items():
        if sides[axis] <= _FLATNESS * sides.max():
            return view
    return None


def typical_length(figure: Figure) -> float:
    """Return the median length of a figure's segments, or 0 if it has none."""
    lengths = np.linalg.norm(figure.segments[:, END] - figure.segments[:, START], axis=1)
    return float(np.median(lengths)) if len(lengths) else 0.0


def is_line_drawing(figure: Figure) -> bool:
    """Whether a figure is flat and has one slight width, so that a fine pen shows it best."""
    radii = figure.segments[:, RADIUS]
    if face_on_view(figure) is None or (radii != radii[:1]).any():
        return False
    return bool((radii <= max(_PLAIN_RADIUS, _SLENDER * typical_length(figure))).all())
