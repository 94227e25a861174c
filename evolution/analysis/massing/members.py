"""A building's members as rows of numbers, which annealing can change, and their blocks."""

from evolution.analysis.massing.building import (
    ACTION,
    BUILD,
    DEEP,
    OPEN,
    STOREYS,
    WIDE,
    X,
    Y,
)
from evolution.arrays import Int64Array
from evolution.kernels import helper

# A member has a block's columns, with its KIND in place of the action, and then two more.
KIND = ACTION
SPACING = 6  # A court's wings' depth, a terrace's rise from strip to strip, or a row's gap.
COUNT = 7  # Of a terrace's strips or a row's blocks.
MEMBER_COLUMNS = 8

BLOCK, OPENING, COURT, TERRACE_X, TERRACE_Y, ROW_X, ROW_Y = KINDS = range(7)
MOST_REPEATS = 8


@helper
def list_blocks(members: Int64Array, blocks: Int64Array) -> int:
    """Write the blocks that members stand for, and return their count."""
    count = 0
    for member in members:
        kind = member[KIND]
        repeats = member[COUNT] if kind >= TERRACE_X else 1 + (kind == COURT)
        for repeat in range(repeats):
            block = blocks[count]
            count += 1
            for column in range(len(block)):
                block[column] = member[column]
            block[ACTION] = OPEN if kind == OPENING else BUILD

            if kind == COURT and repeat:
                block[X] += member[SPACING]
                block[Y] += member[SPACING]
                block[WIDE] -= 2 * member[SPACING]
                block[DEEP] -= 2 * member[SPACING]
                block[STOREYS] = 0
            elif kind >= TERRACE_X:
                gap = member[SPACING] if kind >= ROW_X else 0
                if kind in (TERRACE_X, ROW_X):
                    block[X] += repeat * (member[WIDE] + gap)
                else:
                    block[Y] += repeat * (member[DEEP] + gap)
                block[STOREYS] += repeat * (member[SPACING] - gap)
    return count
