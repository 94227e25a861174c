"""Counting what a word will draw, so that its arrays can be made before the turtle walks."""

from typing import NamedTuple

import numpy as np

from evolution.arrays import Int32Array, Int64Array, UInt8Array
from evolution.kernels import kernel
from evolution.rules.continuous import commands
from evolution.rules.continuous.compiler import SIGNATURE_MASK

_HIGH_HALF = 32  # Two counts are summed at once, in the halves of one number.


class Census(NamedTuple):
    commands: int = 0
    segments: int = 0
    deepest: int = 0  # The most brackets that are open at once.
    stray_brackets: int = 0  # Closing ones, with no branch to close.
    polygons: int = 0
    corners: int = 0  # At most.
    stray_marks: int = 0  # Vertices and ends with no open polygon, and polygons that never end.


@kernel
def _sum_up(tokens: Int32Array, worths: Int64Array, climbs: Int64Array) -> tuple[int, int, int]:
    """Return the sum of the tokens' worths, the most that they climb, and the lowest they fall.

    A climb is counted from the lowest point before it. Both tables are by signature.
    """
    total = 0
    height = 0
    lowest = 0
    most = 0
    for token in tokens:
        total += worths[np.uintp(token & SIGNATURE_MASK)]
        height += climbs[np.uintp(token & SIGNATURE_MASK)]
        lowest = min(lowest, height)
        most = max(most, height - lowest)
    return total, most, lowest


@kernel
def _count_polygons(tokens: Int32Array, commands_of: UInt8Array) -> tuple[int, int, int]:
    """Return the last three fields of a `Census`."""
    begun = 0
    still_open = 0
    corners = 0
    strays = 0
    for token in tokens:
        command = commands_of[np.uintp(token & SIGNATURE_MASK)]
        if command == commands.BEGIN_POLYGON:
            begun += 1
            still_open += 1
        elif not still_open:
            strays += command in (commands.VERTEX, commands.END_POLYGON)
        elif command == commands.END_POLYGON:
            still_open -= 1
        else:
            corners += commands.FORWARD <= command <= commands.SKIP or command == commands.VERTEX
    return begun, corners + begun, strays + still_open


def take_census(commands_of: UInt8Array, tokens: Int32Array) -> Census:
    """Count a word's parts, given the command of each signature."""
    draws = (commands_of >= commands.FORWARD) & (commands_of <= commands.STROKE)
    worths = (commands_of != commands.NO_COMMAND) + (draws.astype(np.int64) << _HIGH_HALF)
    climbs = (commands_of == commands.PUSH).astype(np.int64) - (commands_of == commands.POP)
    total, deepest, lowest = _sum_up(tokens, worths, climbs)
    segments, obeyed = divmod(total, 1 << _HIGH_HALF)
    marks = (commands_of >= commands.BEGIN_POLYGON) & (commands_of <= commands.END_POLYGON)
    of_polygons = _count_polygons(tokens, commands_of.copy()) if marks.any() else ()
    return Census(obeyed, segments, deepest, -lowest, *of_polygons)
