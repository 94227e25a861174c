"""Random streams, one for each design.

A stream depends only on (seed, generation, slot), so a run's result does not depend on threads,
time slices or crashes. The generator is SplitMix64 (Steele, Lea and Flood 2014); numpy does not
promise that its own streams stay the same between versions.
"""

from random import Random

import numpy as np

from evolution.arrays import FloatArray, UInt64Array
from evolution.kernels import helper, inlined, kernel

MAX_SEED = 2**53 - 1  # The largest integer that survives JSON in a browser.

_INCREMENT = np.uint64(0x9E3779B97F4A7C15)


@inlined
def mix(state: np.uint64) -> np.uint64:
    """Scramble 64 bits, so that each bit of the result depends on all of them."""
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@kernel
def _seed_streams(seed: int, generation: int, states: UInt64Array) -> None:
    base = mix(mix(np.uint64(seed) + _INCREMENT) + np.uint64(generation))
    for slot in range(len(states)):
        states[slot, 0] = mix(base + np.uint64(slot))


def streams_for(seed: int, generation: int, slots: int) -> UInt64Array:
    """Return a stream for each slot, of shape (slots, 1). Drawing from a row advances it."""
    states = np.empty((slots, 1), np.uint64)
    _seed_streams(seed, generation, states)
    return states


def python_random(stream: UInt64Array) -> Random:
    """Return Python's generator, seeded from a stream, which moves on."""
    random = Random(int(stream[0]))
    stream[0] = random.getrandbits(64)
    return random


@helper
def uniform(stream: UInt64Array) -> float:
    """Draw a number in [0, 1)."""
    stream[0] += _INCREMENT
    return float(mix(stream[0]) >> np.uint64(11)) / 2.0**53


@helper
def below(stream: UInt64Array, count: int) -> int:
    """Draw an integer in [0, count)."""
    return int(uniform(stream) * count)


@helper
def between(stream: UInt64Array, least: int, most: int) -> int:
    """Draw an integer in [least, most]."""
    return least + below(stream, most - least + 1)


@helper
def one_in(stream: UInt64Array, count: int) -> bool:
    return below(stream, count) == 0


@helper
def weighted(stream: UInt64Array, running_totals: FloatArray) -> int:
    """Draw an index by weight, given the weights' running totals. The last is above 0."""
    drawn = uniform(stream) * running_totals[-1]
    low = 0
    high = len(running_totals) - 1
    while low < high:
        middle = (low + high) // 2
        if running_totals[middle] > drawn:
            high = middle
        else:
            low = middle + 1
    return low
