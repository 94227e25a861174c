"""What the problems of space share."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping

import numpy as np

from evolution.analysis.survey import Surveyor
from evolution.arrays import FloatArray, IntArray
from evolution.encodings.pair.genomes import spaces_of
from evolution.geometry.form import Forms
from evolution.geometry.lattices import CellLatticeName
from evolution.problems.base import Problem
from evolution.problems.lattice_setting import LATTICE_HELP
from evolution.problems.measures import FEASIBLE, Measure, Measures
from evolution.problems.site import most_cells, most_commands
from evolution.problems.space.requirements import RequirementSettings, requirements_of
from evolution.rules.limits import MAX_COMMANDS, Limits
from evolution.settings import setting

Column = IntArray | FloatArray  # (forms,): one quantity for each form.
Columns = Mapping[str, Column]

SEARCH_LIMITS = {"max_side": 64, "max_cells": 5_000, "max_commands": 30_000}
# What the presets that are not the paper's require, and how they search: by changing rooms.
REAL_ROOMS = {
    "require_sealed": True,
    "required_room_cells": 9,
    "max_door_share": 25,
    "crossover_rate": 0.02,
    "weight_replace_subtree": 0.2,
    "weight_add_room": 3,
    "weight_remove_room": 0.5,
    "weight_split_room": 1,
    "weight_push_wall": 6,
    "weight_pull_wall": 1,
}

WALLS = Measure("walls", "Walls", "cells", None, "Solid and permeable cells.")
INSIDE = Measure("inside", "Inside", "cells", None, "Cells with a wall in every direction.")
ROOMS = Measure("rooms", "Rooms", "rooms", None, "Connected groups of cells inside.")
EFFICIENCY = Measure("efficiency", "Efficiency", "%", "higher", "The inside over the walls.")
# What tells a real plan from a sham. Every problem's measures end with these.
PLAN_MEASURES = (
    Measure("sealed", "Sealed rooms", "rooms", None, "With no way out but through wall or door."),
    Measure("smallest_room", "Smallest room", "cells", None, "The cells of the smallest room."),
    Measure("door_share", "Share of door", "%", None, "The permeable cells over all walls."),
    Measure("reachable", "Reachable", "rooms", None, "From the outside, through doors."),
    FEASIBLE,
)


class SpaceSettings(RequirementSettings):
    lattice: CellLatticeName = setting("square", "Lattice", LATTICE_HELP, group="Site", main=True)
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
        self._requirements = requirements_of(settings)

    def _survey(self, forms: Forms) -> dict[str, Column]:
        """Return each field of `SURVEY`, and the measures that all problems draw from them."""
        surveys = self._surveyor.survey(forms, spaces_of(forms))
        columns: dict[str, Column] = {name: surveys[name] for name in surveys.dtype.names or ()}
        columns["efficiency"] = percent(columns["inside"], columns["walls"])
        columns["door_share"] = percent(columns["door_cells"], columns["walls"])
        columns["reachable"] = np.maximum(columns["reached"] - 1, 0)
        columns["feasible"] = np.where(self._shortfall(columns) > 0, 0, 1)
        return columns

    def _shortfall(self, columns: Columns) -> FloatArray:
        """Return how far each form is from meeting all requirements: 0 if it meets them."""
        total = np.zeros(len(columns["rooms"]))
        if self._requirements:  # Without a room, it would be too easy to have none that is faulty.
            total += columns["rooms"] == 0
        for requirement in self._requirements:
            total += np.maximum(requirement.shortfall(columns), 0)
        return total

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

    def _preference(self, measures: FloatArray, fitness: FloatArray) -> FloatArray:
        """Return what feasible designs are selected by. It is never negative."""
        return fitness

    def selection_fitness(self, measures: FloatArray, fitness: FloatArray) -> FloatArray:
        """Rank the feasible designs first, and the others by how nearly they are feasible."""
        shortfall = self._shortfall(self._by_name(measures))
        return np.where(shortfall > 0, -shortfall, self._preference(measures, fitness))

    def faults(self, measures: Measures) -> Iterable[str]:
        known = {name: value for name, value in measures.items() if value is not None}
        if known.get("feasible", 1):
            return []
        if not known["rooms"]:
            return ["It has no room."]  # The other faults follow from it.
        return [
            each.fault.format(**known) for each in self._requirements if each.shortfall(known) > 0
        ]
