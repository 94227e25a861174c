"""Artificial selection (Coates, Broughton and Jackson 1999): no fitness, only a person's eye."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from evolution.arrays import FloatArray
from evolution.geometry.form import HIGH, LOW, Form, Forms
from evolution.geometry.lattices import CellLatticeName, LatticeName
from evolution.problems.base import Preset, Problem
from evolution.problems.lattice_setting import LATTICE_HELP
from evolution.problems.measures import Measure
from evolution.problems.registry import register
from evolution.problems.site import MAX_SIDE, most_cells
from evolution.rules.limits import Limits
from evolution.settings import Settings, setting

_MAX_COMMANDS = 100_000
_SHORTEST_SHOWN = 20  # A shorter form is judged as if this long, so that no speck is bold.


class FreeSettings(Settings):
    lattice: CellLatticeName = setting("isospatial", "Lattice", LATTICE_HELP, group="Site")
    max_cells: int = most_cells(2_500, 50, 10_000)


def _preset(name: str, lattice: LatticeName, title: str, summary: str) -> Preset:
    settings = {"lattice": lattice, "search": "by-eye", "population": 9, "weight_edit_symbol": 1}
    return Preset(name, title, summary, settings)


@register
class Free(Problem):
    name = "free"
    settings_model = FreeSettings
    encoding = "branching"
    measures: ClassVar[tuple[Measure, ...]] = (
        Measure("cells", "Size", "cells", None, "How many cells the form fills."),
        Measure("length", "Length", "cells", None, "The longest side of its bounding box."),
    )
    presets: ClassVar[tuple[Preset, ...]] = (
        _preset(
            "breed",
            "isospatial",
            "Branching spheres",
            "Breed branching forms of touching balls by eye, alone or with a group.",
        ),
        _preset(
            "breed-cubic", "cubic", "Branching cubes", "Breed frames and scaffolds of cubes by eye."
        ),
        _preset(
            "breed-square", "square", "Square plans", "Breed flat, right-angled figures by eye."
        ),
        _preset(
            "breed-hex",
            "hex",
            "Hexagonal plans",
            "Breed flat figures on a honeycomb by eye.",
        ),
    )

    def __init__(self, settings: FreeSettings) -> None:
        self.lattice = settings.lattice
        self.limits = Limits(_MAX_COMMANDS, max_cells=settings.max_cells)

    def measure_batch(self, forms: Forms) -> FloatArray:
        cells = np.diff(forms.offsets)
        length = (forms.boxes[:, HIGH] - forms.boxes[:, LOW]).max(axis=1) + 1
        return np.column_stack([cells, np.where(cells, length, 0)]).astype(float)


class FreeRulesSettings(FreeSettings):
    max_side: int = setting(
        0,
        "Longest side",
        "A longer form is grown with fewer rewrites. 0 is no limit.",
        group="Site",
        unit="cells",
        ge=0,
        le=MAX_SIDE,
    )
    least_boldness: float = setting(
        0,
        "Least boldness",
        "Forms that are thinner than this are offered only when no others are found.",
        group="Site",
        ge=0,
        le=10,
    )

    @classmethod
    def _restate_stored(cls, stored: dict[str, Any]) -> dict[str, Any]:
        return super()._restate_stored({"max_side": 0, "least_boldness": 0} | stored)


@register
class FreeRules(Free):
    """The same for any rules, such as those translated from another program's."""

    name = "free-rules"
    settings_model = FreeRulesSettings
    encoding = "parametric"
    measures = (
        *Free.measures,
        Measure(
            "boldness",
            "Boldness",
            "of its square",
            None,
            "Its cells over the square of its length. Below about 0.1 it is a thread in its tile.",
        ),
    )
    presets = (
        Preset(
            "breed-rules",
            "Any rules, by eye",
            "Breed forms of cubes from random rules, or from your own in the editor.",
            {
                "lattice": "cubic",
                "search": "by-eye",
                "population": 9,
                "rules": 6,
                "max_cells": 10_000,
            },
        ),
    )

    def __init__(self, settings: FreeRulesSettings) -> None:
        side = settings.max_side
        self.lattice = settings.lattice
        self.limits = Limits(
            _MAX_COMMANDS, (side, side, side) if side else None, max_cells=settings.max_cells
        )
        self._least_boldness = settings.least_boldness

    @classmethod
    def defaults_from(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        """Keep random rules to forms that fill a tile. A user's own rules may be of any size."""
        return {} if settings.get("start_rules") else {"max_side": 48, "least_boldness": 0.25}

    def measure_batch(self, forms: Forms) -> FloatArray:
        cells, length = super().measure_batch(forms).T
        return np.column_stack([cells, length, cells / np.maximum(length, 1) ** 2])

    def faintness(self, form: Form) -> float:
        if not (self._least_boldness and len(form.cells)):
            return 0
        length = int(np.ptp(form.cells[:, :3], axis=0).max()) + 1
        boldness = len(form.cells) / max(length, _SHORTEST_SHOWN) ** 2
        return max(1 - boldness / self._least_boldness, 0)
