"""Target shapes: a name, or a drawing in rows of # and . from the top down."""

import re

import numpy as np

from evolution.arrays import BoolArray
from evolution.errors import InputError, shorten, suggestion
from evolution.numerals import counted
from evolution.problems.grid.base import MAX_SIDE

_Y, _X = np.mgrid[:30, :30]
_RADIUS = np.hypot(_X - 14.5, _Y - 14.5)

# The largest piece of smoothed noise above its median, from the first seed whose piece spans the
# grid. It is written out so that it never changes with a generator of random numbers.
_IRREGULAR = """
...........................###
...........................###
#..........................###
##........######..........####
##........#######.........####
####.....########.........####
######...#######..........##..
######...#######.........##...
######..#####............##...
############........###.##....
############........###.##....
........#####.......###..#####
.........#####.....###########
.........#####################
..........####################
...........###################
............#######..########.
.............###.........####.
.............####........####.
.............#####.....#######
.............#####.....######.
............######.....#####..
............######.....####...
...........#######....####....
...........##############.....
...........##############.....
...........######..#####......
.............####...####......
....................###.......
.....................#........
"""

# Indexed [y, x]. The thesis only pictures its four, so their sizes are ours.
NAMED: dict[str, BoolArray] = {
    "arch": ~((abs(_X - 14.5) < 9) & (_Y < 15) | (_RADIUS < 9)) & ((_Y < 15) | (_RADIUS <= 15)),
    "diagonal": abs(_X - _Y) <= 2,
    "cross": (abs(_X - 14.5) < 3) | (abs(_Y - 14.5) < 3),
    "circle": (_RADIUS >= 10.5) & (_RADIUS <= 15),
    "i": (abs(_Y - 14.5) > 11) | (abs(_X - 14.5) < 2),
    "irregular": np.array([[mark == "#" for mark in row] for row in _IRREGULAR.split()[::-1]]),
}


def drawing_of(target: BoolArray) -> str:
    """Return a target, indexed [y, x], as the text that `read_target` reads."""
    return "/".join("".join(".#"[cell] for cell in row) for row in target[::-1].tolist())


def read_target(text: str) -> BoolArray:
    """Return the target that a name or a drawing stands for, indexed [y, x] with y upward.

    Rows end with a slash or a line break, and 1 and 0 may stand for # and a dot. Any other text
    raises `InputError`.
    """
    if text.strip().lower() in NAMED:
        return NAMED[text.strip().lower()]
    if re.search(r"[^#.01/\s]", text):
        cause = f"should be one of {', '.join(NAMED)}, or rows of # and dots; got '{shorten(text)}'"
        raise InputError(cause + suggestion(text, NAMED))
    rows = text.replace("/", " ").split()
    if not re.search("[#1]", text):
        raise InputError("the target is empty: draw at least one cell")
    for number, row in enumerate(rows, start=1):
        if len(row) != len(rows[0]):
            cells = counted(len(row), "cell")
            raise InputError(f"row {number} has {cells}, and the first has {len(rows[0])}")
    if not all(2 <= side <= MAX_SIDE for side in (len(rows), len(rows[0]))):
        raise InputError(
            f"should be 2 to {MAX_SIDE} cells a side; got {len(rows[0])} × {len(rows)}"
        )
    return np.array([[mark in "#1" for mark in row] for row in reversed(rows)])
