"""How much two designs overlap: the cells in both over the cells in either."""

from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray

# Designs that overlap by more are the same idea.
MOST_OVERLAP = 0.6


class Silhouette(NamedTuple):
    """The cells or blocks by which a design is compared, as the bits of an integer.

    The first pose is the design as it is. Any others are turned or mirrored copies, which count
    as the same design.
    """

    poses: tuple[int, ...]


def as_bits(grid: BoolArray) -> int:
    return int.from_bytes(np.packbits(grid).tobytes())


def _jaccard(one: int, other: int) -> float:
    return (one & other).bit_count() / (one | other).bit_count() if one or other else 1.0


def overlap(one: Silhouette, other: Silhouette) -> float:
    """Return how much two designs of one problem overlap in the closest pose, from 0 to 1."""
    return max(_jaccard(one.poses[0], pose) for pose in other.poses)
