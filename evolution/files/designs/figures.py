"""A plant, or any other figure, as the solid cells of a brief's grid."""

import numpy as np

from evolution.arrays import BoolArray
from evolution.files.workbooks import Reading
from evolution.geometry.figure import Figure
from evolution.geometry.figure_cells import EMPTY, painted_cells
from evolution.geometry.figure_placing import fitted, with_z_up
from evolution.numerals import counted
from evolution.problems.briefs.grid import Grid

RULE_EXTENSIONS = ("rules", "l", "ls")


def cells_from_figure(figure: Figure, grid: Grid) -> Reading[BoolArray]:
    """Return which cells a figure fills, when it stands in the site and is as large as fits."""
    placed, scale = fitted(with_z_up(figure), grid.size)
    solid = painted_cells(placed, grid.shape, np.array(grid.cell)) != EMPTY
    height = placed.bounds()[1][2]
    note = (
        "the figure is stood upright on the middle of the site's floor, as large as fits: a step is"
        f" {scale:.4g} {grid.unit}, and it is {height:.4g} {grid.unit} tall. It fills"
        f" {counted(solid.sum(), 'cell')}, and what is thinner than a cell is made one cell thick"
    )
    return Reading(solid, (note,))
