"""Random streams, one for each design.

A stream depends only on (seed, generation, slot), so a run's result does not depend on threads,
time slices or crashes. The generator is SplitMix64 (Steele, Lea and Flood 2014); numpy does not
promise that its own streams stay the same between versions.
"""

import numpy as np

from evolution.kernels import Array, helper, inlined, kernel

MAX_SEED = 2**53 - 1  # The largest integer that survives JSON in a browser.

_INCREMENT = np.uint64(0x9E3779B97F4A7C15)


@inlined
def _mix(state: np.uint64) -> np.uint64:
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@kernel
def _seed_streams(seed: int, generation: int, states: Array) -> None:
    base = _mix(_mix(np.uint64(seed) + _INCREMENT) + np.uint64(generation))
    for slot in range(len(states)):
        states[slot, 0] = _mix(base + np.uint64(slot))


def streams_for(seed: int, generation: int, slots: int) -> Array:
    """One stream a slot, shape (slots, 1). Drawing from a row advances it in place."""
    states = np.empty((slots, 1), np.uint64)
    _seed_streams(seed, generation, states)
    return states


@helper
def uniform(stream: Array) -> float:
    """A number in [0, 1)."""
    stream[0] += _INCREMENT
    return float(_mix(stream[0]) >> np.uint64(11)) / 2.0**53


@helper
def below(stream: Array, count: int) -> int:
    """An integer in [0, count)."""
    return int(uniform(stream) * count)


@helper
def between(stream: Array, least: int, most: int) -> int:
    """An integer in [least, most]."""
    return least + below(stream, most - least + 1)


@helper
def one_in(stream: Array, count: int) -> bool:
    return below(stream, count) == 0


@helper
def weighted(stream: Array, running_totals: Array) -> int:
    """An index drawn by weight, given the weights' running totals, of which the last is above 0."""
    drawn = uniform(stream) * running_totals[-1]
    low, high = 0, len(running_totals) - 1
    while low < high:
        middle = (low + high) // 2
        if running_totals[middle] > drawn:
            high = middle
        else:
            low = middle + 1
    return low
