"""Fingerprints: 128 bits that are the same for two forms only if their cells are."""

import numpy as np

from evolution.arrays import Int32Array, Int64Array, UInt64Array
from evolution.geometry.form import HIGH, KIND, LOW, Forms, X, Y, Z
from evolution.geometry.packing import pack
from evolution.kernels import as_int64, inlined, kernel
from evolution.randomness import mix

_KIND_STEP = np.uint64(0xD6E8FEB86659FD93)  # Large and odd, so no change of place can undo it.
_HALF_WORD = np.uint64(32)


@inlined
def _packed(point: Int32Array) -> np.uint64:
    return np.uint64(pack(as_int64(point[X]), as_int64(point[Y]), as_int64(point[Z])))


@kernel
def _add_cells(
    cells: Int32Array, offsets: Int64Array, boxes: Int32Array, prints: UInt64Array
) -> None:
    """Fold each form's box and cells into its row of `prints`, of shape (forms, 2).

    The cells' hashes are summed, so the order in which they were filled does not matter.
    """
    for form in range(len(prints)):
        first = mix(prints[form, 0] + _packed(boxes[form, LOW]) + _KIND_STEP)
        second = mix(prints[form, 1] + _packed(boxes[form, HIGH]) - _KIND_STEP)
        for row in range(offsets[form], offsets[form + 1]):
            cell = cells[np.uintp(row)]
            hashed = mix(_packed(cell) + _KIND_STEP * np.uint64(cell[KIND] + 1))
            first += hashed
            second += hashed * (hashed >> _HALF_WORD)
        prints[form, 0] = first
        prints[form, 1] = second


def fingerprints(forms: Forms) -> list[bytes]:
    """Return a key for each form, from the places and kinds of its cells.

    The order of filling, branch depths and rules are left out, since no measure may use them.
    """
    prints = np.zeros((len(forms), 2), np.uint64)
    for component in forms.components():
        _add_cells(component.cells, component.offsets, component.boxes, prints)
    keys: list[bytes] = prints.view("V16").ravel().tolist()
    return keys
