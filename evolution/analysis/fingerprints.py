"""Fingerprints: 128 bits that are the same for two forms only if their cells are."""

from hashlib import sha256

import numpy as np

from evolution.arrays import Int64Array, UInt64Array
from evolution.geometry.figure import DrawnForms, Figure
from evolution.geometry.form import Forms
from evolution.kernels import folded_product, kernel
from evolution.randomness import mix

# A cell's int32 columns are read two at a time, as 64-bit words: x with y, and z with its kind.
_XY_WORD, _Z_KIND_WORD = range(2)

# Arbitrary odd numbers, with about half of their bits set.
_XY_SALT = np.uint64(0xBF58476D1CE4E5B9)
_Z_KIND_SALT = np.uint64(0x94D049BB133111EB)
_MULTIPLIER = np.uint64(0xD6E8FEB86659FD93)


@kernel
def _add_cells(
    cell_words: UInt64Array, offsets: Int64Array, box_words: UInt64Array, prints: UInt64Array
) -> None:
    """Fold each form's box and cells into its row of `prints`, of shape (forms, 2).

    The cells' hashes are summed, so the order in which they were filled does not matter.
    """
    for form in range(len(prints)):
        first = prints[form, 0]
        for word in box_words[form]:
            first = mix(first + word + _MULTIPLIER)
        second = mix(prints[form, 1] + first)

        for cell in cell_words[offsets[form] : offsets[form + 1]]:
            hashed = folded_product(cell[_XY_WORD] ^ _XY_SALT, cell[_Z_KIND_WORD] ^ _Z_KIND_SALT)
            first += folded_product(hashed, _MULTIPLIER)
            second += hashed
        prints[form, 0] = first
        prints[form, 1] = second


def _of_figure(figure: Figure) -> bytes:
    """Return a key from all that a figure's measures may use: its shape, and what bears what."""
    digest = sha256(np.array([len(figure.segments), len(figure.corners)]).tobytes())
    shape = (figure.segments, figure.corners, figure.polygon_starts)
    for array in (*shape, figure.parents, figure.polygon_parents):
        digest.update(array.tobytes())
    return digest.digest()[:16]


def fingerprints(forms: Forms) -> list[bytes]:
    """Return a key for each form, from the places and kinds of its cells.

    The order of filling, branch depths and rules are left out, since no measure may use them.
    """
    if isinstance(forms, DrawnForms):
        return [_of_figure(figure) for figure in forms.figures]
    prints = np.zeros((len(forms), 2), np.uint64)
    for component in forms.components():
        box_words = component.boxes.reshape(len(forms), 6).view(np.uint64)
        _add_cells(component.cells.view(np.uint64), component.offsets, box_words, prints)
    keys: list[bytes] = prints.view("V16").ravel().tolist()
    return keys
