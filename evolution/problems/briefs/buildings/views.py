"""How a building is drawn: Y is up, the grid's corner is at 0, and a cell's least side is 1."""

import math

import numpy as np

from evolution.analysis.sun import directions_at
from evolution.arrays import BoolArray, FloatArray, IntArray
from evolution.geometry import views
from evolution.geometry.form import Form
from evolution.geometry.views import Guide, Swatch, View
from evolution.geometry.voxels import turned
from evolution.problems.briefs.buildings.layout import layout_of
from evolution.problems.briefs.buildings.model import BuildingBrief
from evolution.problems.briefs.buildings.plots import bays_on_plot
from evolution.problems.briefs.grid import Grid

_SWATCHES = (
    Swatch("evolved", views.CLAY),
    Swatch("kept", views.PALE),
    Swatch("", "#bd9d74"),
    Swatch("may be built on", "#ebe7dc"),
    Swatch("", "#d3d1ca"),
)
_EVOLVED, _KEPT, _FLOOR, _PLOT, _GROUND = range(len(_SWATCHES))
_OUTLINE_COLOUR = "#7a5c3a"
_CLEAR = "#00000000"
_FLOOR_THICKNESS = 0.16  # Of a storey.
_GROUND_THICKNESS = 0.3
_OUTLINE_LIFT = 0.06  # Above the ground, which would hide half of the line.
_AZIMUTHS = (30, 60, 120, 150, 210, 240, 300, 330)  # Those from which two façades are seen.
_ELEVATION = 35


def drawn_points(grid: Grid, points: FloatArray) -> FloatArray:
    """Return points of the brief, (..., 3) in its unit, in the space where designs are drawn."""
    return turned(points / min(grid.cell))


def drawn_outline(grid: Grid, corners: FloatArray) -> FloatArray:
    """Return corners in plan, (corners, 2), as the x and z at which they are drawn."""
    return np.asarray(corners * (1, -1) / min(grid.cell))


def plot_outline(brief: BuildingBrief) -> FloatArray:
    """Return the x and z at which the site's corners are drawn."""
    wide, deep, _ = brief.grid.size
    corners = brief.plot.outline or ((0, 0), (wide, 0), (wide, deep), (0, deep))
    return drawn_outline(brief.grid, np.array(corners, float))


def sunny_side(brief: BuildingBrief) -> tuple[float, float]:
    """Return the azimuth and elevation of a view from the side on which the sun is at noon."""
    sun = brief.sun
    [(x, y, _)] = directions_at(sun.latitude, sun.day, np.array([12.0]), sun.north_deg)
    wanted = math.degrees(math.atan2(x, -y)) + 1  # Of two that are as near, the one to the right.
    return max(_AZIMUTHS, key=lambda each: math.cos(math.radians(each - wanted))), _ELEVATION


def _form(grid: Grid, voxels: IntArray, levels: FloatArray) -> Form:
    """Return cells [i, j, layer] in their own order, with their layers cut at drawn levels."""
    wide, deep = (
        np.arange(grid.shape[axis] + 1) * grid.cell[axis] / min(grid.cell) for axis in (0, 1)
    )
    i, j, layer = voxels.T
    cells = views.form_at("cubic", np.column_stack([i, layer, grid.shape[1] - 1 - j])).cells
    return Form("cubic", cells, cuts=(wide, levels, -deep[::-1]))


def _floor_levels(grid: Grid) -> FloatArray:
    """Return the height at which each floor is drawn, and last the top of the grid."""
    return np.arange(grid.shape[2] + 1) * grid.cell[2] / min(grid.cell)


def bays_view(brief: BuildingBrief, solid: BoolArray) -> View:
    """Return a design with one cell for each bay, in the order of `np.argwhere`."""
    form = _form(brief.grid, np.argwhere(solid), _floor_levels(brief.grid))
    paint = layout_of(brief).kept[solid].astype(np.int64)
    return View("bays", "Bays", form, paint, _SWATCHES, seen_from=sunny_side(brief))


def massing_view(brief: BuildingBrief, solid: BoolArray) -> View:
    """Return a design on its ground, with a line at each floor and the site's outline.

    The ground and the floors are thin layers of cells, so that pictures show them too.
    """
    grid = brief.grid
    floors = _floor_levels(grid)
    layers = np.column_stack([floors[:-1], floors[:-1] + _FLOOR_THICKNESS * floors[1]])
    levels = np.array([-_GROUND_THICKNESS, *layers.ravel(), floors[-1]])

    paint = np.empty((*grid.shape[:2], len(levels) - 1), np.int64)
    paint[..., 0] = np.where(bays_on_plot(grid, brief.plot), _PLOT, _GROUND)
    paint[..., 1::2] = _FLOOR
    paint[..., 2::2] = np.where(layout_of(brief).kept, _KEPT, _EVOLVED)
    is_drawn = np.ones(paint.shape, bool)
    is_drawn[..., 1:] = solid.repeat(2, axis=2)

    corners = np.insert(plot_outline(brief), 1, _OUTLINE_LIFT, axis=1)
    # Framing the grid's whole height puts all designs of a brief at one scale.
    height = np.array([[(0, 0, 0), (0, floors[-1], 0)]])
    guides = [Guide("site", _OUTLINE_COLOUR, views.outline(corners), 1), Guide("", _CLEAR, height)]
    form = _form(grid, np.argwhere(is_drawn), levels)
    return View(
        "building",
        "Building",
        form,
        paint[is_drawn],
        _SWATCHES,
        guides,
        seen_from=sunny_side(brief),
    )
