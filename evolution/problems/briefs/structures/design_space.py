"""Where a brief lets evolved designs be, once its mirrors are taken into account."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evolution.analysis.elasticity.brick import CORNERS
from evolution.analysis.elasticity.solver import cell_mass_kg
from evolution.analysis.remodelling import Room, room_of
from evolution.analysis.struts import mirrored, nearest_cells
from evolution.arrays import BoolArray, FloatArray, Int64Array
from evolution.encodings.skeleton.settings import Anchors
from evolution.problems.briefs.structures.layout import layout_of
from evolution.problems.briefs.structures.model import StructureBrief

_MOST_FILL = 0.35  # Of the free cells: how far sizes are spread if no limit bounds them.


class DesignSpace(NamedTuple):
    kept: BoolArray
    allowed: BoolArray
    anchored: BoolArray  # The allowed cells that have a held corner.
    kept_cells: int
    least_cells: int  # By the limits on cells and mass.
    most_cells: int


def cells_at(corners: BoolArray) -> BoolArray:
    """Return for each cell whether any of its corners is true."""
    wide, deep, high = (side - 1 for side in corners.shape)
    cells = np.zeros((wide, deep, high), bool)
    for i, j, k in CORNERS.tolist():
        cells |= corners[i : i + wide, j : j + deep, k : k + high]
    return cells


def _cell_limits(brief: StructureBrief, least: int, most: int) -> tuple[int, int]:
    """Narrow a range of cell counts to those that keep the limits on cells and mass."""
    units = {"cells": 1.0, "mass_kg": cell_mass_kg(brief.material, brief.grid.cell_mm)}
    for limit in brief.goal.limits:
        if limit.measure not in units:
            continue
        unit = units[limit.measure]
        count = round(min(max(limit.value / unit, 0), brief.grid.count + 1))
        if limit.is_upper:
            most = min(most, count if limit.is_met(count * unit) else count - 1)
        else:
            least = max(least, count if limit.is_met(count * unit) else count + 1)
    return least, max(most, least)


@lru_cache(maxsize=8)
def space_of(brief: StructureBrief) -> DesignSpace:
    layout = layout_of(brief)
    kept = mirrored(layout.kept, brief.mirror)
    allowed = kept | ~mirrored(layout.avoided, brief.mirror)
    anchored = cells_at(layout.held)
    kept_cells = int(kept.sum())
    limits = _cell_limits(brief, kept_cells, int(allowed.sum()))
    anchored = mirrored(anchored & allowed, brief.mirror)
    return DesignSpace(kept, allowed, anchored, kept_cells, *limits)


@lru_cache(maxsize=8)
def working_room(brief: StructureBrief) -> tuple[Room, Int64Array]:
    """Return the room in which designs adapt, and the nearest allowed cell to each cell."""
    space = space_of(brief)
    room = room_of(space.allowed, space.kept, space.anchored, brief.mirror)
    return room, nearest_cells(space.allowed)


def _in_percent(cells: BoolArray) -> FloatArray:
    return np.asarray((np.argwhere(cells) + 0.5) * 100 / cells.shape)


@lru_cache(maxsize=8)
def anchors_of(brief: StructureBrief) -> Anchors:
    space = space_of(brief)
    kept = space.kept_cells
    free = int(space.allowed.sum()) - kept
    most = space.most_cells
    if most == kept + free:
        most = max(kept + math.ceil(_MOST_FILL * free), space.least_cells)
    return Anchors(
        loads=_in_percent(space.kept),
        supports=_in_percent(space.anchored if space.anchored.any() else space.allowed),
        room=_in_percent(space.allowed),
        mirror=brief.mirror,
        cell_range=(min(max(space.least_cells, kept + max(brief.grid.shape)), most), most),
    )
