"""What a problem shows of a design: cells in colours, and lines among them.

A view is only data, so the browser and the picture writer can draw any problem's.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from evolution.arrays import FloatArray, IntArray
from evolution.geometry.form import CELL_COLUMNS, Form
from evolution.geometry.lattices import LatticeName

# Besides the clay of walls, Okabe and Ito's palette, which stays distinct to colour-blind eyes.
CLAY, PALE, LINE = "#f0cfa4", "#dcd9d0", "#8a877f"
ORANGE, SKY, GREEN, YELLOW = "#e69f00", "#56b4e9", "#009e73", "#f0e442"
BLUE, RED, PINK = "#0072b2", "#d55e00", "#cc79a7"


# Cells whose first three columns are x, y and z, and a swatch index for each or one for all.
Layer = tuple[IntArray, IntArray | int]


class Swatch(NamedTuple):
    """How some cells are drawn. One with no label is left out of the legend."""

    label: str
    colour: str
    size: float = 1
    is_scale: bool = False  # Part of a scale, which the legend shows whether it is used or not.


class Guide(NamedTuple):
    """Lines in the space where the cells' centres lie."""

    label: str
    colour: str
    segments: FloatArray  # (segments, 2, 3)
    width: float = 1.5  # In pixels.
    framed: bool = True  # Whether the camera keeps it in sight.


class Node(NamedTuple):
    label: str
    cells: int
    depth: int | None
    swatch: int | None


class Graph(NamedTuple):
    """A justified graph, whose node 0 is the outside."""

    nodes: list[Node]
    links: list[tuple[int, int]]


class Dial(NamedTuple):
    """A slider for one setting. The view is made again with it changed among `settings`."""

    setting: str
    label: str
    least: int
    most: int
    settings: dict[str, Any]


@dataclass(frozen=True, eq=False)
class View:
    name: str
    title: str
    form: Form
    paint: IntArray  # (cells,): each cell's index in `swatches`.
    swatches: Sequence[Swatch]
    guides: Sequence[Guide] = ()
    graph: Graph | None = None
    dials: Sequence[Dial] = ()
    seen_from: tuple[float, float] | None = None  # Azimuth and elevation, in degrees.
    drawing: str | None = None  # An SVG document, which pages show in place of the cells.


def blend(start: IntArray, end: IntArray, share: float) -> str:
    """Return, as #rrggbb, the colour that lies a share of the way between two RGB colours."""
    channels = start + share * (end - start)
    return "#" + bytes(channels.astype(np.uint8)).hex()


def form_at(lattice: LatticeName, points: IntArray) -> Form:
    """Return a form whose cells are these points, of shape (cells, 2 or 3)."""
    cells = np.zeros((len(points), CELL_COLUMNS), np.int32)
    cells[:, : points.shape[1]] = points
    return Form(lattice, cells)


def layered(lattice: LatticeName, layers: Sequence[Layer]) -> tuple[Form, IntArray]:
    """Join layers into one form, and return it with each cell's swatch index."""
    points = np.concatenate([cells[:, :3] for cells, _ in layers])
    paints = np.concatenate([np.broadcast_to(paint, len(cells)) for cells, paint in layers])
    return form_at(lattice, points), paints


def outline(corners: FloatArray) -> FloatArray:
    """Return the segments of a closed loop through the corners: (corners, 2, dimensions)."""
    return np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)


def box_edges(low: Sequence[float] | FloatArray, high: Sequence[float] | FloatArray) -> FloatArray:
    """Return a box's edges, of shape (edges, 2, 3): twelve, or four if the box is flat."""
    corners = sorted(set(product(*zip(low, high, strict=True))))
    pairs = product(corners, repeat=2)
    return np.array([(a, b) for a, b in pairs if a < b and np.not_equal(a, b).sum() == 1], float)
