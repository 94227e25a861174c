"""What the problems of space share."""

from abc import abstractmethod
from collections.abc import Mapping

import numpy as np

from evolution.analysis.survey import Surveyor
from evolution.encodings.pair.genomes import spaces_of
from evolution.geometry.form import Forms
from evolution.geometry.lattices import LatticeName
from evolution.kernels import Array
from evolution.problems.base import Problem
from evolution.problems.measures import Measure
from evolution.problems.site import most_cells, most_commands
from evolution.rules.limits import MAX_COMMANDS, Limits
from evolution.settings import Settings, setting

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


def percent(part: Array, whole: Array) -> Array:
    """0 of nothing, where a part is never more than 0."""
    share: Array = 100 * part / np.maximum(whole, 1)
    return share


class Space(Problem):
    """Measures come by name from a survey."""

    empty_fitness = 0
    search_only_settings = ("max_side", "max_cells", "max_commands")

    def __init__(self, settings: SpaceSettings) -> None:
        self.lattice = settings.lattice
        site = (settings.max_side,) * 3
        self.limits = Limits(settings.max_commands, site, max_cells=settings.max_cells)
        self._surveyor = Surveyor()

    def _survey(self, forms: Forms) -> dict[str, Array]:
        surveys = self._surveyor.survey(forms, spaces_of(forms))
        found = {name: surveys[name] for name in surveys.dtype.names or ()}
        return found | {"efficiency": percent(found["inside"], found["walls"])}

    def _derive(self, found: Mapping[str, Array]) -> dict[str, Array]:
        """The measures that a survey does not give."""
        return {}

    @abstractmethod
    def _score(self, found: Mapping[str, Array]) -> Array: ...

    def _by_name(self, measures: Array) -> dict[str, Array]:
        return {each.name: column for each, column in zip(self.measures, measures.T, strict=True)}

    def measure_batch(self, forms: Forms) -> Array:
        found = self._survey(forms)
        found |= self._derive(found)
        return np.array([found[measure.name] for measure in self.measures], float).T

    def fitness_batch(self, measures: Array) -> Array:
        return self._score(self._by_name(measures))
