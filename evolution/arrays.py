"""Names for arrays by their dtype. A shape is given in the docstring, or beside the field."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

BoolArray = NDArray[np.bool_]
UInt8Array = NDArray[np.uint8]
UInt64Array = NDArray[np.uint64]
Int16Array = NDArray[np.int16]
Int32Array = NDArray[np.int32]
Int64Array = NDArray[np.int64]
FloatArray = NDArray[np.float64]

# Indices, counts or coordinates, where any width of integer will do.
IntArray = NDArray[np.integer[Any]]

# An array with named fields, and one of its items. The docstring names the structured dtype.
RecordArray = NDArray[np.void]
Record = np.void

# Only for code that treats every dtype alike, such as copying or packing.
AnyArray = NDArray[Any]
