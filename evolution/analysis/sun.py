"""Where the sun is through one day, in solar time."""

import math
from typing import NamedTuple

import numpy as np

from evolution.arrays import FloatArray

_MINUTES_A_DAY = 24 * 60
# Spencer (1971): for each multiple of the day's angle, the factors of its cosine and its sine.
_DECLINATION_TERMS = (
    (0.006918, 0.0),
    (-0.399912, 0.070257),
    (-0.006758, 0.000907),
    (-0.002697, 0.00148),
)


class Suns(NamedTuple):
    """The sun at the middle of each step of the day in which it is up."""

    directions: FloatArray  # (suns, 3): unit vectors toward it, with Z up.
    hours: FloatArray  # (suns,): solar time.
    step_h: float


def declination(day: int) -> float:
    """Return the sun's declination in radians on a day of a year of 365, counted from 1."""
    angle = 2 * math.pi * (day - 1) / 365
    return sum(
        of_cosine * math.cos(multiple * angle) + of_sine * math.sin(multiple * angle)
        for multiple, (of_cosine, of_sine) in enumerate(_DECLINATION_TERMS)
    )


def directions_at(latitude: float, day: int, hours: FloatArray, north_deg: float = 0) -> FloatArray:
    """Return the direction of the sun, (hours, 3). North lies `north_deg` clockwise from +y."""
    tilt = declination(day)
    place = math.radians(latitude)
    hour_angles = np.radians(15 * (hours - 12))
    toward_noon = math.cos(tilt) * np.cos(hour_angles)
    east = -math.cos(tilt) * np.sin(hour_angles)
    north = math.cos(place) * math.sin(tilt) - math.sin(place) * toward_noon
    up = math.sin(place) * math.sin(tilt) + math.cos(place) * toward_noon

    turn = math.radians(north_deg)
    x = east * math.cos(turn) + north * math.sin(turn)
    y = north * math.cos(turn) - east * math.sin(turn)
    return np.column_stack([x, y, up])


def suns_of(latitude: float, day: int, step_min: float, north_deg: float) -> Suns:
    """Return a day's suns. There are none if it never rises."""
    hours = (np.arange(round(_MINUTES_A_DAY / step_min)) + 0.5) * step_min / 60
    directions = directions_at(latitude, day, hours, north_deg)
    is_up = directions[:, 2] > 1e-12
    return Suns(np.ascontiguousarray(directions[is_up]), hours[is_up], step_min / 60)
