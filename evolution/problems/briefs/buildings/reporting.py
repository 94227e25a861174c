"""A building's surroundings, sun, daylight, storeys and limits, made ready to show."""

from datetime import date, timedelta

import numpy as np

from evolution.analysis.massing.site import SIDES
from evolution.analysis.sun import directions_at
from evolution.arrays import BoolArray, FloatArray
from evolution.geometry.voxels import turned
from evolution.problems.briefs.buildings import views
from evolution.problems.briefs.buildings.assessment import Analysis, analyse, facade_hours, suns_for
from evolution.problems.briefs.buildings.layout import layout_of
from evolution.problems.briefs.buildings.model import MEASURES, BuildingBrief, Sun
from evolution.problems.briefs.grid import Grid
from evolution.problems.briefs.limit_checks import limit_checks
from evolution.problems.briefs.zones import Mesh, Prism
from evolution.problems.reports import (
    Extrusion,
    Patches,
    ProtectedSun,
    Storey,
    SunlightReport,
    SunPath,
    Surroundings,
)

_CAVEATS = (
    "Structure, access and escape, and planning rules are not checked.",
    "Sun is the direct sun of one clear day: cloud, diffuse light and other days are left out.",
    "Daylight is a rule of depth behind a window, not a simulation.",
)
_SHOWN_STEP_MIN = 5
_NEW_YEAR = date(2001, 1, 1)  # Of any year of 365 days.


def sunlight_report(brief: BuildingBrief, solid: BoolArray) -> SunlightReport:
    """Analyse a design, given as an array of the grid's shape, and describe it for the pages."""
    analysis = analyse(brief, solid)
    hours = facade_hours(brief, analysis.solid)
    suns = layout_of(brief).suns
    return SunlightReport(
        view=views.bays_view(brief, analysis.solid),
        unit_m=float(brief.grid.cell_mm.min()) / 1000,
        daylit=analysis.daylit[analysis.solid],
        windows=analysis.windows[:, analysis.solid].T,
        surroundings=_surroundings(brief),
        sun=_sun_path(brief),
        day_h=len(suns.hours) * suns.step_h,
        facades=_facades(brief.grid, hours),
        protected_points=_protected_points(brief, analysis.point_hours),
        protected=_protected_places(brief, analysis.point_hours),
        storeys=_storeys(brief, analysis, hours),
        limits=limit_checks(brief.goal, MEASURES, analysis.measures),
        caveats=_CAVEATS,
    )


def _surroundings(brief: BuildingBrief) -> Surroundings:
    grid = brief.grid
    extrusions = []
    triangles = [np.empty((0, 3, 3))]
    for zone in brief.context:
        shape = zone.shape
        if isinstance(shape, Mesh):
            triangles.append(views.drawn_points(grid, shape.vertices[shape.triangles]))
            continue
        (west, south, low), (east, north, high) = shape.bounds()
        rectangle = ((west, south), (east, south), (east, north), (west, north))
        corners = np.array(shape.polygon if isinstance(shape, Prism) else rectangle, float)
        outline = views.drawn_outline(grid, corners)
        extrusions.append(Extrusion(outline, low / min(grid.cell), high / min(grid.cell)))
    outline = views.plot_outline(brief)
    return Surroundings(outline, brief.sun.north_deg, extrusions, np.concatenate(triangles))


def _day_in_words(sun: Sun) -> str:
    day = _NEW_YEAR + timedelta(sun.day - 1)
    hemisphere = "S" if sun.latitude < 0 else "N"
    place = f"{abs(sun.latitude):.4g}° {hemisphere}" if sun.latitude else "the equator"
    return f"{day.day} {day:%B} at {place}"


def _sun_path(brief: BuildingBrief) -> SunPath:
    sun = brief.sun
    hours = np.arange(0, 24 * 60 + 1, _SHOWN_STEP_MIN) / 60
    directions = directions_at(sun.latitude, sun.day, hours, sun.north_deg)
    is_up = directions[:, 2] > 0
    return SunPath(_day_in_words(sun), hours[is_up], turned(directions[is_up]))


def _patches(grid: Grid, middles: FloatArray, sides: FloatArray, hours: FloatArray) -> Patches:
    return Patches(views.drawn_points(grid, middles), abs(views.drawn_points(grid, sides)), hours)


def _facades(grid: Grid, hours: FloatArray) -> Patches:
    """Return a patch for each exposed side. `hours` is (4, *shape), with NaN at the others."""
    is_exposed = ~np.isnan(hours)
    faces = np.argwhere(is_exposed)
    outward = SIDES[faces[:, 0]]
    middles = (faces[:, 1:] + 0.5 + outward / 2) * grid.cell
    return _patches(grid, middles, (1.0 - abs(outward)) * grid.cell, hours[is_exposed])


def _protected_points(brief: BuildingBrief, hours: FloatArray) -> Patches:
    """Return the tile of each protected point."""
    layout = layout_of(brief)
    sides = np.empty(layout.points.shape)
    for owner, protected in enumerate(brief.protect):
        is_own = layout.owners == owner
        sides[is_own] = 2 * (layout.points[is_own].min(axis=0) - protected.box.low)
    return _patches(brief.grid, layout.points, sides, hours)


def _protected_places(brief: BuildingBrief, hours: FloatArray) -> list[ProtectedSun]:
    layout = layout_of(brief)
    unbuilt = layout.open_to_sun.sum(axis=1) * layout.suns.step_h
    places = []
    for owner, protected in enumerate(brief.protect):
        is_own = layout.owners == owner
        places.append(ProtectedSun(protected.name, hours[is_own].min(), unbuilt[is_own].min()))
    return places


def _storeys(brief: BuildingBrief, analysis: Analysis, hours: FloatArray) -> list[Storey]:
    wide_m, deep_m, high_m = brief.grid.cell_mm / 1000
    suns = np.round(hours / layout_of(brief).suns.step_h)
    is_sunlit = analysis.windows & (suns >= suns_for(brief, brief.daylight.sun_h))
    return [
        Storey(
            level_m=storey * high_m,
            floor_area_m2=analysis.solid[..., storey].sum() * wide_m * deep_m,
            daylit_area_m2=analysis.daylit[..., storey].sum() * wide_m * deep_m,
            windows=int(analysis.windows[..., storey].sum()),
            sunlit_windows=int(is_sunlit[..., storey].sum()),
        )
        for storey in range(np.argwhere(analysis.solid)[:, 2].max(initial=-1) + 1)
    ]
