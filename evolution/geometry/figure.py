"""Figures: segments and polygons in open space."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np

from evolution.arrays import FloatArray, Int32Array, Int64Array
from evolution.geometry.form import CELL_COLUMNS, Form, Forms

# The columns of a segment.
START = slice(0, 3)
END = slice(3, 6)
RADIUS = 6
SEGMENT_COLUMNS = 7

NO_SEGMENT = -1

# Bark and leaf green, then colours for flowers and fruit.
DEFAULT_PALETTE = (
    "#7a5a3a",
    "#4c9a3f",
    "#d55e00",
    "#f0c942",
    "#cc79a7",
    "#0072b2",
    "#56b4e9",
    "#f4f1e8",
)

_FLATNESS = 1e-9  # As a share of the figure's size.


@dataclass(frozen=True, eq=False)
class Figure:
    """What a turtle has drawn, in order. Y is up.

    A parent is the last segment that was drawn before on the same branch, or NO_SEGMENT. A rule
    counts the rules of the text from 1, with 0 for the start line. A colour indexes `palette`.
    """

    segments: FloatArray  # (segments, SEGMENT_COLUMNS)
    parents: Int32Array  # (segments,), as are the next three.
    depths: Int32Array
    rules: Int32Array
    colours: Int32Array
    corners: FloatArray  # (corners, 3)
    polygon_starts: Int64Array  # (polygons + 1,): where each one's corners begin.
    polygon_parents: Int32Array  # (polygons,), as are the next three.
    polygon_depths: Int32Array
    polygon_rules: Int32Array
    polygon_colours: Int32Array
    palette: tuple[str, ...] = DEFAULT_PALETTE

    @property
    def is_empty(self) -> bool:
        return not (len(self.segments) or len(self.corners))

    @property
    def is_flat(self) -> bool:
        """Whether all of it has the same z."""
        low, high = self.bounds()
        return bool(high[2] - low[2] <= _FLATNESS * (high - low).max())

    def polygons(self) -> list[FloatArray]:
        """Return each polygon's corners, of shape (corners, 3)."""
        return [self.corners[first:end] for first, end in pairwise(self.polygon_starts.tolist())]

    def bounds(self) -> tuple[FloatArray, FloatArray]:
        """Return the least and the greatest x, y and z of its centre lines and corners."""
        groups = (self.segments[:, START], self.segments[:, END], self.corners)
        filled = [points for points in groups if len(points)] or [np.zeros((1, 3))]
        # numpy reduces single columns several times faster than along an axis of three.
        low = np.min([[column.min() for column in points.T] for points in filled], axis=0)
        high = np.max([[column.max() for column in points.T] for points in filled], axis=0)
        return low, high

    def end_radii(self) -> FloatArray:
        """Return each segment's radius at its end, if it tapers to the thickest that goes on there.

        A segment from whose end nothing goes on keeps its own radius.
        """
        radii = self.segments[:, RADIUS]
        children = np.flatnonzero(self.parents != NO_SEGMENT)
        joins = (self.segments[children, START] == self.segments[self.parents[children], END]).all(
            1
        )
        children = children[joins]
        thickest = np.zeros(len(radii))
        np.maximum.at(thickest, self.parents[children], radii[children])
        return np.where(thickest > 0, np.minimum(thickest, radii), radii)


@dataclass(frozen=True, eq=False, kw_only=True)
class DrawnForm(Form):
    """A form that is shown as a figure. It has cells too only if it also fits a lattice."""

    figure: Figure

    @property
    def is_empty(self) -> bool:
        return not len(self.cells) and self.figure.is_empty


def form_of_figure(figure: Figure) -> DrawnForm:
    """Return a figure as a form with no cells."""
    return DrawnForm("continuous", np.empty((0, CELL_COLUMNS), np.int32), figure=figure)


@dataclass(frozen=True, eq=False, kw_only=True)
class DrawnForms(Forms):
    """Several figures as forms with no cells."""

    figures: tuple[Figure, ...]

    def __getitem__(self, index: int) -> DrawnForm:
        return form_of_figure(self.figures[index])

    def is_empty(self, index: int) -> bool:
        return self.figures[index].is_empty

    def take(self, indices: Int64Array) -> Self:
        return replace(
            self,
            offsets=self.offsets[: len(indices) + 1],
            boxes=self.boxes[indices],
            figures=tuple(self.figures[index] for index in indices.tolist()),
        )


def forms_of_figures(figures: Sequence[Figure]) -> DrawnForms:
    return DrawnForms(
        "continuous",
        cells=np.empty((0, CELL_COLUMNS), np.int32),
        offsets=np.zeros(len(figures) + 1, np.int64),
        boxes=np.zeros((len(figures), 2, 3), np.int32),
        figures=tuple(figures),
    )
