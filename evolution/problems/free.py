"""Artificial selection (Coates, Broughton and Jackson 1999): no fitness, only a person's eye."""

from typing import ClassVar

import numpy as np

from evolution.arrays import FloatArray
from evolution.geometry.form import HIGH, LOW, Forms
from evolution.geometry.lattices import LatticeName
from evolution.problems.base import Preset, Problem
from evolution.problems.measures import Measure
from evolution.problems.registry import register
from evolution.problems.site import most_cells
from evolution.rules.limits import Limits
from evolution.settings import Settings, setting

_MAX_COMMANDS = 100_000


class FreeSettings(Settings):
    lattice: LatticeName = setting("isospatial", "Lattice", "Where forms grow.", group="Site")
    max_cells: int = most_cells(2_500, 50, 10_000)


def _preset(name: str, lattice: LatticeName, title: str, summary: str) -> Preset:
    settings = {"lattice": lattice, "search": "by-eye", "population": 9, "weight_edit_symbol": 1}
    return Preset(name, title, summary, settings)


@register
class Free(Problem):
    name = "free"
    settings_model = FreeSettings
    encoding = "branching"
    measures = (
        Measure("cells", "Size", "cells", None, "How many cells the form fills."),
        Measure("length", "Length", "cells", None, "The longest side of its bounding box."),
    )
    presets: ClassVar[tuple[Preset, ...]] = (
        _preset(
            "breed",
            "isospatial",
            "Branching spheres",
            "Pick the forms you like and breed them, alone or with a room of people.",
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
            "Breed flat figures of close-packed circles by eye.",
        ),
    )

    def __init__(self, settings: FreeSettings) -> None:
        self.lattice = settings.lattice
        self.limits = Limits(_MAX_COMMANDS, max_cells=settings.max_cells)

    def measure_batch(self, forms: Forms) -> FloatArray:
        cells = np.diff(forms.offsets)
        length = (forms.boxes[:, HIGH] - forms.boxes[:, LOW]).max(axis=1) + 1
        return np.column_stack([cells, np.where(cells, length, 0)]).astype(float)


@register
class FreeRules(Free):
    """The same for any rules, such as those translated from another program's."""

    name = "free-rules"
    encoding = "parametric"
    presets = (
        Preset(
            "breed-rules",
            "Any rules, by eye",
            "Breed parametric rules by eye: random ones, or your own from the editor.",
            {
                "lattice": "cubic",
                "search": "by-eye",
                "population": 9,
                "rules": 6,
                "max_cells": 10_000,
            },
        ),
    )
