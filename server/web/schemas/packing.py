"""Arrays as text inside JSON."""

from base64 import b64encode
from typing import Literal

import numpy as np

from evolution.arrays import IntArray

IntegerWidth = Literal[1, 2, 4]


def base64_of(array: np.typing.ArrayLike, dtype: str) -> str:
    return b64encode(np.asarray(array).astype(dtype).tobytes()).decode()


def bytes_per_number(numbers: IntArray) -> IntegerWidth:
    """Return the width of the smallest signed integer that holds every one of some numbers."""
    largest = int(np.abs(numbers).max(initial=0))
    if largest < 2**7:
        return 1
    return 2 if largest < 2**15 else 4
