"""The streams of particles, and how they are drawn."""

from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int64Array
from evolution.geometry import views
from evolution.geometry.form import Form
from evolution.geometry.lattices import centres
from evolution.geometry.views import Guide

_SCREEN_GAP = 6


class Stream(NamedTuple):
    """Particles that leave a flat screen and travel in one direction."""

    name: str
    direction: Int64Array  # (3,): a step of the lattice.
    across: FloatArray  # (2, 3): two unit vectors that lie in the screen.
    colour: str


WIND = Stream(
    "wind",
    direction=np.array([1, 0, 1]),
    across=np.array([[0.5**0.5, 0, -(0.5**0.5)], [0, 1, 0]]),
    colour=views.SKY,
)
FLIES = WIND._replace(name="flies")
SUN = Stream("sun", np.array([0, -1, 0]), np.array([[1.0, 0, 0], [0, 0, 1]]), views.ORANGE)


def stream_guides(form: Form, stream: Stream, is_hit: BoolArray) -> list[Guide]:
    """Return the part of the screen that faces the form, and the paths of particles that hit."""
    points = centres(form.lattice, form.cells)
    forward = stream.direction / np.linalg.norm(stream.direction)
    screen_origin = ((points @ forward).min() - _SCREEN_GAP) * forward
    on_screen = points @ stream.across.T  # (cells, 2)
    left, low = on_screen.min(axis=0) - 2
    right, high = on_screen.max(axis=0) + 2
    corners = np.array([[left, low], [right, low], [right, high], [left, high]])
    screen = views.outline(corners @ stream.across + screen_origin)
    starts = on_screen[is_hit] @ stream.across + screen_origin
    paths = np.stack([starts, points[is_hit]], axis=1)
    return [
        Guide(f"screen of {stream.name}", stream.colour, screen, width=2),
        Guide("", stream.colour + "70", paths, width=1),
    ]
