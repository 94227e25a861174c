"""Mutations and crossovers of one genome's bits."""

from fractions import Fraction

import numpy as np

from evolution.kernels import Array

MUTATIONS = ("single", "multiple")
CROSSOVERS = (
    "cross_one_point",
    "cross_two_point",
    "cross_three_point",
    "cross_uniform",
    "cross_heuristic",
)

_MOST_FLIPS = 5


def blend(one: Array, other: Array, share: float) -> Array:
    """share × one + (1 - share) × other, rounded, with the first bit the most significant."""
    first, second = (int("".join("01"[bit] for bit in each.tolist()), 2) for each in (one, other))
    blended = round(second + Fraction(share) * (first - second))
    return np.array([digit == "1" for digit in f"{blended:0{len(one)}b}"])


def _flipped(own: Array, count: int, random: np.random.Generator) -> Array:
    """Showing is as likely as hiding, or among a thousand cells a subshape could only grow."""
    chances = np.where(own, 1 / max(own.sum(), 1), 1 / max((~own).sum(), 1))
    flips = (random.exponential(size=len(own)) / chances).argsort()[:count]
    child = own.copy()
    child[flips] ^= True
    return child


def child_of(operator: str, own: Array, mate: Array, random: np.random.Generator) -> Array:
    if operator in MUTATIONS:
        count = 1 if operator == "single" else random.integers(2, _MOST_FLIPS + 1)
        return _flipped(own, int(count), random)
    if operator == "cross_heuristic":
        return blend(own, mate, random.random())
    if operator == "cross_uniform":
        return np.where(random.random(len(own)) < 0.5, mate, own)
    cuts = 1 + random.permutation(len(own) - 1)[: CROSSOVERS.index(operator) + 1]
    return np.where((np.arange(len(own))[:, None] >= cuts).sum(axis=1) % 2, mate, own)
