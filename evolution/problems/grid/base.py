"""The three ways to map a path onto a grid (Zhang 2009, section 5.3)."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import numpy as np

from evolution.arrays import FloatArray, IntArray
from evolution.encodings.genomes import Genomes
from evolution.geometry import paths, views
from evolution.geometry.form import HIGH, LOW, Form, Forms
from evolution.geometry.views import Guide
from evolution.problems.base import Problem, Specimen
from evolution.problems.site import most_commands
from evolution.rules.growth import Grower, Grown
from evolution.rules.limits import Limits
from evolution.settings import Settings, setting

MAX_SIDE = 200
_MOST_SEGMENTS = 20_000  # Drawn in a view.

THESIS_SEARCH: dict[str, Any] = {
    "population": 200,
    "rules": 15,
    "successor_length": 15,
    "constant_max": 10,
}
ISLAND_SEARCH = THESIS_SEARCH | {"islands": 10, "elites": 10, "second_mutation": 0.5}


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


class Placement(NamedTuple):
    """How some forms lie on the grid."""

    scales: FloatArray  # (forms,): the side of a form's cell, in the grid's cells.
    corners: FloatArray  # (forms, 2): the grid's lowest corner, in the form's coordinates.


class OnGrid(Problem):
    """A problem whose flat forms are mapped onto a grid.

    A semi-static form's coordinates are the grid's cells. The others' are the turtle's steps.
    """

    empty_fitness = 0
    encoding = "parametric"
    arithmetic = "ceiling"
    lattices = ("square",)
    _cell_mm: float = 1

    def __init__(self, settings: GridSettings, width: int, height: int) -> None:
        self.lattice = "square"
        self._mapping = settings.mapping
        self._grid_size = np.array([width, height])
        sites = {"static": (width, height, 1), "dynamic": (MAX_SIDE, MAX_SIDE, 1)}
        self.limits = Limits(settings.max_commands, sites.get(settings.mapping))

    def grow(self, grower: Grower, genomes: Genomes) -> Iterator[Grown]:
        if self._mapping != "semi-static":
            yield from genomes.grow(grower)
            return
        for traced in grower.trace(genomes.parts[0]):
            first = 0
            for forms in paths.drawn_on_grid(traced.forms, *self._grid_size.tolist()):
                yield Grown(forms, traced.outcomes[first : first + len(forms)])
                first += len(forms)

    def _placement(self, forms: Forms) -> Placement:
        """Centre each form on the grid. The dynamic mapping also scales it to fit."""
        low = forms.boxes[:, LOW, :2]
        sides = np.maximum(forms.boxes[:, HIGH, :2] - low + 1, 1)
        if self._mapping == "dynamic":
            scales = (self._grid_size / sides).min(axis=1)
            margins = (self._grid_size / scales[:, None] - sides) / 2
        else:
            scales = np.ones(len(forms))
            margins = (self._grid_size - sides) // 2
        return Placement(scales, low - margins - 0.5)  # A cell's coordinates are its centre's.

    def _batch_of(self, specimen: Specimen) -> Forms:
        """Grow a design again as a batch of one, which has the bounding box that places it."""
        return next(self.grow(Grower(self.limits), specimen.genome)).forms

    def built(self, specimen: Specimen, form: Form) -> tuple[Form, float]:
        [scale] = self._placement(self._batch_of(specimen)).scales
        return specimen.form, float(scale * self._cell_mm)

    def extras(self, specimen: Specimen) -> dict[str, Any]:
        """Return the cells that the path was mapped to, and their side in the grid's cells."""
        cells = specimen.form.cells[:, :2]
        [scale] = self._placement(self._batch_of(specimen)).scales
        lowest = 0 if self._mapping == "semi-static" else cells.min(axis=0)
        return {"mapped": {"scale": float(scale), "cells": (cells - lowest).tolist()}}

    def _path(self, specimen: Specimen) -> FloatArray:
        """Return the turtle's distinct segments, (segments, 2, 2), in the form's coordinates."""
        traced = next(Grower(self.limits).trace(specimen.genome.parts[0]))
        rows = traced.forms[0].cells
        distinct = np.unique(rows[:, :4], axis=0)[:_MOST_SEGMENTS]
        segments: FloatArray = distinct.reshape(-1, 2, 2).astype(float)
        if self._mapping != "semi-static":
            return segments
        fit = paths.fit(rows.astype(np.int64), *self._grid_size.tolist())
        origin: FloatArray = np.array([fit.x, fit.y])
        return segments * fit.scale + origin - 0.5


def flat_guide(label: str, colour: str, segments: FloatArray, width: float = 1.5) -> Guide:
    """Return a guide of flat segments, (segments, 2, 2), lifted to lie on top of the cells."""
    lift = np.full((len(segments), 2, 1), 1.0)
    return Guide(label, colour, np.concatenate([segments, lift], axis=2), width)


def path_guide(segments: FloatArray) -> Guide:
    return flat_guide("turtle's path", "#1f1e1bb0", segments, width=1)


def frame(label: str, corner: FloatArray, size: FloatArray | IntArray) -> Guide:
    """Return a rectangle in the plane, from its lowest corner and its width and height."""
    edges = views.box_edges([*corner, 0], [*(corner + size), 0])
    return Guide(label, views.LINE, edges, width=1)
