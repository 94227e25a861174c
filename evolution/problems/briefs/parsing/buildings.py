"""Reading a brief of the kind `building`."""

from math import ceil, prod

import numpy as np

from evolution.errors import KeyPath
from evolution.problems.briefs.buildings.model import (
    MAX_POINTS,
    MEASURES,
    BuildingBrief,
    Daylight,
    Plot,
    Protected,
)
from evolution.problems.briefs.goals import Goal, Limit
from evolution.problems.briefs.grid import Grid, Vector
from evolution.problems.briefs.parsing import building_site, soundness
from evolution.problems.briefs.parsing.entries import Entry
from evolution.problems.briefs.parsing.goal_table import GOAL_KEYS, read_aims, read_limits
from evolution.problems.briefs.parsing.grids import GRID_KEYS, read_grid, read_mirror
from evolution.problems.briefs.parsing.open_sun import check_sun
from evolution.problems.briefs.parsing.parts import Parts
from evolution.problems.briefs.parsing.shapes import (
    FARTHEST,
    MAX_ZONES,
    read_box,
    read_polygon,
    read_zone,
    zone_tables,
)
from evolution.problems.briefs.parsing.sun_table import read_daylight, read_sun
from evolution.problems.briefs.zones import TOLERANCE, Zone

_TOP_KEYS = ("kind", "title", *GRID_KEYS, "outline", "setback", "origin", "lon_lat")
_ROLES = ("keep", "avoid", "context")
_TABLES = ("sun", "daylight", *_ROLES, "protect", "goal")
_MEASURES = [measure.name for measure in MEASURES]
_NEIGHBOUR_SUN = "neighbour_sun_h"
_STOREY_M = (2, 12)  # A storey outside this range is probably in another unit.
_FARTHEST_ORIGIN = 1e11  # Survey coordinates in millimetres reach ten digits.


def _read_mirror(entry: Entry) -> tuple[int, ...]:
    axes = read_mirror(entry)
    if 2 in axes:
        entry.expected('"x", "y" or both', "; a building stands on the ground, so not z")
    return tuple(axis for axis in axes if axis != 2)


def _read_plot(brief: Entry) -> Plot | None:
    outline = read_polygon(brief["outline"]) if brief["outline"].is_given else ()
    setback = brief["setback"].or_else(0).number(0, FARTHEST)
    return None if outline is None or setback is None else Plot(outline, setback)


def read_origin(entry: Entry) -> Vector:
    if not entry.is_given:
        return (0, 0, 0)
    count = 2 if isinstance(entry.value, list) and len(entry.value) == 2 else 3
    what = "the place of the grid's corner, as [x, y] or [x, y, z]"
    place = [*(entry.numbers(count, -_FARTHEST_ORIGIN, _FARTHEST_ORIGIN, what) or (0, 0)), 0]
    return (place[0], place[1], place[2])


def read_lon_lat(entry: Entry) -> tuple[float, float] | None:
    """Read where on Earth the site's own coordinates begin. Only files in degrees need it."""
    place = entry.numbers(2, -180, 180, "[longitude, latitude]") if entry.is_given else None
    if place and abs(place[1]) > 90:
        entry.expected("[longitude, latitude], with a latitude from -90 to 90")
        return None
    return (place[0], place[1]) if place else None


def _read_protected(table: Entry, usual_spacing: float) -> Protected | None:
    name = table["name"].name()
    box = read_box(table)
    spacing = table["spacing"].or_else(usual_spacing).number(1e-4, FARTHEST)
    if box is None or spacing is None:
        return None
    sides = np.subtract(box.high, box.low)
    if sides.all():
        table["box"].refuse(
            "expected a flat box, whose corners have the same x or y (windows) or the same z"
            " (a garden); got one of {:g} × {:g} × {:g}".format(*sides)
        )
        return None
    if box.low[2] < 0:
        table["box"].warn("reaches below the ground, which casts no shade")
    return Protected(name, box, spacing)


def _point_count(protected: Protected) -> int:
    sides = np.subtract(protected.box.high, protected.box.low)
    return prod(max(1, ceil(side / protected.spacing - TOLERANCE)) for side in sides)


def _read_protect(entry: Entry, grid: Grid | None) -> tuple[Protected, ...]:
    if entry.is_given and not isinstance(entry.value, list):
        entry.expected("a list of tables, each under [[protect]] with two brackets")
        return ()
    if len(entry.items()) > MAX_ZONES:
        entry.refuse(f"expected at most {MAX_ZONES} protected boxes; got {len(entry.items()):,}")
        return ()
    usual_spacing = min(grid.cell) if grid else FARTHEST
    tables = [
        each for each in entry.items() if each.is_table(("name", "box", "spacing"), _TOP_KEYS)
    ]
    read = [(table, each) for table in tables if (each := _read_protected(table, usual_spacing))]
    counts = [_point_count(protected) for _, protected in read]
    if sum(counts) > MAX_POINTS:
        densest, _ = read[counts.index(max(counts))]
        densest["spacing"].refuse(
            f"expected at most {MAX_POINTS:,} protected points in all; got {sum(counts):,},"
            f" of which {max(counts):,} are here; widen the spacing"
        )
    return tuple(protected for _, protected in read)


def _read_goal(goal: Entry, protects: bool) -> tuple[Goal, dict[Limit, Entry]]:
    """Return the goal, and the entry of each limit."""
    if not isinstance(goal.value, dict):
        goal.expected('a [goal] table, with a line such as maximise = "floor_area_m2"')
        return Goal((), ()), {}
    mistakes_before = len(goal.findings.mistakes)
    goal.is_table(GOAL_KEYS, _TOP_KEYS)
    aims = read_aims(goal, _MEASURES)
    limits = read_limits(goal, _MEASURES)
    is_whole = len(goal.findings.mistakes) == mistakes_before

    on_sun = [
        entry for wish, entry in (*aims.items(), *limits.items()) if wish[0] == _NEIGHBOUR_SUN
    ]
    for entry in [] if protects else on_sun:
        entry.refuse(f"{_NEIGHBOUR_SUN} needs windows or a garden to protect; add a [[protect]]")
    if is_whole and protects and not on_sun:
        goal.warn(f"nothing limits {_NEIGHBOUR_SUN}, so a design may shade all that is protected")
    if is_whole and len(aims) == 1 and not limits:
        goal.warn("there are no limits, so the best design will be the whole site or a single bay")
    return Goal(tuple(aims), tuple(limits)), limits


def _warn_of_scale(brief: Entry, grid: Grid, daylight: Daylight | None) -> None:
    wide, deep, high = grid.cell_mm / 1000
    if not _STOREY_M[0] <= high <= _STOREY_M[1]:
        brief["cell"].warn(f"a cell is one storey, and this one is {high:g} m high; check the unit")
    elif daylight and daylight.depth_m < min(wide, deep) * (1 - TOLERANCE):
        brief.findings.warn(("daylight", "depth_m"), "is less than a bay, so no bay can be daylit")


def read_building(brief: Entry) -> Parts:
    """Read as much of a building's brief as can be read."""
    findings = brief.findings
    brief.is_table((*_TOP_KEYS, *_TABLES))
    title = brief["title"].name()
    grid = read_grid(brief)
    mirror = _read_mirror(brief["mirror"])
    plot = _read_plot(brief)
    origin = read_origin(brief["origin"])
    read_lon_lat(brief["lon_lat"])
    sun = read_sun(brief["sun"], _TOP_KEYS)
    daylight = read_daylight(brief["daylight"], _TOP_KEYS)
    protect = _read_protect(brief["protect"], grid)
    goal, limits = _read_goal(brief["goal"], protects=brief["protect"].value not in (None, []))
    tables = zone_tables(brief, dict.fromkeys(_ROLES, ()), _TOP_KEYS)
    zones: dict[KeyPath, Zone] = {
        table.path: zone for role in _ROLES for table in tables[role] if (zone := read_zone(table))
    }
    if grid is None:
        return Parts()

    _warn_of_scale(brief, grid, daylight)
    context = {path: zone for path, zone in zones.items() if path[0] == "context"}
    own = {path: zone for path, zone in zones.items() if path not in context}
    selections = soundness.select(findings, grid, own)
    selections |= building_site.select_context(findings, grid, context)
    if plot is None:
        return Parts(grid=grid, selections=selections)

    site = building_site.Site(findings, grid, selections, mirror, plot)
    if site.check_ground():
        site.check_kept()
        site.check_limits(limits)
    if findings.mistakes or sun is None or daylight is None:
        return Parts(grid=grid, selections=selections, bays=site.bays)

    def zones_of(role: str) -> tuple[Zone, ...]:
        return tuple(zones[table.path] for table in tables[role])

    building = BuildingBrief(
        title=title,
        grid=grid,
        mirror=mirror,
        keep=zones_of("keep"),
        avoid=zones_of("avoid"),
        plot=plot,
        origin=origin,
        sun=sun,
        daylight=daylight,
        context=zones_of("context"),
        protect=protect,
        goal=goal,
    )
    return Parts(building, grid, selections, site.bays, check_sun(findings, building, limits))
