"""Widths that suit a form's size, for systems whose own numbers would make it a blot."""

import math
from typing import NamedTuple

import numpy as np

from evolution.geometry.figure import RADIUS
from evolution.rules.continuous.growth import Caps, grow_system
from evolution.rules.continuous.syntax import System

_TRIAL_CAPS = Caps(max_segments=5_000, max_symbols=50_000)
_FEWEST_SEGMENTS = 10
_STOUTEST = 0.25  # A line's width as a share of a segment's length.
_USUAL = 0.1  # The same share, for a plain step.


class Widths(NamedTuple):
    unit: float = 1  # Multiplies the widths that symbols set.
    first: float | None = None  # Replaces the default width.


def _power_of_ten_below(value: float) -> float:
    return float(10 ** math.floor(math.log10(value)))


def suitable_widths(system: System) -> Widths:
    """Return the widths for a system, judged by a small growth of it.

    Books give widths in pixels and lengths in any unit. Widths are scaled only if a line would be
    wider than the whole form. A system that gives lengths but no widths gets lines to match them.
    """
    modules = list(system.modules())
    sets_widths = any(module.name == "set_width" for module in modules)
    sets_lengths = any(each.arguments and each.name in ("F", "forward") for each in modules)
    if not (sets_widths or sets_lengths):
        return Widths()
    segments = grow_system(system, _TRIAL_CAPS).figure.segments
    lengths = np.linalg.norm(segments[:, 3:6] - segments[:, :3], axis=1)
    drawn = lengths[lengths > 1e-9]
    if len(drawn) < _FEWEST_SEGMENTS:
        return Widths()
    if not sets_widths:
        return Widths(first=float(f"{_USUAL * np.median(drawn):.1g}"))
    widest = 2 * segments[:, RADIUS].max()
    extent = np.ptp(segments[:, :6].reshape(-1, 3), axis=0).max()
    if widest <= extent:
        return Widths()
    return Widths(unit=_power_of_ten_below(_STOUTEST * drawn.max() / widest))
