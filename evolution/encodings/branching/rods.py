"""Rods: a mutation that adds a straight run of cells to what a rule draws, and moves no other."""

from random import Random

from evolution.encodings.branching.tracing import turnings_from
from evolution.encodings.branching.trees import Tree
from evolution.encodings.branching.twigs import inserted, poses_and_cells
from evolution.geometry.lattices import LatticeName

_TRIES = 40
_SHORTEST, _LONGEST = 2, 20  # In cells.


def with_rod(
    tree: Tree, move: int, allowed_turns: bytes, lattice: LatticeName, random: Random
) -> Tree:
    """Return the tree with a step aside, and then a straight run of `move`s, into empty cells.

    The step aside lets a rod lie along what is there. The tree is unchanged if no place is found.
    """
    poses, filled = poses_and_cells(tree, lattice)
    for _ in range(_TRIES):
        at = random.randrange(len(tree) + 1)
        position, heading = poses[:, at].tolist()
        turnings = turnings_from(heading, lattice, allowed_turns)
        first_step, aside = random.choice(list(turnings.items()))
        position += first_step
        if position in filled:
            continue
        turnings = turnings_from(aside.heading, lattice, allowed_turns)
        step, along = random.choice(list(turnings.items()))
        wanted = random.randint(_SHORTEST, _LONGEST)
        length = 0
        while length < wanted and position + (length + 1) * step not in filled:
            length += 1
        if length >= _SHORTEST:
            rod = aside.turns + bytes([move]) + along.turns + bytes([move]) * length
            return inserted(tree, at, rod)
    return tree
