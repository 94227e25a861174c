"""Tastes for scripted pickers. Each scores a form, and a higher score is liked more.

None of the held-out ones is among the model's features, or was used to choose its constants.
"""

from collections.abc import Callable

import numpy as np
from scipy import ndimage

from evolution.analysis.sketches import in_cells
from evolution.arrays import BoolArray, FloatArray
from evolution.geometry.figure import DrawnForm
from evolution.geometry.form import Form
from evolution.geometry.lattices import centres

HiddenTaste = Callable[[Form], float]

_PIXELS = 16
_UP, _ACROSS = np.meshgrid(*[np.linspace(-1, 1, _PIXELS)] * 2)


def _points(form: Form) -> FloatArray:
    return centres(form.lattice, in_cells(form).cells)


def _sides(form: Form) -> FloatArray:
    if isinstance(form, DrawnForm):
        low, high = form.figure.bounds()
        return high - low + 1
    return np.asarray(np.ptp(_points(form), axis=0) + 1)


def _front(form: Form) -> BoolArray:
    """The form from the front, scaled to fit a square picture, indexed by x and then y."""
    points = _points(form)[:, :2]
    side = np.ptp(points, axis=0).max() + 1
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    picture = np.zeros((_PIXELS, _PIXELS), bool)
    offsets = np.linspace(-0.49, 0.49, int(_PIXELS / side) + 2)
    for across in offsets:
        for up in offsets:
            pixels = ((points + np.array([across, up]) - middle) / side + 0.5) * _PIXELS
            picture[tuple(pixels.astype(int).T)] = True
    return picture


def _likeness(form: Form, target: BoolArray) -> float:
    picture = _front(form)
    return float((picture & target).sum() / (picture | target).sum())


def tall(form: Form) -> float:
    return float(_sides(form)[1])


def low_and_wide(form: Form) -> float:
    width, height, depth = _sides(form)
    return float(np.sqrt(width * depth) / height)


def just_so(form: Form) -> float:
    """Twenty units wide, thirty high and ten deep."""
    return float(-np.abs(np.log(_sides(form) / [20, 30, 10])).sum())


def pyramid(form: Form) -> float:
    return _likeness(form, abs(_ACROSS) <= (1 - _UP) / 2)


def mushroom(form: Form) -> float:
    return _likeness(form, (_UP > 0.2) | (abs(_ACROSS) < 0.2))


def cross(form: Form) -> float:
    return _likeness(form, (abs(_UP) < 0.35) | (abs(_ACROSS) < 0.25))


def half_full(form: Form) -> float:
    """From the front, it covers 30% of the picture's upper half, and 60% of its lower half."""
    lower, upper = (each.mean() for each in np.split(_front(form), 2, axis=1))
    return float(-np.hypot(upper - 0.3, lower - 0.6))


def tall_vee(form: Form) -> float:
    """Likeness to the letter V, and to a lesser degree height."""
    vee = abs(abs(_ACROSS) - (1 + _UP) * 0.4) < 0.3
    return _likeness(form, vee) + float(np.log(tall(form))) / 20


def diamond(form: Form) -> float:
    return _likeness(form, abs(_ACROSS) + abs(_UP) <= 1)


def windows(form: Form) -> float:
    """The area of the openings that its front view encloses."""
    picture = _front(form)
    return float((ndimage.binary_fill_holes(picture) & ~picture).sum())


def ragged(form: Form) -> float:
    """The length of its outline from the front."""
    picture = np.pad(_front(form), 1)
    return float(np.diff(picture, axis=0).sum() + np.diff(picture, axis=1).sum())


def leaning(form: Form) -> float:
    """How steadily it rises to the right."""
    across, up, _ = (_points(form) - _points(form).mean(axis=0)).T
    return float((across * up).mean() / np.sqrt((across.var() + 1) * (up.var() + 1)))


def arch(form: Form) -> float:
    return _likeness(form, (_UP > 0.4) | (abs(_ACROSS) > 0.5))


def waisted(form: Form) -> float:
    """How much fuller its top and bottom thirds both are than its middle, from the front."""
    bottom, middle, top = (each.mean() for each in np.array_split(_front(form), 3, axis=1))
    return float(min(bottom, top) - middle)


_NEAR_FEATURES = (tall, low_and_wide, just_so)
TUNING: tuple[HiddenTaste, ...] = (*_NEAR_FEATURES, pyramid, mushroom, cross, half_full, tall_vee)
HELD_OUT: tuple[HiddenTaste, ...] = (arch, waisted, diamond, windows, ragged, leaning)
