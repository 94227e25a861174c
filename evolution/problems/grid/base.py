"""The three ways to map a path onto a grid (Zhang 2009, section 5.3)."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from evolution.encodings.genomes import Genomes
from evolution.geometry import paths, views
from evolution.geometry.form import HIGH, LOW, Form, Forms
from evolution.geometry.views import Guide
from evolution.kernels import Array
from evolution.problems.base import Problem, Specimen
from evolution.problems.site import most_commands
from evolution.rules.growth import Grower, Grown
from evolution.rules.limits import Limits
from evolution.settings import Settings, setting

MAX_SIDE = 200
_MOST_SEGMENTS = 20_000  # Drawn in a view.

THESIS: dict[str, Any] = {
    "population": 200,
    "rules": 15,
    "successor_length": 15,
    "constant_max": 10,
}
RACING = THESIS | {"islands": 10, "elites": 10, "second_mutation": 0.5}


class GridSettings(Settings):
    mapping: Literal["static", "semi-static", "dynamic"] = setting(
        "semi-static",
        "Mapping",
        "A step is a cell (static), the path is scaled to the grid (semi-static), or the grid is "
        "as fine as the path (dynamic).",
        group="Site",
        main=True,
    )
    max_commands: int = most_commands(10_000)


class OnGrid(Problem):
    """A semi-static form is in the grid's cells. The others are in the turtle's steps."""

    empty_fitness = 0
    encoding = "parametric"
    arithmetic = "ceiling"
    lattices = ("square",)
    _cell_mm: float = 1

    def __init__(self, settings: GridSettings, width: int, height: int) -> None:
        self.lattice, self._mapping = "square", settings.mapping
        self._size = np.array([width, height])
        sites = {"static": (width, height, 1), "dynamic": (MAX_SIDE, MAX_SIDE, 1)}
        self.limits = Limits(settings.max_commands, sites.get(settings.mapping))

    def grow(self, grower: Grower, genomes: Genomes) -> Iterator[Grown]:
        if self._mapping != "semi-static":
            yield from genomes.grow(grower)
            return
        for traced in grower.trace(genomes.parts[0]):
            first = 0
            for forms in paths.drawn_on_grid(traced.forms, *self._size.tolist()):
                yield Grown(forms, traced.outcomes[first : first + len(forms)])
                first += len(forms)

    def _placing(self, forms: Forms) -> tuple[Array, Array]:
        """For each form, its cells' side in the grid's cells, and the grid's lowest corner in its
        own coordinates. A form lies in the middle of the grid."""
        low = forms.boxes[:, LOW, :2]
        sides = np.maximum(forms.boxes[:, HIGH, :2] - low + 1, 1)
        if self._mapping != "dynamic":
            return np.ones(len(forms)), low - (self._size - sides) // 2 - 0.5
        scales = (self._size / sides).min(axis=1)
        return scales, low - (self._size / scales[:, None] - sides) / 2 - 0.5

    def _batch_of(self, specimen: Specimen) -> Forms:
        return next(self.grow(Grower(self.limits), specimen.genome)).forms

    def built(self, specimen: Specimen, form: Form) -> tuple[Form, float]:
        [scale], _ = self._placing(self._batch_of(specimen))
        return specimen.form, float(scale * self._cell_mm)

    def extras(self, specimen: Specimen) -> dict[str, Any]:
        """The cells that the path was mapped to, and their side in the grid's cells."""
        cells, ([scale], _) = specimen.form.cells[:, :2], self._placing(self._batch_of(specimen))
        lowest = 0 if self._mapping == "semi-static" else cells.min(axis=0)
        return {"mapped": {"scale": float(scale), "cells": (cells - lowest).tolist()}}

    def _path(self, specimen: Specimen) -> Array:
        """The turtle's distinct segments, (segments, 2, 2), in the form's coordinates."""
        rows = next(Grower(self.limits).trace(specimen.genome.parts[0])).forms[0].cells
        ends = np.unique(rows[:, :4], axis=0)[:_MOST_SEGMENTS].reshape(-1, 2, 2).astype(float)
        if self._mapping != "semi-static":
            return ends
        scale, *origin = paths.fit(rows.astype(np.int64), *self._size.tolist())
        scaled: Array = ends * scale + origin - 0.5
        return scaled


def flat_guide(label: str, colour: str, segments: Array, width: float = 1.5) -> Guide:
    """Lines in the plane, lifted to lie on top of the cells."""
    lift = np.full((len(segments), 2, 1), 1.0)
    return Guide(label, colour, np.concatenate([segments, lift], axis=2), width)


def frame(label: str, corner: Array, size: Array) -> Guide:
    return Guide(label, views.LINE, views.box_edges([*corner, 0], [*(corner + size), 0]), 1)
