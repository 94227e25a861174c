"""Overlapping boxes, cut into weighted cells by extending every side (Wang 2004)."""

from collections.abc import Sequence, Sized
from functools import lru_cache
from itertools import product
from math import isfinite

import numpy as np

from evolution.arrays import FloatArray, Int64Array, IntArray
from evolution.errors import InputError

Box = tuple[float, ...]  # Its low corner, then its high one: four numbers, or six.

MIN_BOXES, MAX_BOXES = 2, 6
MAX_COORDINATE = 1e9
PARTS_PER_WEIGHT = 48  # Weights are counted in 48ths: quarters, over a cell's 4 or 12 edges.


def tidy_coordinate(number: float) -> float:
    """Return a coordinate rounded, since noise would cut slivers: 0.1 + 0.2 must be 0.3."""
    # Adding 0.0 turns -0.0 into 0.0.
    return round(float(f"{number:.12g}"), 9) + 0.0


def given_coordinate(number: float) -> float:
    """Return a coordinate that someone has given, rounded, or raise `InputError`."""
    if not isfinite(number) or abs(number) > MAX_COORDINATE:
        raise InputError(f"a coordinate should be within ±{MAX_COORDINATE:,.0f}; got {number:g}")
    return tidy_coordinate(number)


def tidy_box(numbers: Sequence[float]) -> Box:
    """Return a box with its corners rounded and in order, or raise `InputError`."""
    if len(numbers) not in (4, 6):
        raise InputError(f"a box needs 4 numbers, or 6 in three dimensions; got {len(numbers)}")
    rounded = list(map(given_coordinate, numbers))
    dimensions = len(numbers) // 2
    spans = [sorted(ends) for ends in zip(rounded[:dimensions], rounded[dimensions:], strict=True)]
    for axis, (low, high) in zip("xyz", spans, strict=False):
        if low == high:
            raise InputError(f"the box is flat: both of its corners have {axis} = {low:g}")
    return (*(low for low, _ in spans), *(high for _, high in spans))


def box_text(box: Box) -> str:
    return " ".join(repr(each).removesuffix(".0") for each in box)


def check_next(boxes: Sequence[Sized], box: Sized) -> None:
    """Raise `InputError` unless `box` may be added to `boxes`."""
    if len(boxes) == MAX_BOXES:
        raise InputError(f"this is a seventh box, and at most {MAX_BOXES} can be cut into cells")
    if boxes and len(box) != len(boxes[0]):
        raise InputError("rectangles and boxes cannot be mixed: give each 4 numbers, or each 6")


def check_enough(boxes: Sequence[Box]) -> None:
    if len(boxes) < MIN_BOXES:
        raise InputError(f"it takes {MIN_BOXES} to {MAX_BOXES} boxes; got {len(boxes)}")


class BoxGrid:
    """The cells that some boxes make, numbered with x slowest. It is shared, so never change it."""

    parts_per_weight = PARTS_PER_WEIGHT

    def __init__(self, boxes: tuple[Box, ...]) -> None:
        self.originals = boxes
        self.dimensions = len(boxes[0]) // 2
        self._corners = np.array(boxes).reshape(len(boxes), 2, self.dimensions)
        self.cuts = tuple(np.unique(self._corners[..., axis]) for axis in range(self.dimensions))
        self.shape = tuple(len(cuts) - 1 for cuts in self.cuts)
        # (cells, dimensions): each cell's position among the cuts.
        self.indices: Int64Array = np.indices(self.shape).reshape(self.dimensions, -1).T
        self.parts = self._weigh()  # Each cell's weight in 48ths.
        self.volumes = (self.corners(1) - self.corners(0)).prod(axis=1)
        self.places = self.indices  # Neighbours lie 1 apart.

    def __len__(self) -> int:
        return len(self.indices)

    def corners(self, offsets: IntArray | int) -> FloatArray:
        """Return each cell's low corner, moved by 0 or 1 cuts on each axis: (cells, dimensions)."""
        at: IntArray = self.indices + offsets
        return np.column_stack([cuts[at[:, axis]] for axis, cuts in enumerate(self.cuts)])

    def _weigh(self) -> Int64Array:
        """Return each cell's weight in 48ths, which is the mean weight of its edges.

        An edge has one quarter outside every box, and two in one. Each side of that box that it
        lies in adds a share of the other two quarters, and the highest among the boxes counts.
        """
        edges = [
            (np.array(start), np.eye(self.dimensions, dtype=int)[axis])
            for axis in range(self.dimensions)
            for start in product((0, 1), repeat=self.dimensions)
            if not start[axis]
        ]
        low = self._corners[:, None, 0]  # (boxes, 1, dimensions)
        high = self._corners[:, None, 1]
        quarters = np.zeros(len(self), int)
        for start, step in edges:
            first = self.corners(start)
            last = self.corners(start + step)
            is_in_box = ((low <= first) & (last <= high)).all(axis=2)
            is_in_side = ((first == low) | (first == high)) & (step == 0)
            from_sides = 2 * is_in_side.sum(axis=2) // (self.dimensions - 1)
            quarters += np.where(is_in_box, 2 + from_sides, 1).max(axis=0)
        return np.asarray(quarters * PARTS_PER_WEIGHT // (4 * len(edges)))


box_grid_of = lru_cache(maxsize=32)(BoxGrid)
