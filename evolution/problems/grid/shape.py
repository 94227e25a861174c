"""Matching a target shape that the search is never shown (Zhang 2009, section 7.1)."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import field_validator

from evolution.arrays import BoolArray, FloatArray, Int32Array, Int64Array
from evolution.geometry import views
from evolution.geometry.form import Forms, X, Y
from evolution.geometry.views import Swatch, View, form_at
from evolution.kernels import kernel
from evolution.problems.base import Preset, Specimen
from evolution.problems.grid.base import (
    ISLAND_SEARCH,
    THESIS_SEARCH,
    GridSettings,
    OnGrid,
    frame,
    path_guide,
)
from evolution.problems.grid.targets import NAMED, drawing_of, read_target
from evolution.problems.measures import Measure, Measures
from evolution.problems.registry import register
from evolution.settings import setting

OVERLAP, MISSED, EXTRA, CELLS = range(4)
_SWATCHES = (
    Swatch("missed", views.SKY, 0.5),
    Swatch("extra", views.RED),
    Swatch("matched", views.CLAY),
)


class ShapeSettings(GridSettings):
    target: str = setting(
        "arch",
        "Target",
        "The shape to match.",
        group="Target",
        main=True,
        editor="grid",
        examples={name: drawing_of(target) for name, target in NAMED.items()},
    )

    @field_validator("target")
    @classmethod
    def _check_target(cls, text: str) -> str:
        read_target(text)
        return text


@kernel
def _cover(
    cells: Int32Array,
    offsets: Int64Array,
    scales: FloatArray,
    corners: FloatArray,
    grids: BoolArray,
) -> None:
    """Mark the grid's cells whose centres lie in a form's cell. `grids` is (forms, y, x)."""
    for index in range(len(grids)):
        scale = scales[index]
        grid = grids[index]
        for cell in cells[offsets[index] : offsets[index + 1]]:
            # Rounded down, these are the first column and row whose centres lie in the cell.
            left = (cell[X] - 0.5 - corners[index, X]) * scale + 0.5 - 1e-9
            low = (cell[Y] - 0.5 - corners[index, Y]) * scale + 0.5 - 1e-9
            for y in range(int(low), min(int(low + scale), grid.shape[0])):
                for x in range(int(left), min(int(left + scale), grid.shape[1])):
                    grid[y, x] = True


# Fine detail takes longer successors and smaller steps than the thesis has.
_SEARCH = ISLAND_SEARCH | {
    "successor_length": 60,
    "constant_max": 5,
    "nesting": "free",
    "crossover_rate": 0.2,
    "max_commands": 3000,
}


def _preset(target: str, title: str, summary: str, **settings: Any) -> Preset:
    return Preset(f"shape-{target}", title, summary, _SEARCH | {"target": target} | settings)


@register
class Shape(OnGrid):
    name = "shape"
    settings_model = ShapeSettings
    measures = (
        Measure("overlap", "Overlap", "of 1", "higher", "Cells in both, over cells in either."),
        Measure("missed", "Missed", "cells", "lower", "In the target, but not in the form."),
        Measure("extra", "Extra", "cells", "lower", "In the form, but not in the target."),
        Measure("cells", "Size", "cells", None, "The cells of the grid that the form fills."),
    )
    formula = "100 × (1 − ({missed} + {extra}) ÷ the grid's cells)"
    objectives = "missed,extra"
    axes = "missed,extra"
    optimum = 100
    search_only_settings = ("max_commands",)
    presets = (
        Preset(
            "shape",
            "Your own shape",
            "Draw a target under Settings, and watch rules learn to fill it.",
            _SEARCH,
        ),
        _preset(
            "diagonal",
            "A diagonal",
            "Rules learn to fill a slanting bar, the first of Zhang's targets.",
        ),
        _preset("cross", "A cross", "Rules learn to fill two bars that cross."),
        _preset(
            "circle",
            "A circle",
            "Rules learn to fill a ring, one cell at a time.",
            mapping="static",
            generations=2000,
            cycle=2000,
        ),
        _preset("i", "An I", "Rules learn to fill the outline of an I-beam."),
        _preset(
            "irregular",
            "An irregular shape",
            "Shows how rules cope with a target that has no symmetry and no repeats.",
        ),
        Preset(
            "shape-paper",
            "Shapes, as in the thesis",
            "How near the search of Zhang (2009) comes to the I in 100 generations.",
            THESIS_SEARCH | {"search": "genetic", "generations": 100, "target": "i"},
        ),
    )

    def __init__(self, settings: ShapeSettings) -> None:
        self._target = read_target(settings.target)
        height, width = self._target.shape
        super().__init__(settings, width, height)

    def _covered(self, forms: Forms) -> BoolArray:
        """Return which of the grid's cells each form covers, of shape (forms, height, width)."""
        grids = np.zeros((len(forms), *self._target.shape), bool)
        _cover(forms.cells, forms.offsets, *self._placement(forms), grids)
        return grids

    def measure_batch(self, forms: Forms) -> FloatArray:
        grids = self._covered(forms)
        filled = np.count_nonzero(grids, axis=(1, 2))
        matched = np.count_nonzero(grids & self._target, axis=(1, 2))
        missed = self._target.sum() - matched
        extra = filled - matched
        overlap = matched / (filled + missed)
        return np.column_stack([overlap, missed, extra, filled])

    def fitness_batch(self, measures: FloatArray) -> FloatArray:
        correct = self._target.size - measures[:, MISSED] - measures[:, EXTRA]
        return np.asarray(100 * correct / self._target.size)

    def formula_for(self, measures: Measures) -> str:
        return f"100 × (1 − ({{missed}} + {{extra}}) ÷ {self._target.size})"

    def tile(self, specimen: Specimen) -> View:
        [grid] = self._covered(self._batch_of(specimen))
        y, x = np.nonzero(grid | self._target)
        paint = grid[y, x] * (1 + self._target[y, x])  # Missed is 0, extra 1 and matched 2.
        site = frame("", np.full(2, -0.5), self._grid_size)
        return View("match", "Match", form_at("square", np.c_[x, y]), paint, _SWATCHES, [site])

    def views(self, specimen: Specimen) -> Iterator[View]:
        match = self.tile(specimen)
        yield match
        [scale], [corner] = self._placement(self._batch_of(specimen))
        path_on_grid = (self._path(specimen) - corner) * scale - 0.5
        guides = [*match.guides, path_guide(path_on_grid)]
        yield replace(match, name="path", title="Path", guides=guides)
