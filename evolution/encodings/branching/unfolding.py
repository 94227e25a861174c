"""Unfolding: the walls that a genome grows, as a rule that draws each of them once.

Every symbol of a rewritten rule stands in many places, so no change to it is small. Unfolded, the
form is the same, and one mutation can change one cell.
"""

from random import Random

import numpy as np

from evolution.encodings.branching.tracing import poses_in, ways_from
from evolution.encodings.branching.trees import CLOSE, OPEN, Tree
from evolution.geometry.lattices import LatticeName
from evolution.rules.commands import COMMANDS, FIRST_TURN, FORWARD

_LONGEST_WRITTEN_OUT = 200_000
_NO_WALL = bytes(COMMANDS.index(name) for name in ("F2", "skip"))


def _written_out(tree: Tree, rewrites: int) -> Tree | None:
    whole = tree
    for _ in range(rewrites - 1):
        if len(whole) + whole.count(FORWARD) * len(tree) > _LONGEST_WRITTEN_OUT:
            return None
        whole = whole.replace(bytes([FORWARD]), tree)
    return whole


def _moves_by_cell(whole: Tree, lattice: LatticeName) -> dict[int, int]:
    """The move that first fills each packed cell, or `skip` if none does."""
    words = np.frombuffer(whole, np.uint8)
    at = np.flatnonzero(words < FIRST_TURN)[::-1]
    at = at[(words[at] != _NO_WALL[1]).argsort(kind="stable")]  # In a dict, the last one counts.
    moves = np.where(words[at] == COMMANDS.index("backward"), FORWARD, words[at])
    return dict(zip(poses_in(whole, lattice)[0, at + 1].tolist(), moves.tolist(), strict=True))


def _joined(branches: list[Tree]) -> Tree:
    """The longest goes last and needs no brackets, so brackets nest only logarithmically."""
    *others, longest = sorted(branches, key=len) or [b""]
    return b"".join(bytes([OPEN, *branch, CLOSE]) for branch in others) + longest


def unfolded(
    tree: Tree, rewrites: int, turns: bytes, lattice: LatticeName, random: Random
) -> Tree | None:
    """Along a random spanning tree of the cells. None if the form is too large to write out."""
    if (whole := _written_out(tree, rewrites)) is None:
        return None
    left = _moves_by_cell(whole, lattice)
    left.pop(0, None)
    # For each cell reached: its place, the heading there, the cell before, and the words from it.
    reached, waiting = [(0, 0, -1, b"")], [0]
    while waiting:
        number = waiting.pop(random.randrange(len(waiting)))
        cell, heading, _, _ = reached[number]
        for step, (words, turned) in ways_from(heading, lattice, turns).items():
            if (move := left.pop(cell + step, None)) is not None:
                waiting.append(len(reached))
                reached.append((cell + step, turned, number, words + bytes([move])))
    branches: list[list[Tree]] = [[] for _ in reached]
    for number in range(len(reached) - 1, 0, -1):
        _, _, before, words = reached[number]
        if branches[number] or words[-1] not in _NO_WALL:
            branches[before].append(words + _joined(branches[number]))
    return None if left else _joined(branches[0])
