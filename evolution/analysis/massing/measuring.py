"""Kernels that measure a building. Most are plain passes over whole grids, which vectorise."""

import math

import numpy as np

from evolution.analysis.massing.site import Frame, Massing, Site
from evolution.arrays import FloatArray, UInt8Array
from evolution.kernels import helper, inlined, kernel

(
    CELLS,
    FLOOR_AREA,
    HEIGHT,
    FOOTPRINT,
    OVERHANG,
    ENVELOPE_RATIO,
    CORNERS,
    DAYLIT_SHARE,
    SUNLIT_SHARE,
    NEIGHBOUR_SUN,
) = range(10)
MEASURE_COUNT = 10


@inlined
def _total(cells: UInt8Array) -> int:
    total = np.int32(0)
    for cell in range(len(cells)):
        total = np.int32(total + cells[cell])
    return int(total)


@inlined
def _count_without(cells: UInt8Array, others: UInt8Array) -> int:
    """Count the places that are set in `cells` and not in `others`, which may be longer."""
    total = np.int32(0)
    for cell in range(len(cells)):
        total = np.int32(total + (cells[cell] > others[cell]))
    return int(total)


@helper
def storeys_of(frame: Frame, solid: UInt8Array) -> int:
    storeys = frame.high
    while storeys and not _total(solid[storeys * frame.storey : (storeys + 1) * frame.storey]):
        storeys -= 1
    return storeys


@helper
def _drop_what_does_not_stand(site: Site, massing: Massing) -> float:
    """Empty the cells with no path sideways and down to the ground, and return the overhang."""
    storey = site.frame.storey
    solid, detours = massing.solid, massing.detours
    if not _count_without(solid[2 * storey :], solid[storey:]):
        return 0.0

    overhang = 0.0
    for cell in range(storey):
        detours[cell] = 0.0
    for first in range(storey, (site.frame.high + 1) * storey, storey):
        for cell in range(first, first + storey):
            detours[cell] = detours[cell - storey] if solid[cell] else math.inf
        has_changed = True
        while has_changed:
            has_changed = False
            for cell in range(first, first + storey):
                if solid[cell] and detours[cell]:
                    for side in range(4):
                        beside = cell + site.steps[side]
                        by_side = detours[beside] + site.cell_m[side // 2]
                        if solid[beside] and by_side < detours[cell]:
                            detours[cell] = by_side
                            has_changed = True
        for cell in range(first, first + storey):
            if detours[cell] == math.inf:
                solid[cell] = 0
            else:
                overhang = max(overhang, detours[cell])
    return overhang


@helper
def _mark_covered(frame: Frame, massing: Massing) -> None:
    """Mark what lies under the design. The empty storey below the ground gets its footprint."""
    for first in range(frame.high * frame.storey, -1, -frame.storey):
        own = massing.covered[first : first + frame.storey]
        covered_above = massing.covered[first + frame.storey :]
        solid_above = massing.solid[first + frame.storey :]
        for cell in range(len(own)):
            own[cell] = covered_above[cell] | solid_above[cell]


@helper
def _envelope_m2(site: Site, solid: UInt8Array, end: int) -> float:
    """Return the area of walls, roofs and soffits."""
    storey = site.frame.storey
    wide, deep, high = site.cell_m[0], site.cell_m[1], site.cell_m[2]
    own = solid[storey:end]
    across_x = 2 * _count_without(own, solid[storey + 1 :])
    across_y = 2 * _count_without(own, solid[storey + site.frame.row :])
    level = 2 * _count_without(own, solid[2 * storey :]) - _total(own[:storey])
    return float((across_x * deep + across_y * wide) * high + level * wide * deep)


@helper
def _count_corners(frame: Frame, solid: UInt8Array, end: int) -> int:
    """Count the turns of all outlines, from the four cells around each corner of the grid."""
    first = frame.storey - frame.row - 1
    south_west = solid[first:end]
    south_east = solid[first + 1 :]
    north_west = solid[first + frame.row :]
    north_east = solid[first + frame.row + 1 :]
    total = np.int32(0)
    for cell in range(len(south_west)):
        one_diagonal = np.int8(south_west[cell] + north_east[cell])
        other_diagonal = np.int8(south_east[cell] + north_west[cell])
        total = np.int32(total + abs(np.int8(one_diagonal - other_diagonal)))
    return int(total)


@helper
def _find_windows(site: Site, massing: Massing, side: int, end: int) -> None:
    first = site.frame.storey
    step = site.steps[side]
    windows = massing.windows[side][first:end]
    own = massing.solid[first:]
    clear = site.clear_of_context[side][first:]
    farthest_covered = massing.covered[first + site.gaps[side] * step :]
    for cell in range(len(windows)):
        windows[cell] = own[cell] & clear[cell] & ~farthest_covered[cell]
    for distance in range(1, site.gaps[side] + 1):
        in_front = massing.solid[first + distance * step :]
        for cell in range(len(windows)):
            windows[cell] &= ~in_front[cell]


@helper
def _spread_daylight(site: Site, massing: Massing, side: int, end: int) -> None:
    first = site.frame.storey
    windows = massing.windows[side][first:end]
    unbroken = massing.spare[first:end]  # For each window: whether its row has come this far.
    for cell in range(len(unbroken)):
        unbroken[cell] = windows[cell]
    for distance in range(site.depths[side]):
        behind = massing.solid[first - distance * site.steps[side] :]
        daylit = massing.daylit[first - distance * site.steps[side] :]
        for cell in range(len(unbroken)):
            unbroken[cell] &= behind[cell]
            daylit[cell] |= unbroken[cell]


@inlined
def first_solid(site: Site, solid: UInt8Array, first: int, end: int) -> int:
    """Return the first of the places first..end in `site.point_rays` that is solid, or `end`."""
    cells = site.point_rays.cells
    while first < end and not solid[np.uint32(cells[np.uintp(first)])]:
        first += 1
    return first


@inlined
def _is_shaded(site: Site, solid: UInt8Array, point: int, sun: int) -> bool:
    """Whether the design stops a protected point's ray to one sun."""
    starts = site.point_rays.starts
    ray = point * len(site.sun_hours) + sun
    return bool(first_solid(site, solid, starts[ray], starts[ray + 1]) < starts[ray + 1])


@helper
def suns_at_point(site: Site, solid: UInt8Array, point: int, enough: int) -> int:
    """Count the suns that reach a protected point, up to `enough`."""
    count = 0
    for sun in range(len(site.sun_hours)):
        if count >= enough:
            break
        count += site.point_is_open[point, sun] and not _is_shaded(site, solid, point, sun)
    return count


@helper
def _least_sun_h(site: Site, solid: UInt8Array) -> float:
    least = len(site.sun_hours)
    for point in range(len(site.point_is_open)):
        least = suns_at_point(site, solid, point, least)
    return least * site.step_h if len(site.point_is_open) else math.nan


@inlined
def _suns_at_face(
    site: Site, solid: UInt8Array, side: int, cell: tuple[int, int, int], storeys: int, enough: int
) -> int:
    """Count the suns that reach the middle of a cell's side, up to `enough`."""
    frame = site.frame
    starts, offsets = site.face_rays
    i, j, k = cell
    count = 0
    for turn in range(len(site.sun_hours)):
        sun = site.facing_suns[side, turn]
        if count >= enough or sun < 0:
            break
        if not site.face_is_open[side, i, j, k, sun]:
            continue
        ray = side * len(site.sun_hours) + sun
        count += 1
        for place in range(starts[ray], starts[ray + 1]):
            x, y, z = i + offsets[place, 0], j + offsets[place, 1], k + offsets[place, 2]
            if z >= storeys or not (0 <= x < frame.wide and 0 <= y < frame.deep):
                break
            if solid[np.uint64((z + 1) * frame.storey + y * frame.row + x)]:
                count -= 1
                break
    return count


@helper
def sunlit_share(site: Site, massing: Massing) -> float:
    """Return the share of windows that have enough sun, once `measure_form` has found them."""
    frame = site.frame
    storeys = storeys_of(frame, massing.solid)
    windows = 0
    sunlit = 0
    for side in range(4):
        has_enough_suns = site.window_suns <= len(site.sun_hours) and (
            not site.window_suns or site.facing_suns[side, site.window_suns - 1] >= 0
        )
        windows += _total(massing.windows[side][: (storeys + 1) * frame.storey])
        for k in range(storeys if has_enough_suns else 0):
            for j in range(frame.deep):
                row = massing.windows[side][(k + 1) * frame.storey + j * frame.row :]
                for i in range(frame.wide):
                    if row[i]:
                        cell = (i, j, k)
                        suns = _suns_at_face(
                            site, massing.solid, side, cell, storeys, site.window_suns
                        )
                        sunlit += suns >= site.window_suns
    return sunlit / windows if windows else 0.0


@helper
def measure_form(site: Site, massing: Massing, values: FloatArray) -> None:
    """Drop what does not stand, and fill in every measure but the sunlit share, which costs most.

    Windows are marked only up to the design's top storey.
    """
    frame = site.frame
    solid = massing.solid
    values[OVERHANG] = _drop_what_does_not_stand(site, massing)
    storeys = storeys_of(frame, solid)
    end = (storeys + 1) * frame.storey
    _mark_covered(frame, massing)
    for cell in range(len(massing.daylit)):
        massing.daylit[cell] = 0
    for side in range(4):
        _find_windows(site, massing, side, end)
        _spread_daylight(site, massing, side, end)

    cells = _total(solid[:end])
    bay_m2 = site.cell_m[0] * site.cell_m[1]
    values[CELLS] = cells
    values[FLOOR_AREA] = cells * bay_m2
    values[HEIGHT] = storeys * site.cell_m[2]
    values[FOOTPRINT] = _total(massing.covered[: frame.storey]) * bay_m2
    values[NEIGHBOUR_SUN] = _least_sun_h(site, solid)
    if cells:
        values[ENVELOPE_RATIO] = _envelope_m2(site, solid, end) / values[FLOOR_AREA]
        values[CORNERS] = _count_corners(frame, solid, end) / storeys
        values[DAYLIT_SHARE] = _total(massing.daylit[:end]) / cells
    else:
        values[ENVELOPE_RATIO] = values[CORNERS] = values[DAYLIT_SHARE] = math.nan
    values[SUNLIT_SHARE] = math.nan


@kernel
def measure(site: Site, massing: Massing, values: FloatArray, point_hours: FloatArray) -> None:
    """Fill in all measures, with NaN for those that it lacks, and each protected point's sun."""
    measure_form(site, massing, values)
    if values[CELLS]:
        values[SUNLIT_SHARE] = sunlit_share(site, massing)
    for point in range(len(point_hours)):
        suns = suns_at_point(site, massing.solid, point, len(site.sun_hours))
        point_hours[point] = suns * site.step_h


@kernel
def fill_facade_hours(site: Site, solid: UInt8Array, hours: FloatArray) -> None:
    """Write the hours of sun on each exposed side into `hours`, of shape (4, wide, deep, high)."""
    frame = site.frame
    for side in range(4):
        for k in range(frame.high):
            for j in range(frame.deep):
                for i in range(frame.wide):
                    at = (k + 1) * frame.storey + j * frame.row + i
                    if solid[at] and not solid[at + site.steps[side]]:
                        all_suns = len(site.sun_hours)
                        suns = _suns_at_face(site, solid, side, (i, j, k), frame.high, all_suns)
                        hours[side, i, j, k] = suns * site.step_h
