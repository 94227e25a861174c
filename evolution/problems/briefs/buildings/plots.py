"""Which bays a plot leaves to build on."""

import numpy as np

from evolution.arrays import BoolArray
from evolution.problems.briefs.buildings.model import Plot
from evolution.problems.briefs.grid import Grid
from evolution.problems.briefs.zones import TOLERANCE


def bays_on_plot(grid: Grid, plot: Plot) -> BoolArray:
    """Return, in plan (x, y), the bays whose whole square is on the plot and keeps its setback."""
    if not plot.outline and not plot.setback:
        return np.ones(grid.shape[:2], bool)
    import shapely

    wide, deep, _ = grid.cell
    slack = TOLERANCE * min(wide, deep)
    i, j = np.indices(grid.shape[:2])
    squares = shapely.box(
        i * wide + slack, j * deep + slack, (i + 1) * wide - slack, (j + 1) * deep - slack
    )
    ground = shapely.Polygon(plot.outline) if plot.outline else shapely.box(0, 0, *grid.size[:2])
    edge = ground.exterior
    shapely.prepare([ground, edge])
    is_too_near = shapely.dwithin(edge, squares, plot.setback)
    return np.asarray(shapely.covers(ground, squares) & ~is_too_near)
