"""Making a building from blocks that are painted over each other, and trimmed for the sun."""

from typing import NamedTuple

from evolution.analysis.massing.measuring import is_shaded, suns_at_point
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
def _cut(site: Site, plot: Plot, solid: UInt8Array, ray: int, is_trial: bool) -> int:
    """Empty a ray's cells and all above them, or only count those. -1 if one of them is kept."""
    starts, cells = site.point_rays
    storey = site.frame.storey
    count = 0
    for place in range(starts[ray], starts[ray + 1]):
        if (
            place > starts[ray]
            and cells[place] == cells[place - 1] + storey
            and solid[cells[place - 1]]
        ):
            continue  # It went with the cell below.
        cell = int(cells[place])
        while solid[cell]:
            if plot.kept[cell]:
                return -1
            solid[cell] = is_trial
            count += 1
            cell += storey
    return count


@helper
def _free_a_ray(site: Site, plot: Plot, solid: UInt8Array, point: int, hour: int) -> bool:
    """Give a point the further sun that costs the fewest cells. Return False if there is none."""
    suns = len(site.sun_hours)
    cheapest = -1
    least_cost = 0.0
    for sun in range(suns):
        if site.point_is_open[point, sun] and is_shaded(site, solid, point, sun):
            cells = _cut(site, plot, solid, point * suns + sun, True)
            cost = cells * (1 + _HOUR_BIAS * abs(site.sun_hours[sun] - hour))
            if cells > 0 and (cheapest < 0 or cost < least_cost):
                cheapest = sun
                least_cost = cost
    if cheapest >= 0:
        _cut(site, plot, solid, point * suns + cheapest, False)
    return cheapest >= 0


@helper
def _trim(site: Site, plot: Plot, massing: Massing, hour: int) -> None:
    """Cut away what shades the protected points, one ray of each in turn until all have enough."""
    for _ in range(plot.point_suns):
        has_cut = False
        for point in range(len(site.point_is_open)):
            if suns_at_point(site, massing.solid, point, plot.point_suns) < plot.point_suns:
                has_cut |= _free_a_ray(site, plot, massing.solid, point, hour)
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
