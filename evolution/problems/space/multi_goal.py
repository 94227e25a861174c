"""Symbiosis with a brief: an efficient enclosure with so many rooms, on a site."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from evolution.analysis.plots import Plot
from evolution.arrays import FloatArray
from evolution.errors import SettingsError
from evolution.geometry import views
from evolution.geometry.form import Form, Forms
from evolution.geometry.lattices import LATTICES, CellLatticeName, LatticeName
from evolution.geometry.views import Guide, View
from evolution.problems.base import Preset, Specimen
from evolution.problems.lattice_setting import LATTICE_HELP
from evolution.problems.measures import Measure, Measures
from evolution.problems.registry import register
from evolution.problems.space.base import (
    EFFICIENCY,
    PLAN_MEASURES,
    SEARCH_LIMITS,
    Column,
    Columns,
    percent,
)
from evolution.problems.space.building_views import BuildingViews
from evolution.problems.space.symbiosis import (
    PAIR_MEASURES,
    PAIR_SEARCH,
    SPACE_SCORE,
    Symbiosis,
    SymbiosisSettings,
)
from evolution.settings import setting

FULL_EFFICIENCY = 500  # The efficiency, in percent, whose term counts in full.
FAR_APART = 20  # In points: past this, "maximise" keeps only the higher goal.
GOALS = ("symbiosis", "efficiency")
BLOAT = ("rooms", "site")  # The terms that keep a form from growing without end.


def _metres(default: float, title: str, description: str) -> Any:
    return setting(default, title, description, group="Site", unit="m", main=True, gt=0, le=1000)


def _weight(title: str, description: str) -> Any:
    return setting(1, title, description, group="Score", ge=0, le=1000)


class MultiGoalSettings(SymbiosisSettings):
    lattice: CellLatticeName = setting("isospatial", "Lattice", LATTICE_HELP, group="Site")
    site_length_m: float = _metres(21, "Site length", "Along x, centred on the origin.")
    site_width_m: float = _metres(9, "Site width", "Along z; in a plan, along y.")
    site_height_m: float = _metres(9, "Site height", "Along y; a plan has none.")
    unit_m: float = setting(
        0.5, "Scale", "One unit of the coordinates.", group="Site", unit="m", ge=0.01, le=100
    )
    ideal_rooms: int = setting(
        20,
        "Ideal rooms",
        "None, or twice as many, scores 0.",
        group="Score",
        unit="rooms",
        main=True,
        ge=1,
        le=1000,
    )
    combine: Literal["average", "maximise"] = setting(
        "average",
        "Combine",
        "Symbiosis and efficiency: their mean, or the higher if they lie over 20 points apart.",
        group="Score",
        main=True,
    )
    bloat: Literal["score", "factor"] = setting(
        "factor",
        "Bloat",
        "Rooms and site: as scores that join the mean, or as factors that multiply it.",
        group="Score",
        main=True,
    )
    symbiosis_weight: float = _weight("Weight of symbiosis", "In the enclosure's mean.")
    efficiency_weight: float = _weight("Weight of efficiency", "In the enclosure's mean.")
    rooms_weight: float = _weight("Weight of rooms", "In that mean, if bloat is a score.")
    site_weight: float = _weight("Weight of site", "In that mean, if bloat is a score.")
    space_weight: float = _weight("Weight of the space", "Of its score, against the enclosure's 1.")

    @model_validator(mode="after")
    def _check_brief(self) -> Self:
        if not (self.symbiosis_weight or self.efficiency_weight):
            raise SettingsError({"efficiency_weight": "should be above 0 if symbiosis weighs 0"})
        least = 2 * self.unit_m  # A room needs a wall on both sides.
        dimensions = LATTICES[self.lattice].dimensions
        for name in ("site_length_m", "site_width_m", "site_height_m")[:dimensions]:
            side = getattr(self, name)
            if side < least:
                cause = f"should be at least {least:g} m, two units, to hold a room; got {side:g}"
                raise SettingsError({name: cause})
        return self


def _term(name: str, label: str, description: str) -> Measure:
    return Measure(f"{name}_score", label, "%", "higher", description)


def _mean_formula(weights: Mapping[str, float]) -> str:
    """Write the weighted mean of some terms, leaving out those that weigh 0."""
    terms = [
        term if weight == 1 else f"{weight:g} × {term}"
        for term, weight in weights.items()
        if weight
    ]
    return f"({' + '.join(terms)}) ÷ {sum(weights.values()):g}"


# The longest side lies past the site, so that what the site refuses is counted.
_LIMITS = SEARCH_LIMITS | {"max_side": 128}
_SEARCH = PAIR_SEARCH | _LIMITS | {"generations": 250, "turns": 6, "required_room_cells": 24}
_FOR_EFFICIENCY = {
    "bloat": "score",
    "efficiency_weight": 20,
    "symbiosis_weight": 0.1,
    "rooms_weight": 0.1,
    "site_weight": 0.3,
    "min_inside": 500,
    "population": 12,
    "generations": 400,
}


def _variant(name: str, title: str, summary: str, **settings: str) -> Preset:
    """Return a preset for another of the paper's ways to combine the goals."""
    return Preset(f"multi-goal-{name}", f"Rooms on a site, {title}", summary, _SEARCH | settings)


@register
class MultiGoal(Symbiosis):
    name = "multi-goal"
    settings_model = MultiGoalSettings
    measures = (
        _term("enclosure", "Enclosure's score", "Its four terms, combined."),
        SPACE_SCORE,
        _term("symbiosis", "Symbiosis term", "How much of the inside the space fills."),
        _term("efficiency", "Efficiency term", "Five cells inside for each wall counts 100%."),
        _term("rooms", "Rooms term", "How near the rooms are to the ideal number."),
        _term("site", "Site term", "Less the balls refused over the balls placed."),
        *PAIR_MEASURES,
        Measure("refused", "Refused", "cells", "lower", "Walls that fell outside the site."),
        EFFICIENCY,
        *PLAN_MEASURES,
    )
    formula = "({enclosure_score} + {space_score}) ÷ 2 × min(1, {inside} ÷ the least inside)"
    objectives = "symbiosis_score,efficiency_score,rooms_score"
    presets = (
        Preset(
            "multi-goal",
            "Rooms on a site",
            "Several goals at once: twenty rooms, little wall, and a site of 21 by 9 metres.",
            _SEARCH,
        ),
        Preset(
            "multi-goal-weighted",
            "Rooms on a site, least wall",
            "Space for little wall counts most, as the authors proposed but did not try.",
            _SEARCH | _FOR_EFFICIENCY,
        ),
        _variant(
            "score",
            "all goals averaged",
            "The number of rooms and keeping to the site count like any other goal.",
            combine="average",
            bloat="score",
        ),
        _variant(
            "maximise",
            "leading goal",
            "When the fit of the space or the economy of wall is far ahead, the other is dropped.",
            combine="maximise",
            bloat="score",
        ),
        _variant(
            "maximise-factor",
            "leading goal, strict",
            "The same, but a wrong number of rooms or leaving the site cuts the whole score.",
            combine="maximise",
            bloat="factor",
        ),
        Preset(
            "multi-goal-paper",
            "Rooms on a site, as in the paper",
            "The paper's first run with several goals, by its own search.",
            _LIMITS | {"search": "genetic", "bloat": "score", "population": 32, "generations": 37},
        ),
    )

    def __init__(self, settings: MultiGoalSettings) -> None:
        super().__init__(settings)
        self._settings = settings
        sides = settings.site_length_m, settings.site_width_m, settings.site_height_m
        self._plot = Plot(*(side / settings.unit_m for side in sides))

    def _survey(self, forms: Forms) -> dict[str, Column]:
        built = self._plot.built_on(forms)
        columns = super()._survey(built)
        columns["refused"] = np.diff(forms.offsets) - np.diff(built.offsets)
        return columns

    def _derive(self, columns: Columns) -> dict[str, Column]:
        ideal = self._settings.ideal_rooms
        terms: dict[str, Column] = {
            "symbiosis_score": percent(columns["shared"], columns["inside"]),
            "efficiency_score": np.minimum(100 * columns["efficiency"] / FULL_EFFICIENCY, 100),
            "rooms_score": np.maximum(100 - 100 * np.abs(columns["rooms"] - ideal) / ideal, 0),
            "site_score": np.maximum(100 - percent(columns["refused"], columns["walls"]), 0),
        }
        return super()._derive(columns) | terms | {"enclosure_score": self.enclosure_score(terms)}

    def _weights(self, terms: Mapping[str, Any]) -> dict[str, Any]:
        """Return the weight of each term in the enclosure's mean. A goal left out weighs 0."""
        names = GOALS + BLOAT if self._settings.bloat == "score" else GOALS
        weights = {name: getattr(self._settings, f"{name}_weight") for name in names}
        if self._settings.combine == "maximise" and all(weights[goal] for goal in GOALS):
            lead = terms["symbiosis_score"] - terms["efficiency_score"]
            weights["symbiosis"] *= lead >= -FAR_APART
            weights["efficiency"] *= lead <= FAR_APART
        return weights

    def enclosure_score(self, terms: Columns) -> FloatArray:
        """Combine the four terms as the settings `combine` and `bloat` say."""
        weights = self._weights(terms)
        total = sum(weight * terms[f"{name}_score"] for name, weight in weights.items())
        score = np.asarray(total / sum(weights.values()))
        if self._settings.bloat == "factor":
            score = score * terms["rooms_score"] * terms["site_score"] / 100**2
        return score

    def _mean(self, columns: Columns) -> FloatArray:
        weight = self._settings.space_weight
        total = columns["enclosure_score"] + weight * columns["space_score"]
        return np.asarray(total / (1 + weight))

    def formula_for(self, measures: Measures) -> str:
        weights = self._weights(measures)
        enclosure = _mean_formula({f"{{{name}_score}}": weights[name] for name in weights})
        if self._settings.bloat == "factor":
            enclosure += " × {rooms_score}% × {site_score}%"
        partners = {enclosure: 1, "{space_score}": self._settings.space_weight}
        return self._scaled(_mean_formula(partners))

    def accepted_cells(self, form: Form) -> Form:
        return Form(form.lattice, form.cells[~self._plot.refuses(form)])

    def _site_guides(self, lattice: LatticeName) -> list[Guide]:
        """Return the site's boundary on the ground, and in three dimensions its faint box."""
        reach = self._plot.reach(lattice)
        # The plot limits the balls' centres, so its lines are drawn half a unit further out.
        x, y, z = np.where(reach > 0.5, reach + 0.5, 0).tolist()
        label = f"site, {self._settings.site_length_m:g} × {self._settings.site_width_m:g} m"
        box = views.box_edges([-x, -y, -z], [x, y, z])
        if not z:
            return [Guide(label, views.LINE, box)]
        ground = views.box_edges([-x, -y, -z], [x, -y, z])
        return [Guide(label, views.LINE, ground), Guide("", views.LINE + "40", box, width=1)]

    def views(self, specimen: Specimen) -> Iterator[View]:
        form = specimen.form
        building = BuildingViews(self.accepted_cells(form), self._site_guides(form.lattice))
        return building.of_pair(refused=form.cells[self._plot.refuses(form)])
