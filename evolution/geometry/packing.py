"""A cell's three coordinates in one integer, so that a step is one addition.

Packed points add, subtract and scale like vectors while every coordinate stays within ±2**20.
"""

import numpy as np

from evolution.kernels import helper, inlined

SCATTER = np.uint64(0x9E3779B97F4A7C15)  # Multiplying by it spreads keys over a hash table.

_BITS = 21
_HALF = 1 << (_BITS - 1)
_MASK = (1 << _BITS) - 1
_SIGN_BITS = _HALF + (_HALF << _BITS) + (_HALF << 2 * _BITS)


@inlined
def pack(x: int, y: int, z: int) -> int:
    return x + (y << _BITS) + (z << 2 * _BITS)


@inlined
def unpack(point: int) -> tuple[int, int, int]:
    lifted = point + _SIGN_BITS
    return (
        (lifted & _MASK) - _HALF,
        (lifted >> _BITS & _MASK) - _HALF,
        (lifted >> 2 * _BITS) - _HALF,
    )


@inlined
def unpack_from(point: int, axis: int) -> tuple[int, int, int]:
    """Return a point's coordinates in cyclic order from one axis on. None may be negative."""
    rolled = (point >> _BITS * axis) | (point << _BITS * (3 - axis))
    return rolled & _MASK, rolled >> _BITS & _MASK, rolled >> 2 * _BITS & _MASK


@inlined
def is_within(point: int, low: int, high: int) -> bool:
    """Whether a point lies in a box: outside it, some coordinate of a difference is negative."""
    return ((point - low) | (high - point)) & _SIGN_BITS == 0


@helper
def box_holding(point: int, low: int, high: int) -> tuple[int, int]:
    """Return the packed corners of the box from `low` to `high`, grown to hold the point."""
    x, y, z = unpack(point)
    low_x, low_y, low_z = unpack(low)
    high_x, high_y, high_z = unpack(high)
    return (
        pack(min(low_x, x), min(low_y, y), min(low_z, z)),
        pack(max(high_x, x), max(high_y, y), max(high_z, z)),
    )
