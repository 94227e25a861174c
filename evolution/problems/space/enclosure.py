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


def _presets(name: str, title: str, summary: str, **settings: Any) -> tuple[Preset, ...]:
    """Return a preset for each lattice."""
    flat = (
        SEARCH_LIMITS
        | {"turns": 2, "max_commands": 10_000, "branching": 0.4, "weight_edit_symbol": 3}
        | settings
    )
    solid = flat | {"turns": 6, "max_commands": 30_000, "branching": 1, "max_side": 32}
    return (
        Preset(name, title, summary, flat),
        Preset(
            f"{name}-hex",
            f"{title}, hexagonal",
            "In plan, among close-packed circles.",
            flat | {"lattice": "hex"},
        ),
        Preset(
            f"{name}-cubic",
            f"{title} of cubes",
            "In three dimensions, with square corners.",
            solid | {"lattice": "cubic"},
        ),
        Preset(
            f"{name}-isospatial",
            f"{title} of spheres",
            "In three dimensions, among close-packed spheres.",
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
    )
    formula = "100 × {inside} ÷ {walls}"
    objectives = "inside:higher,walls:lower"
    axes = "rooms,walls"
    presets = _presets(
        "enclosure", "Enclosures", "Enclose the most space with the least wall.", generations=200
    )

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
    )
    formula = "{connectivity} × min(1, {rooms} ÷ the least rooms)"
    objectives = "linked,walls:lower"
    axes = "rooms,inside"
    optimum = 100
    presets = _presets(
        "connectivity",
        "Linked rooms",
        "Many rooms, each of which can be reached from the others.",
        balls="wall-permeable-space",
        generations=60,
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

    def formula_for(self, measures: Measures) -> str:
        return f"{{connectivity}} × min(1, {{rooms}} ÷ {self._min_rooms})"

    def views(self, specimen: Specimen) -> Iterator[View]:
        return BuildingViews(specimen.form).of_enclosure()
