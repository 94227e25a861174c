"""Mutations and crossovers of one genome's bits, which have shape (cells,)."""

from fractions import Fraction

import numpy as np

from evolution.arrays import BoolArray

MUTATIONS = ("single", "multiple")
CROSSOVERS = (
    "cross_one_point",
    "cross_two_point",
    "cross_three_point",
    "cross_uniform",
    "cross_heuristic",
)

_MOST_FLIPS = 5
_CUT_COUNTS = {"cross_one_point": 1, "cross_two_point": 2, "cross_three_point": 3}


def _as_integer(bits: BoolArray) -> int:
    return int("".join("1" if bit else "0" for bit in bits.tolist()), 2)


def blend(one: BoolArray, other: BoolArray, share: float) -> BoolArray:
    """Return share × one + (1 - share) × other, rounded. The first bit is the most significant."""
    first = _as_integer(one)
    second = _as_integer(other)
    blended = round(second + Fraction(share) * (first - second))
    return np.array([digit == "1" for digit in f"{blended:0{len(one)}b}"])


def _flip(parent: BoolArray, count: int, random: np.random.Generator) -> BoolArray:
    """Return a copy with `count` bits flipped.

    Showing a cell is as likely as hiding one, or among a thousand a subshape could only grow.
    """
    shown = max(parent.sum(), 1)
    hidden = max((~parent).sum(), 1)
    weights = np.where(parent, 1 / shown, 1 / hidden)
    # The smallest of these keys are a weighted sample without replacement.
    keys = random.exponential(size=len(parent)) / weights
    flips = keys.argsort()[:count]
    child = parent.copy()
    child[flips] ^= True
    return child


def _cross_at_points(
    parent: BoolArray, mate: BoolArray, cut_count: int, random: np.random.Generator
) -> BoolArray:
    """Return the parent's bits up to a random cut, the mate's up to the next, and so on."""
    cuts = 1 + random.permutation(len(parent) - 1)[:cut_count]
    cuts_passed = (np.arange(len(parent))[:, None] >= cuts).sum(axis=1)
    return np.where(cuts_passed % 2, mate, parent)


def child_of(
    operator: str, parent: BoolArray, mate: BoolArray, random: np.random.Generator
) -> BoolArray:
    """Apply the operator of that name. The result may equal the parent."""
    if operator in MUTATIONS:
        count = 1 if operator == "single" else random.integers(2, _MOST_FLIPS + 1)
        return _flip(parent, int(count), random)
    if operator == "cross_heuristic":
        return blend(parent, mate, random.random())
    if operator == "cross_uniform":
        return np.where(random.random(len(parent)) < 0.5, mate, parent)
    return _cross_at_points(parent, mate, _CUT_COUNTS[operator], random)
