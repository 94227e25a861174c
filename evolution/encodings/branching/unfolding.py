"""Unfolding: the walls that a genome grows, as a rule that draws each of them once.

Every symbol of a rewritten rule stands in many places, so no change to it is small. Unfolded, the
form is the same, and one mutation can change one cell.
"""

from random import Random
from typing import NamedTuple

import numpy as np

from evolution.encodings.branching.tracing import POSITION, poses_in, turnings_from
from evolution.encodings.branching.trees import CLOSE, OPEN, Tree
from evolution.geometry.lattices import LatticeName
from evolution.rules.commands import BACKWARD, COMMANDS, FIRST_TURN, FORWARD

_LONGEST_WRITTEN_OUT = 200_000
_SKIP = COMMANDS.index("skip")
_NO_WALL = (COMMANDS.index("F2"), _SKIP)
_ORIGIN = 0  # Packed.


class _Node(NamedTuple):
    """A cell in a spanning tree."""

    cell: int  # Packed.
    heading: int  # The turtle's, on arriving.
    parent: int  # The index of the node that it is reached from.
    commands: Tree  # The turns and the move that lead here from there.


def written_out(tree: Tree, rewrites: int) -> Tree | None:
    """Return the commands after all the rewrites, or None if there are too many."""
    rewritten = tree
    for _ in range(rewrites - 1):
        if len(rewritten) + rewritten.count(FORWARD) * len(tree) > _LONGEST_WRITTEN_OUT:
            return None
        rewritten = rewritten.replace(bytes([FORWARD]), tree)
    return rewritten


def _moves_by_cell(rewritten: Tree, lattice: LatticeName) -> dict[int, int]:
    """Return the move that first fills each packed cell, or `skip` if the turtle only passes."""
    codes = np.frombuffer(rewritten, np.uint8)
    # In a dict the last entry counts, so go backwards, and put the skips before all other moves.
    indices = np.flatnonzero(codes < FIRST_TURN)[::-1]
    fills = codes[indices] != _SKIP
    indices = indices[fills.argsort(kind="stable")]
    moves = np.where(codes[indices] == BACKWARD, FORWARD, codes[indices])
    cells = poses_in(rewritten, lattice)[POSITION, indices + 1]
    return dict(zip(cells.tolist(), moves.tolist(), strict=True))


def _joined(branches: list[Tree]) -> Tree:
    """Return branches from one cell as a tree.

    The longest goes last and needs no brackets, so brackets nest only logarithmically.
    """
    *others, longest = sorted(branches, key=len) or [b""]
    return b"".join(bytes([OPEN, *branch, CLOSE]) for branch in others) + longest


def _spanning_tree(
    moves_by_cell: dict[int, int], allowed_turns: bytes, lattice: LatticeName, random: Random
) -> list[_Node] | None:
    """Return a random spanning tree of the cells, with the origin first and parents early.

    Return None if the turns cannot reach some cell.
    """
    unreached = dict(moves_by_cell)
    unreached.pop(_ORIGIN, None)
    nodes = [_Node(_ORIGIN, heading=0, parent=-1, commands=b"")]
    frontier = [0]
    while frontier:
        index = frontier.pop(random.randrange(len(frontier)))
        node = nodes[index]
        for step, turning in turnings_from(node.heading, lattice, allowed_turns).items():
            neighbour = node.cell + step
            if neighbour in unreached:
                commands = turning.turns + bytes([unreached.pop(neighbour)])
                frontier.append(len(nodes))
                nodes.append(_Node(neighbour, turning.heading, index, commands))
    return None if unreached else nodes


def _as_tree(nodes: list[_Node]) -> Tree:
    """Return the commands that draw a spanning tree, without the branches that place no wall."""
    branches: list[list[Tree]] = [[] for _ in nodes]
    for index in reversed(range(1, len(nodes))):  # Children come before their parents.
        node = nodes[index]
        is_wall = node.commands[-1] not in _NO_WALL
        if is_wall or branches[index]:
            branches[node.parent].append(node.commands + _joined(branches[index]))
    return _joined(branches[0])


def unfolded(
    tree: Tree, rewrites: int, allowed_turns: bytes, lattice: LatticeName, random: Random
) -> Tree | None:
    """Return a tree that draws the same walls in one rewrite, along a random spanning tree.

    Return None if the form is too large to write out, or the turns cannot reach all of it.
    """
    rewritten = written_out(tree, rewrites)
    if rewritten is None:
        return None
    nodes = _spanning_tree(_moves_by_cell(rewritten, lattice), allowed_turns, lattice, random)
    return None if nodes is None else _as_tree(nodes)
