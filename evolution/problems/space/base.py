"""What the problems of space share."""

from abc import abstractmethod
from collections.abc import Mapping

import numpy as np

from evolution.analysis.survey import Surveyor
from evolution.arrays import FloatArray, IntArray
from evolution.encodings.pair.genomes import spaces_of
from evolution.geometry.form import Forms
from evolution.geometry.lattices import LatticeName
from evolution.problems.base import Problem
from evolution.problems.measures import Measure
from evolution.problems.site import most_cells, most_commands
from evolution.rules.limits import MAX_COMMANDS, Limits
from evolution.settings import Settings, setting

Column = IntArray | FloatArray  # (forms,): one quantity for each form.
Columns = Mapping[str, Column]

SEARCH_LIMITS = {"max_side": 64, "max_cells": 5_000, "max_commands": 30_000}

WALLS = Measure("walls", "Walls", "cells", None, "Solid and permeable cells.")
INSIDE = Measure("inside", "Inside", "cells", None, "Cells with a wall in every direction.")
ROOMS = Measure("rooms", "Rooms", "rooms", None, "Connected groups of cells inside.")
EFFICIENCY = Measure("efficiency", "Efficiency", "%", "higher", "The inside over the walls.")


class SpaceSettings(Settings):
    lattice: LatticeName = setting(
        "square", "Lattice", "Where forms grow.", group="Site", main=True
    )
    max_side: int = setting(
        256,
        "Longest side",
        "A form whose bounding box is longer is grown with fewer rewrites.",
        group="Site",
        unit="cells",
        ge=3,
        le=256,
    )
    max_commands: int = most_commands(MAX_COMMANDS)
    max_cells: int = most_cells(100_000)


def percent(part: Column, total: Column) -> FloatArray:
    """Return `part` as a percentage of `total`. A total of 0 counts as 1."""
    return np.asarray(100 * part / np.maximum(total, 1))


class Space(Problem):
    """A problem that surveys forms as buildings, and picks its measures from the survey by name."""

    empty_fitness = 0
    search_only_settings = ("max_side", "max_cells", "max_commands")

    def __init__(self, settings: SpaceSettings) -> None:
        self.lattice = settings.lattice
        site = (settings.max_side,) * 3
        self.limits = Limits(settings.max_commands, site, max_cells=settings.max_cells)
        self._surveyor = Surveyor()

    def _survey(self, forms: Forms) -> dict[str, Column]:
        """Return each field of `SURVEY`, and the efficiency."""
        surveys = self._surveyor.survey(forms, spaces_of(forms))
        columns: dict[str, Column] = {name: surveys[name] for name in surveys.dtype.names or ()}
        columns["efficiency"] = percent(columns["inside"], columns["walls"])
        return columns

    def _derive(self, columns: Columns) -> dict[str, Column]:
        """Return the measures that are calculated from a survey's columns."""
        return {}

    @abstractmethod
    def _score(self, columns: Columns) -> FloatArray:
        """Return each form's fitness from its measures."""

    def _by_name(self, measures: FloatArray) -> dict[str, Column]:
        return {each.name: column for each, column in zip(self.measures, measures.T, strict=True)}

    def measure_batch(self, forms: Forms) -> FloatArray:
        columns = self._survey(forms)
        columns |= self._derive(columns)
        return np.array([columns[measure.name] for measure in self.measures], float).T

    def fitness_batch(self, measures: FloatArray) -> FloatArray:
        return self._score(self._by_name(measures))
