"""MAP-Elites (Mouret and Clune 2015): the best design in each cell of a map of two measures.

A generation is the whole map, and its axes follow from its designs, so any stored generation can
be drawn by itself.
"""

import math
from typing import NamedTuple

import numpy as np

from evolution.kernels import Array
from evolution.search.criteria import Span, admitted, values_of
from evolution.search.generation import Generation
from evolution.search.survival import SurvivalSearch


class Scale(NamedTuple):
    """Bin i begins at low + i × step. What lies beyond the bins goes into the nearest."""

    low: float
    step: float
    bins: int

    def bins_of(self, values: Array) -> Array:
        places: Array = np.floor((values - self.low) / self.step + 1e-9).clip(0, self.bins - 1)
        return places.astype(np.int64)


class Atlas(NamedTuple):
    scales: list[Scale]
    indices: Array  # The design that holds each filled cell.
    cells: Array  # (filled cells, 2): column and row.


def _scale(span: Span, values: Array, most: int) -> Scale:
    """Without a range, steps are powers of two: when the designs outgrow the map, cells merge in
    pairs, and no others are disturbed."""
    is_whole = bool((values % 1 == 0).all())
    if span.ends:
        low, high = span.ends
        if is_whole and low % 1 == high % 1 == 0 and high - low < most:
            return Scale(low, 1, int(high - low) + 1)
        return Scale(low, max((high - low) / most, 1e-290), most)
    low, high = (float(values.min()), float(values.max())) if len(values) else (0, 0)
    finest = max((high - low) / most, 1 if is_whole or low == high else 0, abs(low) * 1e-6)
    step = 2.0 ** math.floor(math.log2(finest))
    while (bins := int(high // step - low // step) + 1) > most:
        step *= 2
    return Scale(low // step * step, step, bins)


def atlas_of(generation: Generation, axes: list[Span], most_bins: int) -> Atlas:
    """The fittest admitted design takes a cell; among equals, the newest."""
    values = values_of(generation, [axis.measure for axis in axes])
    indices = admitted(generation, values)
    indices = indices[generation.fitness[indices].argsort(kind="stable")][::-1]
    columns = values[indices].T
    scales = [_scale(axis, own, most_bins) for axis, own in zip(axes, columns, strict=True)]
    across, up = (scale.bins_of(own) for scale, own in zip(scales, columns, strict=True))
    firsts = np.unique(across * most_bins + up, return_index=True)[1]
    return Atlas(scales, indices[firsts], np.column_stack([across, up])[firsts])


class AtlasSearch(SurvivalSearch):
    def merit(self, generation: Generation) -> Array:
        return self._config.problem.selection_fitness(generation.measures, generation.fitness)

    def survivors(self, rivals: Generation) -> Array:
        """Until a design is admitted, the most promising are kept."""
        settings = self._config.settings
        mapped = atlas_of(rivals, self._config.axes, settings.atlas_bins).indices
        if len(mapped):
            return mapped
        return self.merit(rivals).argsort(kind="stable")[::-1][: settings.population]
