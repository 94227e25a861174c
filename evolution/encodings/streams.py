"""Drawing from a slot's random stream with numpy."""

import numpy as np

from evolution.arrays import UInt64Array


def numpy_random(stream: UInt64Array) -> np.random.Generator:
    """Return numpy's generator, seeded from a stream, which moves on."""
    random = np.random.default_rng(stream[0])
    stream[0] = random.integers(2**63)
    return random
