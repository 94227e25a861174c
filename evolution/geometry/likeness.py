"""Choosing forms that look different from each other."""

from collections.abc import Sequence

import numpy as np

from evolution.geometry.form import Form
from evolution.kernels import Array

_BLOCKS_A_SIDE = 12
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
