"""Two species: an enclosure that is full of its space, and a space that is all enclosed."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, Literal

import numpy as np

from evolution.arrays import FloatArray
from evolution.encodings.pair.settings import PairSettings
from evolution.geometry.views import View
from evolution.problems.base import Preset, Specimen
from evolution.problems.measures import Measure, Measures
from evolution.problems.preset_defaults import start_rewrites
from evolution.problems.registry import register
from evolution.problems.space.base import (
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
from evolution.problems.space.requirements import filled_at_least, requirement_setting
from evolution.settings import setting

SPACE_SCORE = Measure("space_score", "Space's score", "%", "higher", "How much of it is inside.")
PAIR_MEASURES = (
    INSIDE,
    Measure("space", "Space", "cells", None, "The space's cells, without the origin."),
    Measure("shared", "Shared", "cells", "higher", "The space's cells that are inside."),
    Measure("by_origin", "Within reach", "cells", None, "In the rooms that touch the origin."),
    WALLS,
    ROOMS,
)

# The space is drawn by its rule cell for cell, and gains or loses a cluster at a time.
PAIR_SEARCH: dict[str, Any] = (
    SEARCH_LIMITS
    | REAL_ROOMS
    | {
        "population": 32,
        "rewrites": 2,
        "partners": "either",
        "space_rewrites": 1,
        "weight_spread_space": 6,
        "weight_shrink_space": 3,
        "required_fill": 50,
        "foresight": 0.95,
        "foresight_rooms": "all",
        "elites": 1,
        "tournament_size": 32,
    }
)
_FLAT_SEARCH = PAIR_SEARCH | {"turns": 2, "branching": 0, "required_inside": 40, "generations": 100}


class SymbiosisSettings(SpaceSettings):
    min_inside: int = setting(
        9,
        "Least inside",
        "With less, the score is scaled down.",
        group="Score",
        unit="cells",
        main=True,
        ge=1,
        le=100_000,
    )
    required_fill: float = requirement_setting(
        0, "Least fill", "The share of the inside that the space must fill.", unit="%", ge=0, le=100
    )
    foresight: float = setting(
        0,
        "Foresight",
        "How far parents are chosen for what they would score if the space filled the rooms. "
        "Fitness itself is not changed.",
        group="Search",
        live=True,
        ge=0,
        le=1,
    )
    foresight_rooms: Literal["by-origin", "all"] = setting(
        "by-origin",
        "Rooms foreseen",
        "Which rooms foresight takes as filled: those that touch the origin, or all.",
        group="Search",
        live=True,
    )


@register
class Symbiosis(Space):
    name = "symbiosis"
    settings_model = SymbiosisSettings
    encoding = "pair"
    measures: ClassVar[tuple[Measure, ...]] = (
        Measure("enclosure_score", "Enclosure's score", "%", "higher", "How full its inside is."),
        SPACE_SCORE,
        *PAIR_MEASURES,
        *PLAN_MEASURES,
    )
    formula = "({enclosure_score} + {space_score}) ÷ 2 × min(1, {inside} ÷ the least inside)"
    objectives = "enclosure_score,space_score,inside:higher"
    axes = "rooms,inside"
    optimum: float | None = 100
    presets: ClassVar[tuple[Preset, ...]] = (
        Preset(
            "symbiosis",
            "Symbiosis",
            "Walls and the space inside them evolve side by side, until they fit each other.",
            _FLAT_SEARCH,
        ),
        Preset(
            "symbiosis-hex",
            "Symbiosis, hexagonal",
            "Walls and their space evolve to fit each other on a honeycomb plan.",
            _FLAT_SEARCH | {"lattice": "hex"},
        ),
        Preset(
            "symbiosis-paper",
            "Symbiosis, as in the paper",
            "What the paper's own search does when walls and space both change at once.",
            SEARCH_LIMITS | {"search": "genetic", "population": 32, "generations": 32},
        ),
    )

    @classmethod
    def defaults_from(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        return start_rewrites(settings, PairSettings.rewrites_settings)

    def __init__(self, settings: SymbiosisSettings) -> None:
        super().__init__(settings)
        if settings.required_fill:
            self._requirements.append(filled_at_least(settings.required_fill))
        self._min_inside = settings.min_inside
        self._foresight = settings.foresight
        self._foreseen = "inside" if settings.foresight_rooms == "all" else "by_origin"

    def _derive(self, columns: Columns) -> dict[str, Column]:
        return {
            "enclosure_score": percent(columns["shared"], columns["inside"]),
            "space_score": percent(columns["shared"], columns["space"]),
        }

    def _mean(self, columns: Columns) -> FloatArray:
        """Return the mean of the two partners' scores."""
        return np.asarray((columns["enclosure_score"] + columns["space_score"]) / 2)

    def _score(self, columns: Columns) -> FloatArray:
        enough_inside = np.minimum(1, columns["inside"] / self._min_inside)
        return np.asarray(self._mean(columns) * enough_inside)

    def _preference(self, measures: FloatArray, fitness: FloatArray) -> FloatArray:
        """Move fitness toward what it would be if the space filled the foreseen rooms.

        Once a space fits, any large change to its enclosure scores less. So enclosures must be
        chosen early, for what they will allow.
        """
        if not self._foresight:
            return fitness
        columns = self._by_name(measures)
        columns["shared"] = columns["space"] = columns[self._foreseen]
        fitness_if_filled = self._score(columns | self._derive(columns))
        return fitness + self._foresight * (fitness_if_filled - fitness)

    def _scaled(self, formula: str) -> str:
        return f"{formula} × min(1, {{inside}} ÷ {self._min_inside})"

    def formula_for(self, measures: Measures) -> str:
        return self._scaled("({enclosure_score} + {space_score}) ÷ 2")

    def views(self, specimen: Specimen) -> Iterator[View]:
        return BuildingViews(specimen.form).of_pair()
