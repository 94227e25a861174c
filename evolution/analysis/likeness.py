"""How alike forms look, and choosing some that differ."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from evolution.arrays import Int32Array, Int64Array, UInt8Array
from evolution.geometry.form import Form
from evolution.geometry.packing import SCATTER, pack
from evolution.kernels import inlined, kernel

_BLOCKS_A_SIDE = 12
_DENSE_SHARE = 0.3  # A flat form that fills more of its bounding square has few openings.
# A form is too small to show with fewer cells than this, or than this share of the first form's.
_MIN_CELLS = 8
_MIN_SHARE_OF_FIRST = 0.05
_IN_ONE, _IN_OTHER, _IN_BOTH = 1, 2, 3  # Bits that say which forms touch a block.
# Rounds of choosing: how much a form must differ from those chosen, and whether it must be good.
_ROUNDS = ((0.25, True), (0.1, True), (0.03, True), (0.25, False), (0.0, True), (0.0, False))


def _invariants(points: Int64Array) -> tuple[int, ...]:
    """Return numbers that stay the same when a form is moved, mirrored or turned between the axes.

    They are the count of the points, of shape (3, cells), and their sorted, scaled covariances.
    """
    count = points.shape[1]
    sums = points.sum(axis=1)
    covariances = np.abs(count * (points @ points.T) - np.outer(sums, sums))
    return (count, *sorted(covariances.ravel().tolist()))


def _coarse_blocks(points: Int64Array, side: int) -> int:
    """Return the coarse blocks that points (3, cells) touch, as the bits of an integer."""
    touched = np.zeros((_BLOCKS_A_SIDE,) * 3, bool)
    touched[tuple(points * _BLOCKS_A_SIDE // side)] = True
    return int.from_bytes(np.packbits(touched).tobytes())


def _jaccard_distance(one: int, other: int) -> float:
    """Return the Jaccard distance between two sets of bits."""
    return (one ^ other).bit_count() / (one | other).bit_count()


@kernel
def _block_distance(
    one: Int32Array, other: Int32Array, side: int, keys: Int64Array, marks: UInt8Array
) -> float:
    """Return the Jaccard distance between the blocks of `side` that two forms' cells touch.

    `keys` and the zeroed `marks` are a hash table, a power of two long.
    """
    mask = len(keys) - 1
    in_either = 0
    in_both = 0
    for mark, cells in ((_IN_ONE, one), (_IN_OTHER, other)):
        for cell in cells:
            key = pack(_block(cell[0], side), _block(cell[1], side), _block(cell[2], side))
            slot = np.int64((np.uint64(key) * SCATTER) >> np.uint64(33)) & mask
            while marks[slot] and keys[slot] != key:
                slot = (slot + 1) & mask
            in_either += marks[slot] == 0
            in_both += marks[slot] == _IN_BOTH - mark
            keys[slot] = key
            marks[slot] |= mark
    return 1 - in_both / max(in_either, 1)


@inlined
def _block(coordinate: int, side: int) -> int:
    return coordinate if side == 1 else (coordinate + side // 2) // side


class ComparableForm:
    """A form made ready to compare with others that grew from the same origin."""

    def __init__(self, form: Form) -> None:
        self.size = len(form.cells)
        self._cells = form.cells

    @cached_property
    def _points(self) -> Int64Array:
        return np.ascontiguousarray(self._cells[:, :3].T, np.int64)

    @cached_property
    def _longest_side(self) -> int:
        return int(np.ptp(self._points, axis=1).max()) + 1 if self.size else 0

    @cached_property
    def _signature(self) -> tuple[int, ...]:
        return _invariants(self._points)

    @property
    def is_plain(self) -> bool:
        """Whether it is a straight rod, or a flat patch with few openings."""
        is_rod = self._longest_side == self.size
        is_flat = not self._points[2].any()
        return is_rod or (is_flat and self.size > _DENSE_SHARE * self._longest_side**2)

    def distance(self, other: "ComparableForm") -> float:
        """Return how much two forms differ, from 0 for the same cells to 1 for none in common.

        It is the mean of two Jaccard distances: between their cells, and between blocks of about a
        sixth of `other`, which stand for the overall shape.
        """
        keys = np.empty(2 << (self.size + other.size).bit_length(), np.int64)
        total = 0.0
        for side in (1, max(other._longest_side // 6, 2)):
            marks = np.zeros(len(keys), np.uint8)
            total += _block_distance(self._cells, other._cells, side, keys, marks)
        return total / 2

    def is_like(self, other: "ComparableForm", distance: float) -> bool:
        """Whether it is a copy of the other, perhaps turned or mirrored, or within the distance."""
        if min(self.size, other.size) < (1 - 2 * distance) * max(self.size, other.size):
            return False
        return self._signature == other._signature or self.distance(other) <= distance


def distinct_forms(forms: Sequence[Form], count: int, good: int) -> list[int]:
    """Return the positions of up to `count` forms that differ, preferring those that come first.

    Forms after the first `good` only fill places that are left. The first form is always
    chosen. Copies and tiny forms never are, so there may be fewer.
    """
    if not len(forms[0].cells):
        return [0]
    min_cells = max(_MIN_CELLS, _MIN_SHARE_OF_FIRST * len(forms[0].cells))
    unique: dict[tuple[int, ...], tuple[int, Int64Array]] = {}
    for position, form in enumerate(forms):
        if position == 0 or len(form.cells) >= min_cells:
            points = np.ascontiguousarray(form.cells[:, :3].T, np.int64)
            points -= points.min(axis=1, keepdims=True)
            unique.setdefault(_invariants(points), (position, points))
    side = max(int(points.max()) + 1 for _, points in unique.values())
    blocks = {position: _coarse_blocks(points, side) for position, points in unique.values()}

    chosen = [0]
    for min_distance, only_good in _ROUNDS:
        for position, touched in blocks.items():
            if len(chosen) == count or (only_good and position >= good):
                break
            differs = all(
                _jaccard_distance(touched, blocks[other]) >= min_distance for other in chosen
            )
            if differs and position not in chosen:
                chosen.append(position)
    return sorted(chosen)
