"""Making a building from blocks that are painted over each other, and trimmed for the sun."""

import math
from typing import NamedTuple

import numpy as np

from evolution.analysis.massing.measuring import first_solid
from evolution.analysis.massing.site import Frame, Massing, Site
from evolution.arrays import BoolArray, Int64Array, UInt8Array
from evolution.kernels import helper, inlined, kernel

# The columns of a block. It covers WIDE by DEEP bays from (X, Y), which may be partly off the site.
ACTION, X, Y, WIDE, DEEP, STOREYS = range(6)
BLOCK_COLUMNS = 6
# BUILD makes its bays exactly so many storeys high. OPEN empties so many, and leaves those above.
BUILD, OPEN = range(2)
NO_TRIM = -1

_HOUR_BIAS = 0.15  # A ray seems dearer by this share for each hour that it is from the wanted one.


class Plot(NamedTuple):
    """What the brief asks of every evolved design. Grids are flat."""

    allowed: UInt8Array
    kept: UInt8Array
    mirror: BoolArray  # (2,): along x and y.
    point_suns: int  # How many each protected point must be left.


@inlined
def _at(frame: Frame, i: int, j: int, k: int) -> int:
    return (k + 1) * frame.storey + j * frame.row + i


@helper
def _paint(frame: Frame, solid: UInt8Array, block: Int64Array) -> None:
    first_i = min(max(block[X], 0), frame.wide)
    end_i = min(max(block[X] + block[WIDE], first_i), frame.wide)
    for k in range(frame.high):
        is_low = k < block[STOREYS]
        if block[ACTION] == OPEN and not is_low:
            break
        value = is_low and block[ACTION] == BUILD
        for j in range(max(block[Y], 0), min(block[Y] + block[DEEP], frame.deep)):
            row = solid[_at(frame, first_i, j, k) : _at(frame, end_i, j, k)]
            for i in range(len(row)):
                row[i] = value


@helper
def _mirror(frame: Frame, solid: UInt8Array, mirror: BoolArray, keeps_first_half: bool) -> None:
    """Copy the first half onto the second, or else keep only what both halves have."""
    for axis in range(2):
        if not mirror[axis]:
            continue
        for k in range(frame.high):
            for j in range(frame.deep // 2 if axis else frame.deep):
                for i in range(frame.wide if axis else frame.wide // 2):
                    own = _at(frame, i, j, k)
                    across_x = _at(frame, frame.wide - 1 - i, j, k)
                    image = _at(frame, i, frame.deep - 1 - j, k) if axis else across_x
                    solid[own] &= solid[image] | keeps_first_half
                    solid[image] = solid[own]


@inlined
def _cut(
    site: Site, plot: Plot, solid: UInt8Array, first: int, end: int, most: float, is_trial: bool
) -> int:
    """Empty the cells at a ray's places first..end and all above them, or only count those.

    Return -1 if one of them is kept, or if they are more than `most`.
    """
    storey = np.uintp(site.frame.storey)
    count = 0
    above_last = np.uintp(0)  # The cell above the ray's last one, if that was solid.
    for place in range(first, end):
        cell = np.uintp(site.point_rays.cells[np.uintp(place)])
        went_with_last = cell == above_last
        above_last = cell + storey if solid[cell] and is_trial else np.uintp(0)
        if went_with_last:
            continue
        while solid[cell]:
            if plot.kept[cell]:
                return -1
            solid[cell] = is_trial
            count += 1
            cell += storey
        if count > most:
            return -1
    return count


@inlined
def _count_suns(site: Site, plot: Plot, massing: Massing, point: int) -> int:
    """Count the suns that reach a point, up to as many as it needs, and move its `stops` on.

    Trimming only empties cells, so no ray has to be followed over the same cells twice.
    """
    suns = len(site.sun_hours)
    stops = massing.stops[point]
    count = 0
    for sun in range(suns):
        if site.point_is_open[point, sun] and count < plot.point_suns:
            end = site.point_rays.starts[point * suns + sun + 1]
            stops[sun] = first_solid(site, massing.solid, stops[sun], end)
            count += stops[sun] == end
    return count


@inlined
def _free_a_ray(site: Site, plot: Plot, massing: Massing, point: int, hour: int) -> bool:
    """Give a point the further sun that costs the fewest cells. Return False if there is none."""
    suns = len(site.sun_hours)
    stops = massing.stops[point]
    ends = site.point_rays.starts[point * suns + 1 :]
    cheapest = -1
    least_cost = math.inf
    for sun in range(suns):
        if site.point_is_open[point, sun]:
            cost_a_cell = 1 + _HOUR_BIAS * abs(site.sun_hours[sun] - hour)
            most = least_cost / cost_a_cell + 1  # The one more allows for rounding.
            cells = _cut(site, plot, massing.solid, stops[sun], ends[sun], most, True)
            if cells > 0 and cells * cost_a_cell < least_cost:
                cheapest = sun
                least_cost = cells * cost_a_cell
    if cheapest >= 0:
        _cut(site, plot, massing.solid, stops[cheapest], ends[cheapest], math.inf, False)
    return cheapest >= 0


@helper
def _trim(site: Site, plot: Plot, massing: Massing, hour: int) -> None:
    """Cut away what shades the protected points, one ray of each in turn until all have enough."""
    points, suns = site.point_is_open.shape
    for point in range(points):
        for sun in range(suns):
            massing.stops[point, sun] = site.point_rays.starts[point * suns + sun]
    for _ in range(plot.point_suns):
        has_cut = False
        for point in range(points):
            if _count_suns(site, plot, massing, point) < plot.point_suns:
                has_cut |= _free_a_ray(site, plot, massing, point, hour)
        if not has_cut:
            break
    _mirror(site.frame, massing.solid, plot.mirror, False)


@helper
def build(site: Site, plot: Plot, blocks: Int64Array, trim_hour: int, massing: Massing) -> None:
    """Fill `massing.solid` from blocks of shape (blocks, BLOCK_COLUMNS)."""
    solid = massing.solid
    for cell in range(len(solid)):
        solid[cell] = 0
    for block in blocks:
        _paint(site.frame, solid, block)
    _mirror(site.frame, solid, plot.mirror, True)
    for cell in range(len(solid)):
        solid[cell] = solid[cell] & plot.allowed[cell] | plot.kept[cell]
    if trim_hour != NO_TRIM:
        _trim(site, plot, massing, trim_hour)


@kernel
def build_one(site: Site, plot: Plot, blocks: Int64Array, trim_hour: int, massing: Massing) -> None:
    build(site, plot, blocks, trim_hour, massing)
