"""A structure's brief on its grid: which cells are kept, avoided, held and loaded."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evolution.analysis.elasticity.solver import Solver
from evolution.arrays import BoolArray, FloatArray
from evolution.problems.briefs.structures.model import StructureBrief

_BRIEFS_KEPT = 4  # The largest layout takes about 40 MB, and so does its solver.


class Layout(NamedTuple):
    kept: BoolArray  # Of the grid's shape. It includes the loaded cells.
    avoided: BoolArray  # Never a kept cell.
    held: BoolArray  # For each corner of the grid.
    forces: FloatArray  # (cases, *shape, 3): newtons on each cell.


@lru_cache(maxsize=_BRIEFS_KEPT)
def layout_of(brief: StructureBrief) -> Layout:
    grid = brief.grid
    cases = brief.cases
    kept = np.zeros(grid.shape, bool)
    forces = np.zeros((len(cases), *grid.shape, 3))
    for zone in brief.keep:
        kept |= zone.cells(grid)
    for load in brief.loads:
        loaded = load.zone.cells(grid)
        kept |= loaded
        forces[cases.index(load.case), loaded] += np.divide(load.force_n, loaded.sum())

    avoided = np.zeros(grid.shape, bool)
    for zone in brief.avoid:
        avoided |= zone.cells(grid)

    held = np.zeros([side + 1 for side in grid.shape], bool)
    held[:, :, 0] = brief.free_standing
    for zone in brief.supports:
        held |= zone.corners(grid)
    return Layout(kept, avoided & ~kept, held, forces)


@lru_cache(maxsize=_BRIEFS_KEPT)
def solver_of(brief: StructureBrief, mirror: tuple[int, ...] = ()) -> Solver:
    """Return the solver for a brief's designs, or for those that are symmetric about `mirror`."""
    layout = layout_of(brief)
    return Solver(brief.material, brief.grid.cell_mm, layout.held, layout.forces, mirror)
