"""One species: enclosing much with little, and rooms that lead to each other."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from evolution.arrays import FloatArray
from evolution.geometry.views import View
from evolution.problems.base import Preset, Specimen
from evolution.problems.measures import Measure, Measures
from evolution.problems.registry import register
from evolution.problems.space.base import (
    EFFICIENCY,
    INSIDE,
    PLAN_MEASURES,
    REAL_ROOMS,
    ROOMS,
    SEARCH_LIMITS,
    WALLS,
    Column,
    Columns,
    Space,
    SpaceSettings,
    percent,
)
from evolution.problems.space.building_views import BuildingViews
from evolution.settings import setting

_FLAT_SEARCH = {
    "turns": 2,
    "branching": 0.4,
    "max_commands": 10_000,
    "generations": 80,
    "tournament_size": 32,
}
_SOLID_SEARCH = {
    "turns": 6,
    "branching": 1,
    "max_commands": 30_000,
    "max_side": 32,
    "generations": 40,
}


def _presets(name: str, title: str, summary: str, **settings: Any) -> tuple[Preset, ...]:
    """Return a preset for each lattice."""
    flat = SEARCH_LIMITS | REAL_ROOMS | _FLAT_SEARCH | settings
    solid = flat | _SOLID_SEARCH
    return (
        Preset(name, title, summary, flat),
        Preset(
            f"{name}-hex",
            f"{title}, hexagonal",
            "The same task on a honeycomb plan, where walls meet at 60° or 120°.",
            flat | {"lattice": "hex"},
        ),
        Preset(
            f"{name}-cubic",
            f"{title} of cubes",
            "The same task in three dimensions, with walls of cubes.",
            solid | {"lattice": "cubic"},
        ),
        Preset(
            f"{name}-isospatial",
            f"{title} of spheres",
            "The same task in three dimensions, with balls stacked like oranges.",
            solid | {"lattice": "isospatial"},
        ),
    )


@register
class Enclosure(Space):
    name = "enclosure"
    settings_model = SpaceSettings
    encoding = "branching"
    measures = (
        INSIDE,
        WALLS,
        ROOMS,
        Measure("largest_room", "Largest room", "cells", None, "The cells of the largest room."),
        EFFICIENCY,
        *PLAN_MEASURES,
    )
    formula = "100 × {inside} ÷ {walls}"
    objectives = "inside:higher,walls:lower"
    axes = "rooms,walls"
    presets = _presets("enclosure", "Enclosures", "Enclose the most space with the least wall.")

    def _score(self, columns: Columns) -> FloatArray:
        return np.asarray(columns["efficiency"], float)

    def views(self, specimen: Specimen) -> Iterator[View]:
        return BuildingViews(specimen.form).of_enclosure()


class ConnectivitySettings(SpaceSettings):
    min_rooms: int = setting(
        10,
        "Least rooms",
        "With fewer, the score is scaled down.",
        group="Score",
        unit="rooms",
        main=True,
        ge=1,
        le=1000,
    )


@register
class Connectivity(Space):
    name = "connectivity"
    settings_model = ConnectivitySettings
    encoding = "branching"
    measures = (
        Measure("connectivity", "Connectivity", "%", "higher", "The linked rooms over all rooms."),
        ROOMS,
        Measure("linked", "Linked", "rooms", "higher", "The most that are linked indoors."),
        Measure(
            "mean_depth", "Mean depth", "doors", None, "From the outside, over the rooms reached."
        ),
        Measure(
            "relative_asymmetry",
            "Relative asymmetry",
            "of 1",
            None,
            "0 if every room opens to the outside, and 1 if they form one chain.",
        ),
        INSIDE,
        WALLS,
        EFFICIENCY,
        *PLAN_MEASURES,
    )
    formula = "{connectivity} × min(1, {rooms} ÷ the least rooms)"
    objectives = "linked,walls:lower"
    axes = "rooms,inside"
    optimum = 100
    presets = _presets(
        "connectivity",
        "Linked rooms",
        "Many rooms, each of which can be reached from the others.",
        balls="wall-permeable",
        require_entrance=True,
        weight_push_wall=2,
        weight_change_door=6,
    )

    def __init__(self, settings: ConnectivitySettings) -> None:
        super().__init__(settings)
        self._min_rooms = settings.min_rooms

    def _derive(self, columns: Columns) -> dict[str, Column]:
        # Relative asymmetry is defined only for a graph of three nodes or more.
        nodes = np.where(columns["reached"] < 3, np.nan, columns["reached"])
        mean_depth = columns["total_depth"] / (nodes - 1)
        return {
            "connectivity": percent(columns["linked"], columns["rooms"]),
            "mean_depth": mean_depth,
            "relative_asymmetry": 2 * (mean_depth - 1) / (nodes - 2),
        }

    def _score(self, columns: Columns) -> FloatArray:
        enough_rooms = np.minimum(1, columns["rooms"] / self._min_rooms)
        return np.asarray(columns["connectivity"] * enough_rooms)

    def _preference(self, measures: FloatArray, fitness: FloatArray) -> FloatArray:
        """If anything is required, break ties: by more rooms, fewer doors, and then less wall.

        A new room scores only once it has a door, and a needless door costs no fitness. What
        this adds is far less than one more linked room is worth.
        """
        if not self._requirements:
            return fitness
        columns = self._by_name(measures)
        rooms = np.minimum(columns["rooms"], self._min_rooms)
        door_cells = columns["door_share"] * columns["walls"] / 100
        wall_share = columns["walls"] / np.maximum(columns["walls"] + columns["inside"], 1)
        tie_break = rooms + 1 / (1 + door_cells + wall_share)
        return np.asarray(fitness + tie_break / self._min_rooms)

    def formula_for(self, measures: Measures) -> str:
        return f"{{connectivity}} × min(1, {{rooms}} ÷ {self._min_rooms})"

    def views(self, specimen: Specimen) -> Iterator[View]:
        return BuildingViews(specimen.form).of_enclosure()
