"""Twigs: mutations that add or drop a few cells of what a rule draws, and move no other cell."""

from functools import lru_cache
from random import Random

from evolution.encodings.branching.tracing import poses_in, ways_from
from evolution.encodings.branching.trees import CLOSE, OPEN, Tree
from evolution.geometry.lattices import LatticeName
from evolution.kernels import Array
from evolution.rules.commands import FIRST_TURN

_TRIES = 40
_GOES_ON = 0.35  # The chance of one more cell.


@lru_cache(maxsize=32)
def _poses(tree: Tree, lattice: LatticeName) -> tuple[Array, frozenset[int]]:
    poses = poses_in(tree, lattice)
    return poses, frozenset(poses[0].tolist())


def with_twig(tree: Tree, move: int, turns: bytes, lattice: LatticeName, random: Random) -> Tree:
    """The tree with a short path into cells that it leaves empty; as it was if none is found."""
    poses, filled = _poses(tree, lattice)
    for _ in range(_TRIES):
        at = random.randrange(len(tree) + 1)
        (position, heading), twig = poses[:, at].tolist(), b""
        while not twig or random.random() < _GOES_ON:
            step, (words, heading) = random.choice([*ways_from(heading, lattice, turns).items()])
            position += step
            if position in filled:
                break
            twig += words + bytes([move])
        if twig:
            # At the end of a branch, nothing follows that the twig could displace.
            ends_a_branch = at < len(tree) and tree[at] == CLOSE
            return tree[:at] + (twig if ends_a_branch else bytes([OPEN, *twig, CLOSE])) + tree[at:]
    return tree


def without_twig(tree: Tree, random: Random) -> Tree:
    """The tree without the last move of a branch or of the trunk, and the turns around it."""
    end = tree.find(CLOSE, random.randrange(len(tree) + 1))
    start = end = len(tree) if end < 0 else end
    moves = 0
    while (
        start and tree[start - 1] < OPEN and (moves := moves + (tree[start - 1] < FIRST_TURN)) < 2
    ):
        start -= 1
    is_emptied = start > 0 and end < len(tree) and tree[start - 1] == OPEN
    return tree[: start - is_emptied] + tree[end + is_emptied :]
