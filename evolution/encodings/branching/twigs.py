"""Twigs: mutations that add or drop a few cells of what a rule draws, and move no other cell."""

from functools import lru_cache
from random import Random

from evolution.arrays import Int64Array
from evolution.encodings.branching.tracing import POSITION, poses_in, turnings_from
from evolution.encodings.branching.trees import CLOSE, OPEN, Tree
from evolution.geometry.lattices import LatticeName
from evolution.rules.commands import FIRST_TURN

_TRIES = 40
_GOES_ON = 0.35  # The chance of one more cell.


@lru_cache(maxsize=32)
def poses_and_cells(tree: Tree, lattice: LatticeName) -> tuple[Int64Array, frozenset[int]]:
    """Return the tree's poses, and the packed cells that the turtle visits."""
    poses = poses_in(tree, lattice)
    return poses, frozenset(poses[POSITION].tolist())


def with_twig(
    tree: Tree, move: int, allowed_turns: bytes, lattice: LatticeName, random: Random
) -> Tree:
    """Return the tree with a short path of `move`s into cells that it leaves empty.

    It is unchanged if no such path is found.
    """
    poses, filled = poses_and_cells(tree, lattice)
    for _ in range(_TRIES):
        at = random.randrange(len(tree) + 1)
        position, heading = poses[:, at].tolist()
        twig = b""
        while not twig or random.random() < _GOES_ON:
            turnings = turnings_from(heading, lattice, allowed_turns)
            step, turning = random.choice(list(turnings.items()))
            position += step
            if position in filled:
                break
            heading = turning.heading
            twig += turning.turns + bytes([move])
        if twig:
            return inserted(tree, at, twig)
    return tree


def inserted(tree: Tree, at: int, twig: Tree) -> Tree:
    """Return the tree with a twig at an index, so that it displaces nothing."""
    # At the end of a branch, nothing follows that the twig could displace.
    ends_a_branch = at < len(tree) and tree[at] == CLOSE
    if not ends_a_branch:
        twig = bytes([OPEN, *twig, CLOSE])
    return tree[:at] + twig + tree[at:]


def _last_twig_start(tree: Tree, end: int) -> int:
    """Return the start of the longest stretch before `end` with no bracket and one move at most."""
    has_move = False
    for at in reversed(range(end)):
        is_bracket = tree[at] in (OPEN, CLOSE)
        is_move = tree[at] < FIRST_TURN
        if is_bracket or (is_move and has_move):
            return at + 1
        has_move |= is_move
    return 0


def without_twig(tree: Tree, random: Random) -> Tree:
    """Return the tree without the last move of a branch or the trunk, and the turns around it."""
    end = tree.find(CLOSE, random.randrange(len(tree) + 1))
    if end < 0:
        end = len(tree)
    start = _last_twig_start(tree, end)
    empties_a_branch = start > 0 and end < len(tree) and tree[start - 1] == OPEN
    if empties_a_branch:  # Its brackets go too.
        start -= 1
        end += 1
    return tree[:start] + tree[end:]
