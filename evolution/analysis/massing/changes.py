"""Small random changes to a building's members."""

from evolution.analysis.massing.building import DEEP, STOREYS, WIDE, X, Y
from evolution.analysis.massing.members import (
    BLOCK,
    COUNT,
    COURT,
    KIND,
    MEMBER_COLUMNS,
    MOST_REPEATS,
    OPENING,
    ROW_X,
    ROW_Y,
    SPACING,
    TERRACE_X,
    TERRACE_Y,
)
from evolution.analysis.massing.site import Site
from evolution.arrays import Int64Array, UInt64Array
from evolution.kernels import helper
from evolution.randomness import below, between, one_in, uniform


@helper
def _step(stream: UInt64Array, side: int) -> int:
    """Draw a step either way: mostly of one cell, and sometimes of up to a quarter of a side."""
    length = between(stream, 1, max(side // 4, 2)) if one_in(stream, 4) else 1
    return length if one_in(stream, 2) else -length


@helper
def _keep_sensible(site: Site, member: Int64Array) -> None:
    frame = site.frame
    member[X] = min(max(member[X], -frame.wide), frame.wide - 1)
    member[Y] = min(max(member[Y], -frame.deep), frame.deep - 1)
    member[WIDE] = min(max(member[WIDE], 1), 2 * frame.wide)
    member[DEEP] = min(max(member[DEEP], 1), 2 * frame.deep)
    member[STOREYS] = min(max(member[STOREYS], 0), frame.high)
    is_terrace = member[KIND] in (TERRACE_X, TERRACE_Y)
    least_spacing = -frame.high if is_terrace else 1
    member[SPACING] = min(max(member[SPACING], least_spacing), max(frame.wide, frame.deep))
    member[COUNT] = min(max(member[COUNT], 2), MOST_REPEATS)
    if member[KIND] in (BLOCK, OPENING):  # These have no more than a block's columns.
        member[X], member[WIDE] = _clipped(member[X], member[WIDE], frame.wide)
        member[Y], member[DEEP] = _clipped(member[Y], member[DEEP], frame.deep)


@helper
def _clipped(start: int, length: int, side: int) -> tuple[int, int]:
    return max(start, 0), max(min(start + length, side) - max(start, 0), 1)


@helper
def randomise(site: Site, member: Int64Array, stream: UInt64Array) -> None:
    """Make a member anew. Wings are about as deep as daylight reaches, and gaps as windows need."""
    frame = site.frame
    kind = BLOCK if one_in(stream, 2) else between(stream, OPENING, ROW_Y)
    member[KIND] = kind
    member[WIDE] = between(stream, 1, frame.wide)
    member[DEEP] = between(stream, 1, frame.deep)
    member[STOREYS] = between(stream, 1, frame.high)
    member[SPACING] = between(stream, 1, 2 * site.depths[0] + 1)
    member[COUNT] = between(stream, 2, 4)
    is_along_x = one_in(stream, 2) if kind == BLOCK else kind in (TERRACE_X, ROW_X)
    if kind == BLOCK and one_in(stream, 4):
        member[STOREYS] = 0
    if kind in (ROW_X, ROW_Y):
        member[SPACING] = site.gaps[0 if is_along_x else 2]
    elif kind in (TERRACE_X, TERRACE_Y):
        member[SPACING] = _step(stream, frame.high)
    if kind not in (COURT, OPENING) and not one_in(stream, 3):
        depth = site.depths[0 if is_along_x else 2]
        member[WIDE if is_along_x else DEEP] = between(stream, max(depth, 1), 2 * depth + 1)

    # Members are drawn a little beyond the site, so that many lie along its edges.
    member[X] = min(
        max(between(stream, -2, frame.wide - member[WIDE] + 2), 0), frame.wide - member[WIDE]
    )
    member[Y] = min(
        max(between(stream, -2, frame.deep - member[DEEP] + 2), 0), frame.deep - member[DEEP]
    )
    _keep_sensible(site, member)


@helper
def _reshape(site: Site, member: Int64Array, stream: UInt64Array) -> None:
    """Move a member, or one of its sides or its roof, or change how it repeats."""
    axis = below(stream, 2)
    step = _step(stream, site.frame.deep if axis else site.frame.wide)
    choice = below(stream, 4 if member[KIND] in (BLOCK, OPENING) else 6)
    if choice == 0:
        member[X + axis] += step
    elif choice == 1:
        member[WIDE + axis] += step
    elif choice == 2:
        member[X + axis] -= step
        member[WIDE + axis] += step
    elif choice == 3:
        member[STOREYS] += _step(stream, site.frame.high)
    else:
        member[SPACING if choice == 4 else COUNT] += _step(stream, 0)
    _keep_sensible(site, member)


@helper
def _swap(members: Int64Array, one: int, other: int) -> None:
    for column in range(MEMBER_COLUMNS):
        members[one, column], members[other, column] = members[other, column], members[one, column]


@helper
def change(site: Site, members: Int64Array, count: int, stream: UInt64Array) -> int:
    """Change the first `count` members a little, and return their new count.

    The rows of `members` are the most that there may be.
    """
    place = below(stream, count)
    draw = uniform(stream)
    if not count or (draw < 0.12 and count < len(members)):
        if count and one_in(stream, 2):  # A part of a member that is there, at another height.
            for column in range(MEMBER_COLUMNS):
                members[count, column] = members[place, column]
            members[count, KIND] = BLOCK
            members[count, STOREYS] += _step(stream, site.frame.high)
            axis = below(stream, 2)
            cut = below(stream, members[count, WIDE + axis])
            members[count, WIDE + axis] -= cut
            members[count, X + axis] += cut * below(stream, 2)
            _keep_sensible(site, members[count])
        else:
            randomise(site, members[count], stream)
        for moved in range(count, below(stream, count + 1) if one_in(stream, 2) else count, -1):
            _swap(members, moved, moved - 1)
        return count + 1
    if draw < 0.18 and count > 1:
        for moved in range(place, count - 1):
            _swap(members, moved, moved + 1)
        return count - 1
    if draw < 0.22:
        _swap(members, place, below(stream, count))
        return count
    _reshape(site, members[place], stream)
    while one_in(stream, 3):  # A gain often needs two things to move at once.
        _reshape(site, members[place if one_in(stream, 2) else below(stream, count)], stream)
    return count
