"""A building's brief on its grid: where it may stand, the day's suns, and the protected points."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evolution.analysis import shade
from evolution.analysis.sun import Suns, suns_of
from evolution.arrays import BoolArray, FloatArray, Int64Array
from evolution.problems.briefs.buildings.model import BuildingBrief, Protected
from evolution.problems.briefs.buildings.plots import bays_on_plot
from evolution.problems.briefs.zones import TOLERANCE, Mesh, Prism


class Layout(NamedTuple):
    kept: BoolArray  # Of the grid's shape.
    avoided: BoolArray  # With the context, and all that is off the plot. Never a kept cell.
    suns: Suns
    points: FloatArray  # (points, 3): the protected ones, in the brief's unit.
    owners: Int64Array  # (points,): positions in the brief's `protect`.
    open_to_sun: BoolArray  # (points, suns): whether the context alone leaves a point that sun.


def points_of(protected: Protected) -> FloatArray:
    """Return the middles of a flat box's tiles, of shape (points, 3)."""
    middles = []
    for low, high in zip(protected.box.low, protected.box.high, strict=True):
        tiles = max(int(np.ceil((high - low) / protected.spacing - TOLERANCE)), 1)
        middles.append(low + (np.arange(tiles) + 0.5) * (high - low) / tiles)
    return np.stack(np.meshgrid(*middles, indexing="ij"), axis=-1).reshape(-1, 3)


def past_the_context(brief: BuildingBrief, points: FloatArray, suns: Suns) -> BoolArray:
    """Return which rays from points, (n, 3), the context lets through, of shape (n, suns)."""
    is_open = np.ones((len(points), len(suns.hours)), bool)
    for zone in brief.context:
        shape = zone.shape
        box = np.array(shape.bounds(), float)
        if isinstance(shape, Mesh):
            shade.shade_by_mesh(points, suns.directions, shape.vertices[shape.triangles], is_open)
        elif isinstance(shape, Prism):
            polygon = np.array(shape.polygon, float)
            shade.shade_by_prism(points, suns.directions, polygon, box, is_open)
        else:
            shade.shade_by_box(points, suns.directions, box, is_open)
    return is_open


@lru_cache(maxsize=8)
def layout_of(brief: BuildingBrief) -> Layout:
    grid = brief.grid
    kept = np.zeros(grid.shape, bool)
    for zone in brief.keep:
        kept |= zone.cells(grid)
    avoided = np.zeros(grid.shape, bool)
    avoided[~bays_on_plot(grid, brief.plot)] = True
    for zone in (*brief.avoid, *brief.context):
        avoided |= zone.cells(grid)

    suns = suns_of(*brief.sun)
    groups = [points_of(protected) for protected in brief.protect]
    points = np.concatenate([np.empty((0, 3)), *groups])
    owners = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    return Layout(
        kept, avoided & ~kept, suns, points, owners, past_the_context(brief, points, suns)
    )
