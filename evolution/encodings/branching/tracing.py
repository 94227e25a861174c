"""Where the turtle goes as it reads a rule once, and how it can get from a cell to the next."""

from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from evolution.arrays import Int64Array, UInt8Array
from evolution.encodings.branching.trees import CLOSE, OPEN, Tree
from evolution.geometry.lattices import LATTICES, MAX_HEADINGS, TURN_PERIOD, LatticeName
from evolution.kernels import inlined, kernel
from evolution.rules.commands import BACKWARD, FIRST_TURN

MOST_TURNS = 4  # Between two moves.

POSITION, HEADING = range(2)  # The rows of an array of poses.


class Turning(NamedTuple):
    """Some turns, and the heading that they lead to."""

    turns: bytes
    heading: int


@inlined
def _turned(turn_table: UInt8Array, heading: int, turn: int) -> int:
    """Return the heading after one turn, given by its code."""
    row = (turn - FIRST_TURN) * TURN_PERIOD + 1
    return int(turn_table[row * MAX_HEADINGS + heading])


@kernel
def _trace(
    tree: UInt8Array,
    step_vectors: Int64Array,
    turn_table: UInt8Array,
    poses: Int64Array,
    open_brackets: Int64Array,
) -> None:
    """Fill in `poses`. `open_brackets` is scratch space, for a stack of indices in the tree."""
    position = heading = depth = 0
    for at in range(len(tree)):
        code = tree[at]
        if code == OPEN:
            open_brackets[depth] = at
            depth += 1
        elif code == CLOSE:
            depth -= 1
            position = poses[POSITION, open_brackets[depth]]
            heading = poses[HEADING, open_brackets[depth]]
        elif code >= FIRST_TURN:
            heading = _turned(turn_table, heading, code)
        elif code == BACKWARD:
            position -= step_vectors[heading]
        else:
            position += step_vectors[heading]
        poses[POSITION, at + 1] = position
        poses[HEADING, at + 1] = heading


def poses_in(tree: Tree, lattice: LatticeName) -> Int64Array:
    """Return the turtle's packed position and its heading before each code, and after the last.

    The shape is (2, len(tree) + 1).
    """
    poses = np.zeros((2, len(tree) + 1), np.int64)
    open_brackets = np.empty(len(tree), np.int64)
    tables = LATTICES[lattice]
    _trace(np.frombuffer(tree, np.uint8), tables.steps, tables.turns, poses, open_brackets)
    return poses


@lru_cache(maxsize=512)
def turnings_from(heading: int, lattice: LatticeName, allowed_turns: bytes) -> dict[int, Turning]:
    """Return the fewest turns that face each packed step, for the steps that can be faced."""
    tables = LATTICES[lattice]
    found: dict[int, Turning] = {}
    for count in range(MOST_TURNS + 1):
        for turns in product(allowed_turns, repeat=count):
            turned = heading
            for turn in turns:
                turned = _turned(tables.turns, turned, turn)
            found.setdefault(int(tables.steps[turned]), Turning(bytes(turns), turned))
            if len(found) == len(tables.neighbours):
                return found
    return found
