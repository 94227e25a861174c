"""MAP-Elites (Mouret and Clune 2015): the best design in each cell of a map of two measures.

A generation is the whole map, and its axes follow from its designs, so any stored generation can
be drawn by itself.
"""

import math
from typing import NamedTuple

import numpy as np

from evolution.arrays import FloatArray, Int64Array, IntArray
from evolution.search.config import RunConfig
from evolution.search.criteria import Span, admitted, values_of
from evolution.search.generation import Generation
from evolution.search.survival import SurvivalSearch


class Scale(NamedTuple):
    """Bin i begins at low + i × step. What lies beyond the bins goes into the nearest."""

    low: float
    step: float
    bins: int

    def bins_of(self, values: FloatArray) -> Int64Array:
        places = np.floor((values - self.low) / self.step + 1e-9).clip(0, self.bins - 1)
        return np.asarray(places, np.int64)


class Atlas(NamedTuple):
    scales: list[Scale]
    indices: Int64Array  # (filled cells,): the design that holds each filled cell.
    cells: Int64Array  # (filled cells, 2): column and row.


def _fixed_scale(low: float, high: float, are_integers: bool, most_bins: int) -> Scale:
    """Return the bins of a range that the user gave. Few enough integers get a bin each."""
    if are_integers and low % 1 == high % 1 == 0 and high - low < most_bins:
        return Scale(low, 1, int(high - low) + 1)
    return Scale(low, max((high - low) / most_bins, 1e-290), most_bins)


def _growing_scale(low: float, high: float, are_integers: bool, most_bins: int) -> Scale:
    """Return the finest bins that hold all values from `low` to `high`.

    Steps are powers of two. When the designs outgrow the map, cells then merge in pairs, and no
    others are disturbed.
    """
    least_step = 1 if are_integers or low == high else 0
    finest = max((high - low) / most_bins, least_step, abs(low) * 1e-6)
    step = 2.0 ** math.floor(math.log2(finest))
    while (bins := int(high // step - low // step) + 1) > most_bins:
        step *= 2
    return Scale(low // step * step, step, bins)


def _scale(axis: Span, values: FloatArray, most_bins: int) -> Scale:
    are_integers = bool((values % 1 == 0).all())
    if axis.ends:
        return _fixed_scale(*axis.ends, are_integers, most_bins)
    if not len(values):
        return _growing_scale(0, 0, are_integers, most_bins)
    return _growing_scale(float(values.min()), float(values.max()), are_integers, most_bins)


def atlas_of(generation: Generation, config: RunConfig) -> Atlas:
    """Return the map of a generation. The fittest admitted design takes a cell, or the newest."""
    most_bins = config.settings.atlas_bins
    values = values_of(generation, [axis.measure for axis in config.axes])
    indices = admitted(generation, values, config.empty_fitness)
    best_first = indices[generation.fitness[indices].argsort(kind="stable")][::-1]

    across, up = values[best_first].T
    scales = [_scale(config.axes[0], across, most_bins), _scale(config.axes[1], up, most_bins)]
    columns = scales[0].bins_of(across)
    rows = scales[1].bins_of(up)
    _, firsts = np.unique(columns * most_bins + rows, return_index=True)
    return Atlas(scales, best_first[firsts], np.column_stack([columns, rows])[firsts])


class AtlasSearch(SurvivalSearch):
    def mating_fitness(self, generation: Generation) -> FloatArray:
        return self._config.selection_fitness(generation)

    def survivors(self, contestants: Generation) -> IntArray:
        """Return the designs that hold a cell. Until one is admitted, return the fittest."""
        mapped = atlas_of(contestants, self._config).indices
        if len(mapped):
            return mapped
        best_first = self.mating_fitness(contestants).argsort(kind="stable")[::-1]
        return best_first[: self._config.settings.population]
