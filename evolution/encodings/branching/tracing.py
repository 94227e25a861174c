"""Where the turtle goes as it reads a rule once, and how it can get from a cell to the next."""

from functools import lru_cache
from itertools import product

import numpy as np

from evolution.encodings.branching.trees import CLOSE, OPEN, Tree
from evolution.geometry.lattices import LATTICES, MAX_HEADINGS, TURN_PERIOD, LatticeName
from evolution.kernels import Array, kernel
from evolution.rules.commands import BACKWARD, FIRST_TURN

_MOST_TURNS = 4


@kernel
def _trace(tree: Array, steps: Array, turns: Array, poses: Array, saved: Array) -> None:
    """The turtle's packed position and its heading before each word, and after the last."""
    position = heading = depth = 0
    for at in range(len(tree)):
        word = tree[at]
        if word == OPEN:
            saved[depth], depth = at, depth + 1
        elif word == CLOSE:
            depth -= 1
            position, heading = poses[0, saved[depth]], poses[1, saved[depth]]
        elif word >= FIRST_TURN:
            heading = turns[((word - FIRST_TURN) * TURN_PERIOD + 1) * MAX_HEADINGS + heading]
        else:
            position += -steps[heading] if word == BACKWARD else steps[heading]
        poses[0, at + 1], poses[1, at + 1] = position, heading


def poses_in(tree: Tree, lattice: LatticeName) -> Array:
    """Shape (2, words + 1): packed positions, and headings."""
    poses, saved = np.zeros((2, len(tree) + 1), np.int64), np.empty(len(tree), np.int64)
    tables = LATTICES[lattice]
    _trace(np.frombuffer(tree, np.uint8), tables.steps, tables.turns, poses, saved)
    return poses


@lru_cache(maxsize=512)
def ways_from(heading: int, lattice: LatticeName, turns: bytes) -> dict[int, tuple[bytes, int]]:
    """For each packed step that the turns allow: the fewest that face it, and the new heading."""
    tables, found = LATTICES[lattice], dict[int, tuple[bytes, int]]()
    for count in range(_MOST_TURNS + 1):
        for words in product(turns, repeat=count):
            turned = heading
            for word in words:
                row = (word - FIRST_TURN) * TURN_PERIOD + 1
                turned = int(tables.turns[row * MAX_HEADINGS + turned])
            found.setdefault(int(tables.steps[turned]), (bytes(words), turned))
            if len(found) == len(tables.neighbours):
                return found
    return found
