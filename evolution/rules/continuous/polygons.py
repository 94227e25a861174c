"""Gathering the corners of polygons, which may nest, while the turtle walks."""

from typing import NamedTuple

from evolution.arrays import FloatArray, Int32Array, Int64Array
from evolution.kernels import helper, keep_apart
from evolution.rules.continuous.pose import COLOUR, NO_COLOUR, PARENT

# The rows of a table of what segments or polygons are tagged with.
PARENTS, DEPTHS, RULES, COLOURS = range(4)
# What `Polygons.counts` holds.
OPEN, PENDING, CLOSED, TOO_THIN = range(4)

_LEAF_COLOUR = 1
_SAME_PLACE = 1e-9  # As a share of a corner's distance from the origin.


class Polygons(NamedTuple):
    counts: Int64Array
    pending: FloatArray  # (corners, 3): those of the open polygons, the innermost last.
    pending_starts: Int64Array  # (polygons,)
    pending_tags: Int32Array  # (4, polygons)
    corners: FloatArray  # (corners, 3)
    starts: Int64Array  # (polygons + 1,)
    tags: Int32Array  # (4, polygons)


@helper
def _coincide(one: FloatArray, other: FloatArray) -> bool:
    apart = 0.0
    size = 0.0
    for axis in range(3):
        apart += abs(one[axis] - other[axis])
        size += abs(one[axis])
    return apart <= _SAME_PLACE * max(size, 1e-3)


@helper
def begin(polygons: Polygons, pose: FloatArray, depth: int, rule: int) -> None:
    keep_apart()
    number = polygons.counts[OPEN]
    polygons.pending_starts[number] = polygons.counts[PENDING]
    polygons.pending_tags[PARENTS, number] = int(pose[PARENT])
    polygons.pending_tags[DEPTHS, number] = depth
    polygons.pending_tags[RULES, number] = rule
    polygons.counts[OPEN] += 1


@helper
def has_corners(polygons: Polygons) -> bool:
    """Whether the innermost open polygon has any yet."""
    return bool(polygons.counts[PENDING] > polygons.pending_starts[polygons.counts[OPEN] - 1])


@helper
def add_corner(polygons: Polygons, pose: FloatArray) -> None:
    """Add the turtle's place to the innermost open polygon, unless it was the last one added."""
    keep_apart()
    at = polygons.counts[PENDING]
    if not (has_corners(polygons) and _coincide(polygons.pending[at - 1], pose)):
        for axis in range(3):
            polygons.pending[at, axis] = pose[axis]
        polygons.counts[PENDING] += 1


@helper
def end(polygons: Polygons, pose: FloatArray, colours: int) -> None:
    """Close the innermost open polygon, which takes the turtle's colour."""
    keep_apart()
    counts = polygons.counts
    counts[OPEN] -= 1
    first = polygons.pending_starts[counts[OPEN]]
    own = polygons.pending[first : counts[PENDING]]
    counts[PENDING] = first
    count = len(own)
    if count > 1 and _coincide(own[0], own[count - 1]):
        count -= 1
    if count < 3:
        counts[TOO_THIN] += 1
        return

    number = counts[CLOSED]
    counts[CLOSED] += 1
    start = polygons.starts[number]
    polygons.starts[number + 1] = start + count
    for corner in range(count):
        for axis in range(3):
            polygons.corners[start + corner, axis] = own[corner, axis]
    for row in (PARENTS, DEPTHS, RULES):
        polygons.tags[row, number] = polygons.pending_tags[row, counts[OPEN]]
    is_chosen = pose[COLOUR] != NO_COLOUR
    polygons.tags[COLOURS, number] = int(pose[COLOUR]) if is_chosen else _LEAF_COLOUR % colours
