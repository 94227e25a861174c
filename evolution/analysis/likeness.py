"""How alike forms look, and choosing some that differ."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from evolution.geometry.form import Form
from evolution.geometry.packing import SCATTER, pack
from evolution.kernels import Array, inlined, kernel

_BLOCKS_A_SIDE = 12
_BLOT_SHARE = 0.3
_SPECK_CELLS = 8
_SPECK_SHARE = 0.05
# Rounds of choosing: how much a form must differ from those chosen, and whether it must be good.
_ROUNDS = ((0.25, True), (0.1, True), (0.03, True), (0.25, False), (0.0, True), (0.0, False))


def _fingerprint(points: Array) -> tuple[int, ...]:
    """The same for a form however it is moved, mirrored or turned between the axes."""
    count, sums = points.shape[1], points.sum(axis=1)
    spread = np.abs(count * (points @ points.T) - np.outer(sums, sums))
    return (count, *sorted(spread.ravel().tolist()))


def _coarse(points: Array, side: int) -> int:
    """Which blocks of a coarse grid a form touches, as the bits of an integer."""
    touched = np.zeros((_BLOCKS_A_SIDE,) * 3, bool)
    touched[tuple(points * _BLOCKS_A_SIDE // side)] = True
    return int.from_bytes(np.packbits(touched).tobytes())


def _difference(one: int, other: int) -> float:
    return (one ^ other).bit_count() / (one | other).bit_count()


@kernel
def _share_differing(one: Array, other: Array, side: int, keys: Array, marks: Array) -> float:
    """Of the blocks of `side` that either set of cells touches, the share that only one does.

    `keys` and the zeroed `marks` are a hash table, a power of two long.
    """
    either = both = 0
    for mark, cells in ((1, one), (2, other)):
        for cell in cells:
            key = pack(_block(cell[0], side), _block(cell[1], side), _block(cell[2], side))
            slot = np.int64((np.uint64(key) * SCATTER) >> np.uint64(33)) & (len(keys) - 1)
            while marks[slot] and keys[slot] != key:
                slot = (slot + 1) & (len(keys) - 1)
            either += marks[slot] == 0
            both += marks[slot] == 3 - mark
            keys[slot], marks[slot] = key, marks[slot] | mark
    return 1 - both / max(either, 1)


@inlined
def _block(coordinate: int, side: int) -> int:
    return coordinate if side == 1 else (coordinate + side // 2) // side


class Outline:
    """A form made ready to compare with others that grew from the same origin."""

    def __init__(self, form: Form) -> None:
        self.size = len(form.cells)
        self._cells = form.cells

    @cached_property
    def _points(self) -> Array:
        return np.ascontiguousarray(self._cells[:, :3].T, np.int64)

    @cached_property
    def _side(self) -> int:
        return int(np.ptp(self._points, axis=1).max()) + 1 if self.size else 0

    @cached_property
    def _print(self) -> tuple[int, ...]:
        return _fingerprint(self._points)

    @property
    def is_plain(self) -> bool:
        """A rod, or a flat blot with few openings."""
        is_flat = not self._points[2].any()
        return self._side == self.size or (is_flat and self.size > _BLOT_SHARE * self._side**2)

    def distance(self, other: "Outline") -> float:
        """From 0 for the same cells to 1 for none in common: the mean of the share of cells that
        differ, and the same for blocks of about a sixth of `other`, which stand for its shape."""
        keys, total = np.empty(2 << (self.size + other.size).bit_length(), np.int64), 0.0
        for side in (1, max(other._side // 6, 2)):
            marks = np.zeros(len(keys), np.uint8)
            total += _share_differing(self._cells, other._cells, side, keys, marks)
        return total / 2

    def is_like(self, other: "Outline", distance: float) -> bool:
        """Whether it is a copy of the other, perhaps turned or mirrored, or within the distance."""
        if min(self.size, other.size) < (1 - 2 * distance) * max(self.size, other.size):
            return False
        return self._print == other._print or self.distance(other) <= distance


def distinct_forms(forms: Sequence[Form], count: int, good: int) -> list[int]:
    """The positions of up to `count` forms that differ, preferring those that come first.

    Forms after the first `good` only fill places that are left. The first form is always
    chosen. Copies and specks never are, so there may be fewer.
    """
    if not len(forms[0].cells):
        return [0]
    least = max(_SPECK_CELLS, _SPECK_SHARE * len(forms[0].cells))
    unique: dict[tuple[int, ...], tuple[int, Array]] = {}
    for position, form in enumerate(forms):
        if position == 0 or len(form.cells) >= least:
            points = np.ascontiguousarray(form.cells[:, :3].T, np.int64)
            points -= points.min(axis=1, keepdims=True)
            unique.setdefault(_fingerprint(points), (position, points))
    side = max(int(points.max()) + 1 for _, points in unique.values())
    blocks = {position: _coarse(points, side) for position, points in unique.values()}

    chosen = [0]
    for wanted, only_good in _ROUNDS:
        for position, own in blocks.items():
            if len(chosen) == count or (only_good and position >= good):
                break
            differs = all(_difference(own, blocks[other]) >= wanted for other in chosen)
            if differs and position not in chosen:
                chosen.append(position)
    return sorted(chosen)
