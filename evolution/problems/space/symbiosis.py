"""Two species: an enclosure that is full of its space, and a space that is all enclosed."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

import numpy as np

from evolution.geometry.views import View
from evolution.kernels import Array
from evolution.problems.base import Preset, Specimen
from evolution.problems.measures import Measure, Measures
from evolution.problems.registry import register
from evolution.problems.space.base import (
    INSIDE,
    ROOMS,
    SEARCH_LIMITS,
    WALLS,
    Space,
    SpaceSettings,
    percent,
)
from evolution.problems.space.plans import Plans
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

# The space is drawn by its rule cell for cell, and gains or loses a twig at a time.
FITTING: dict[str, Any] = SEARCH_LIMITS | {
    "population": 32,
    "rewrites": 2,
    "partners": "either",
    "space_rewrites": 1,
    "space_twigs": 1,
    "foresight": 0.95,
    "elites": 1,
    "tournament_size": 16,
    "crossover_rate": 0.05,
}
# In a plan, a line that turns left or right and never branches closes soonest.
_IN_PLAN = FITTING | {
    "turns": 2,
    "branching": 0,
    "space_length": 400,
    "tournament_size": 32,
    "weight_edit_symbol": 6,
}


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
    foresight: float = setting(
        0,
        "Foresight",
        "How far parents are chosen for what they would score if the space filled the rooms that "
        "touch the origin. Fitness itself is not changed.",
        group="Search",
        live=True,
        ge=0,
        le=1,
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
    )
    formula = "({enclosure_score} + {space_score}) ÷ 2 × min(1, {inside} ÷ the least inside)"
    objectives = "enclosure_score,space_score,inside:higher"
    axes = "rooms,inside"
    optimum: float | None = 100
    presets: ClassVar[tuple[Preset, ...]] = (
        Preset(
            "symbiosis",
            "Symbiosis",
            "An enclosure and a space evolve together, until one fills the other.",
            _IN_PLAN | {"generations": 32},
        ),
        Preset(
            "symbiosis-hex",
            "Symbiosis, hexagonal",
            "The same among close-packed circles, for twice as long.",
            _IN_PLAN | {"generations": 64, "lattice": "hex"},
        ),
        Preset(
            "symbiosis-paper",
            "Symbiosis, as in the paper",
            "Only the operators of Coates, Broughton and Jackson (1999), on both partners at once.",
            SEARCH_LIMITS | {"search": "genetic", "population": 32, "generations": 32},
        ),
    )

    def __init__(self, settings: SymbiosisSettings) -> None:
        super().__init__(settings)
        self._min_inside, self._foresight = settings.min_inside, settings.foresight

    def _derive(self, found: Mapping[str, Array]) -> dict[str, Array]:
        return {
            "enclosure_score": percent(found["shared"], found["inside"]),
            "space_score": percent(found["shared"], found["space"]),
        }

    def _mean(self, found: Mapping[str, Array]) -> Array:
        mean: Array = (found["enclosure_score"] + found["space_score"]) / 2
        return mean

    def _score(self, found: Mapping[str, Array]) -> Array:
        score: Array = self._mean(found) * np.minimum(1, found["inside"] / self._min_inside)
        return score

    def selection_fitness(self, measures: Array, fitness: Array) -> Array:
        """A space that fits pins its enclosure down, so enclosures must be chosen well early."""
        if not self._foresight:
            return fitness
        found = self._by_name(measures)
        found |= {"shared": found["by_origin"], "space": found["by_origin"]}
        filled = self._score(found | self._derive(found))
        promise: Array = fitness + self._foresight * (filled - fitness)
        return promise

    def _scaled(self, formula: str) -> str:
        return f"{formula} × min(1, {{inside}} ÷ {self._min_inside})"

    def formula_for(self, measures: Measures) -> str:
        return self._scaled("({enclosure_score} + {space_score}) ÷ 2")

    def views(self, specimen: Specimen) -> Iterator[View]:
        return Plans(specimen.form).of_a_pair()
