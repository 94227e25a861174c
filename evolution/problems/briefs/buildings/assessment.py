"""Measuring a design under a building's brief."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evolution.analysis.massing import measuring
from evolution.analysis.massing.site import (
    SIDES,
    Frame,
    Site,
    massing_on,
    rays_from_faces,
    rays_from_points,
    suns_facing,
)
from evolution.arrays import BoolArray, FloatArray, Int64Array
from evolution.problems.briefs.buildings.layout import layout_of, past_the_context
from evolution.problems.briefs.buildings.model import MEASURES, BuildingBrief
from evolution.problems.briefs.zones import TOLERANCE
from evolution.problems.measures import Measures, by_name

_FARTHEST_CONTEXT = 1_000  # In cells: no window's gap is searched farther for context.


class Analysis(NamedTuple):
    solid: BoolArray  # With the kept cells, and without avoided ones and those that do not stand.
    measures: Measures
    daylit: BoolArray  # Of the grid's shape.
    windows: BoolArray  # (4, *shape): toward +x, -x, +y and -y.
    point_hours: FloatArray  # (points,): of sun at each protected point.


def _centres(brief: BuildingBrief, axis: int, beyond: int = 0) -> FloatArray:
    """Return the cells' centres along an axis, with so many more at both ends."""
    places = np.arange(-beyond, brief.grid.shape[axis] + beyond) + 0.5
    return np.asarray(places * brief.grid.cell[axis])


def _clear_of_context(brief: BuildingBrief, gaps: Int64Array) -> BoolArray:
    """Return for each side of each cell whether no context lies in the gap in front of it."""
    slack = TOLERANCE * min(brief.grid.cell)
    clear = []
    for axis, gap in enumerate(np.minimum(gaps, _FARTHEST_CONTEXT).tolist()):
        xs, ys, zs = (_centres(brief, each, gap if each == axis else 0) for each in range(3))
        is_context = np.zeros((len(xs), len(ys), len(zs)), bool)
        for zone in brief.context:
            is_context |= zone.shape.contains(xs, ys, zs, slack)
        so_far = np.insert(is_context.cumsum(axis), 0, 0, axis)
        for first in (gap + 1, 0):
            starts = first + np.arange(brief.grid.shape[axis])
            clear.append(so_far.take(starts + gap, axis) == so_far.take(starts, axis))
    return np.array(clear)


def _faces_open_to_sun(brief: BuildingBrief) -> BoolArray:
    """Return which suns the context leaves each side of each cell."""
    suns = layout_of(brief).suns
    axes = (_centres(brief, axis) for axis in range(3))
    centres = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 3)
    is_open = np.empty((len(SIDES), len(centres), len(suns.hours)), bool)
    for own, side in zip(is_open, SIDES, strict=True):
        own[:] = past_the_context(brief, centres + side * brief.grid.cell / 2, suns)
    return is_open.reshape(len(SIDES), *brief.grid.shape, len(suns.hours))


def suns_for(brief: BuildingBrief, hours: float) -> int:
    """Return how many of the day's steps make so many hours."""
    return min(max(math.ceil(hours * 60 / brief.sun.step_min - TOLERANCE), 0), 10_000)


@lru_cache(maxsize=4)
def site_of(brief: BuildingBrief) -> Site:
    """Work out all that does not depend on the design."""
    layout = layout_of(brief)
    cell = np.array(brief.grid.cell, float)
    cell_m = brief.grid.cell_mm / 1000
    sides = brief.grid.shape[:2]
    gaps = np.ceil(brief.daylight.gap_m / cell_m[:2] - TOLERANCE).clip(1, 1e9).astype(np.int64)
    depths = np.floor(brief.daylight.depth_m / cell_m[:2] + TOLERANCE).clip(0, sides)
    gap_x, gap_y = np.minimum(gaps, sides).tolist()  # Beyond the site, there is no design to meet.
    frame = Frame.of(brief.grid.shape, (gap_x, gap_y))
    return Site(
        frame=frame,
        cell_m=cell_m,
        steps=np.array([1, -1, frame.row, -frame.row], np.int64),
        gaps=np.array([gap_x, gap_x, gap_y, gap_y], np.int64),
        depths=depths.astype(np.int64).repeat(2),
        clear_of_context=frame.flat(_clear_of_context(brief, gaps)),
        sun_hours=layout.suns.hours,
        step_h=float(layout.suns.step_h),
        facing_suns=suns_facing(layout.suns),
        window_suns=suns_for(brief, brief.daylight.sun_h),
        face_rays=rays_from_faces(frame, layout.suns, cell),
        face_is_open=_faces_open_to_sun(brief),
        point_rays=rays_from_points(frame, layout.suns, cell, layout.points),
        point_is_open=layout.open_to_sun,
    )


def analyse(brief: BuildingBrief, solid: BoolArray) -> Analysis:
    """Measure a design, which is an array of the grid's shape.

    Kept cells are added first. Avoided cells are removed, and so are those that do not stand.
    """
    layout = layout_of(brief)
    site = site_of(brief)
    massing = massing_on(site)
    site.frame.view(massing.solid)[...] = (solid & ~layout.avoided) | layout.kept
    values = np.empty(measuring.MEASURE_COUNT)
    point_hours = np.empty(len(layout.points))
    measuring.measure(site, massing, values, point_hours)
    return Analysis(
        solid=site.frame.view(massing.solid) > 0,
        measures=by_name((measure.name for measure in MEASURES), values),
        daylit=site.frame.view(massing.daylit) > 0,
        windows=site.frame.view(massing.windows) > 0,
        point_hours=point_hours,
    )


def facade_hours(brief: BuildingBrief, solid: BoolArray) -> FloatArray:
    """Return the hours of sun at each exposed side's middle, (4, *shape), and NaN elsewhere."""
    site = site_of(brief)
    hours = np.full((len(SIDES), *solid.shape), np.nan)
    measuring.fill_facade_hours(site, site.frame.flat(solid), hours)
    return hours
