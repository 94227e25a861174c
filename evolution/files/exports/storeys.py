"""A building as CAD and BIM programs want it: each storey's floors, and the site's lines.

Lengths are in metres from the grid's corner.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray, FloatArray
from evolution.geometry.outlines import outlines_of
from evolution.geometry.voxels import form_of_solid
from evolution.problems.briefs.buildings.model import BuildingBrief
from evolution.problems.briefs.grid import MILLIMETRES
from evolution.problems.briefs.zones import Box, Mesh, Prism

_PLAN = np.array([[1, 0, 0], [0, 0, -1]]).T  # A brief's x and y in a form, where Y is up.

# The outline, anticlockwise, and then the courts, clockwise. Each has shape (corners, 2).
Floor = list[FloatArray]


class Storey(NamedTuple):
    name: str
    elevation: float
    height: float
    area: float
    floors: list[Floor]  # They do not overlap, and no two loops of one touch.


class Drawing(NamedTuple):
    """Something around the building, as lines that enclose no volume."""

    name: str
    polylines: list[FloatArray]  # Each of shape (points, 3).


def _metres_in_unit(brief: BuildingBrief) -> float:
    return MILLIMETRES[brief.grid.unit] / 1000


def origin_m(brief: BuildingBrief) -> FloatArray:
    """Return where the grid's corner lies in the site's own coordinates."""
    return np.asarray(np.multiply(brief.origin, _metres_in_unit(brief)))


def north_of(brief: BuildingBrief) -> tuple[float, float]:
    """Return the direction of true north in plan."""
    angle = np.radians(brief.sun.north_deg)
    return float(np.sin(angle)), float(np.cos(angle))


def _pieces(plan: BoolArray) -> Iterator[BoolArray]:
    """Yield the pieces of a plan. One that touches itself at a corner is cut in two there."""
    from scipy.ndimage import label

    waiting = [plan]
    while waiting:
        labels, count = label(waiting.pop())
        for number in range(1, count + 1):
            piece = labels == number
            changes = piece[:-1] != piece[1:]
            is_pinched = changes[:, :-1] & changes[:, 1:] & (piece[1:, :-1] != piece[1:, 1:])
            pinches = np.nonzero(is_pinched)[0]
            if len(pinches):
                is_before = np.arange(len(piece))[:, None] <= pinches[len(pinches) // 2]
                waiting += [piece & is_before, piece & ~is_before]
            else:
                yield piece


def _floor(piece: BoolArray, sides: FloatArray) -> Floor:
    points, lengths = outlines_of(form_of_solid(piece[:, :, None]), _PLAN)
    loops = np.split((points + 0.5) * sides, lengths.cumsum()[:-1])
    return sorted(loops, key=lambda loop: loop[:, 0].min())


def storeys_of(brief: BuildingBrief, solid: BoolArray) -> list[Storey]:
    """Return the storeys that have cells, from the ground up."""
    cell = brief.grid.cell_mm / 1000
    return [
        Storey(
            name=f"Storey {level + 1}",
            elevation=float(level * cell[2]),
            height=float(cell[2]),
            area=float(solid[:, :, level].sum() * cell[0] * cell[1]),
            floors=[_floor(piece, cell[:2]) for piece in _pieces(solid[:, :, level])],
        )
        for level in np.flatnonzero(solid.any(axis=(0, 1)))
    ]


def ring(loop: FloatArray, height: float) -> FloatArray:
    """Return a loop in plan as a polyline at a height, which ends where it begins."""
    return np.column_stack([np.r_[loop, loop[:1]], np.full(len(loop) + 1, height)])


def _rectangle(box: Box) -> FloatArray:
    left, front, _ = box.low
    right, back, _ = box.high
    return np.array([[left, front], [right, front], [right, back], [left, back]], float)


def _edges(shape: object) -> list[FloatArray]:
    """Return the edges of a box or a prism, or those of the box around a mesh."""
    if isinstance(shape, Mesh):
        shape = Box(*shape.bounds())
    if isinstance(shape, Box):
        shape = Prism(tuple(map(tuple, _rectangle(shape))), shape.low[2], shape.high[2])
    assert isinstance(shape, Prism)
    bottom = ring(np.array(shape.polygon), shape.low)
    top = ring(np.array(shape.polygon), shape.high)
    if shape.low == shape.high:
        return [bottom]
    return [bottom, top, *np.stack([bottom, top], axis=1)[:-1]]


def site_outline(brief: BuildingBrief) -> Drawing:
    whole_grid = _rectangle(Box((0, 0, 0), tuple(brief.grid.size)))
    loop = np.array(brief.plot.outline) if brief.plot.outline else whole_grid
    return Drawing("Site outline", [ring(loop, 0) * _metres_in_unit(brief)])


def neighbours_of(brief: BuildingBrief) -> list[Drawing]:
    scale = _metres_in_unit(brief)
    return [
        Drawing(zone.name or f"Neighbour {number}", [line * scale for line in _edges(zone.shape)])
        for number, zone in enumerate(brief.context, 1)
    ]


def printable(text: str) -> str:
    """Return a user's text with a space for each control character, which may end a C string."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
