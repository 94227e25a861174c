"""Families with one input, which asks for a height."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from evolution.arrays import FloatArray
from evolution.encodings.genomes import Genomes
from evolution.geometry.views import Dial, View
from evolution.problems.base import Assessment, MeasureBatch, Specimen
from evolution.problems.family import members as member
from evolution.problems.family.base import (
    IS_FEASIBLE,
    OFFSET_SHARE,
    TRAITS,
    Family,
    FamilySettings,
    scaling_errors,
)
from evolution.problems.family.rows import Member, row_view, site_frame
from evolution.problems.measures import FEASIBLE, Measure, Measures
from evolution.rules.growth import Grower
from evolution.settings import setting

TRAINED = (5, 10, 15)  # The inputs whose members are scored.
LARGE = 20  # Its member is not scored, but is checked against what the settings require.
UNSEEN = (8, 12, 17)  # Those that only test whether the rules generalise.
USUAL = 10  # The input that stored genomes are given.
HEIGHT_PER_INPUT = 4

# Members, in the order in which they are grown.
_INPUTS = (*TRAINED, LARGE, *UNSEEN)
_LARGE_ROW = len(TRAINED)
_TRAINED_ROWS = slice(_LARGE_ROW)
_CHECKED_ROWS = slice(_LARGE_ROW + 1)
_UNSEEN_ROWS = slice(_LARGE_ROW + 1, None)

UTILITY, CORRELATION, HEIGHT_ERROR, UNSEEN_HEIGHT_ERROR, SCALING_ERROR, LARGE_FITS = range(6)
WORST_ERROR = 6
TOP_LIKENESS = 7

_FULL_CORRELATION = 100
_ERROR_WITHOUT_ROOM = 2  # In cells.
_LIKENESS_POWER = 4  # A top that grows with the input leaves the small members small.


class HeightSettings(FamilySettings):
    scoring: Literal["sum", "product"] = setting(
        "product",
        "Scoring",
        "How utility and the right height are combined.",
        group="Score",
        main=True,
    )
    room: Literal["optional", "required"] = setting(
        "optional",
        "Room to grow",
        "If required, a family scores 0 unless its member for input 20 fits the site too.",
        group="Score",
    )
    input: int = setting(
        USUAL,
        "Input shown",
        "A design's page builds this one.",
        group="Site",
        live=True,
        ge=1,
        le=25,
    )


class HeightFamily(Family):
    """A family whose members should be four times as high as their input."""

    settings: HeightSettings
    settings_model = HeightSettings
    trained = tuple((value,) for value in TRAINED)
    untrained = tuple((value,) for value in (LARGE, *UNSEEN))
    usual = (USUAL,)
    search_only_settings = ("max_commands",)
    measures = (
        Measure("utility", "Utility", "points", "higher", "The mean for inputs 5, 10 and 15."),
        Measure("correlation", "Correlation", "points", "higher", "Their mean reward for height."),
        Measure("height_error", "Height error", "cells", "lower", "Their mean error in height."),
        Measure(
            "unseen_height_error", "Unseen error", "cells", "lower", "The same for 8, 12 and 17."
        ),
        Measure(
            "scaling_error",
            "Scaling error",
            "cells",
            "lower",
            "The trained error that no constant offset would mend.",
        ),
        Measure(
            "has_room", "Room to grow", "yes or no", "higher", "Whether input 20 fits the site."
        ),
        Measure("worst_error", "Worst error", "cells", "lower", "In height, for 5, 10, 15 and 20."),
        Measure(
            "top_likeness",
            "Likeness of tops",
            "of 1",
            "higher",
            "The smallest of their tops over the largest. The input asks only for height.",
        ),
        *member.TRAIT_MEASURES,
        FEASIBLE,
    )
    formula = "{utility} × {correlation}, or their sum"
    objectives = "utility,height_error"
    axes = "height_error,scaling_error"

    def assess(self, grower: Grower, genomes: Genomes, measure: MeasureBatch) -> Assessment:
        """Measure each member, then sum up the family. A member that does not fit has height 0."""
        members, outcomes = self._assess_members(grower, genomes, measure)
        heights = members[:, :, member.HEIGHT]  # (inputs, genomes)
        wanted = HEIGHT_PER_INPUT * np.array(_INPUTS)[:, None]
        signed_errors = heights - wanted
        errors = abs(signed_errors)
        if self.settings.scoring == "sum":
            rewards = _FULL_CORRELATION - errors
        else:
            ratios = np.minimum(heights, wanted) / np.maximum(heights, wanted)
            rewards = np.where(errors == 0, heights, ratios)

        # The large member is checked only if it fits. `has_room` says if it does not.
        has_room = heights[_LARGE_ROW] > 0
        checked = members[_CHECKED_ROWS].copy()
        checked[_LARGE_ROW, ~has_room] = checked[0, ~has_room]
        traits = checked[:, :, member.TRAITS].min(axis=0)
        tops = checked[:, :, member.SURFACE]

        measures = np.empty((len(genomes), len(self.measures)))
        measures[:, UTILITY] = members[_TRAINED_ROWS, :, member.UTILITY].mean(axis=0)
        measures[:, CORRELATION] = rewards[_TRAINED_ROWS].mean(axis=0)
        measures[:, HEIGHT_ERROR] = errors[_TRAINED_ROWS].mean(axis=0)
        measures[:, UNSEEN_HEIGHT_ERROR] = errors[_UNSEEN_ROWS].mean(axis=0)
        measures[:, SCALING_ERROR] = scaling_errors(signed_errors[_TRAINED_ROWS])
        measures[:, LARGE_FITS] = has_room
        measures[:, WORST_ERROR] = errors[_CHECKED_ROWS].max(axis=0)
        measures[:, TOP_LIKENESS] = tops.min(axis=0) / np.maximum(tops.max(axis=0), 1)
        measures[:, TRAITS] = traits
        measures[:, IS_FEASIBLE] = self._feasible(traits, measures[:, WORST_ERROR])
        if self.settings.must_be_tables:
            measures[:, IS_FEASIBLE] *= has_room
        return Assessment(measures, outcomes)

    def fitness_batch(self, measures: FloatArray) -> FloatArray:
        combine = np.add if self.settings.scoring == "sum" else np.multiply
        fitness = combine(measures[:, UTILITY], measures[:, CORRELATION])
        if self.settings.room == "required":
            return np.where(measures[:, LARGE_FITS] > 0, fitness, 0)
        return fitness

    def faults(self, measures: Measures) -> Iterator[str]:
        if self.settings.room == "required" and not measures["has_room"]:
            yield f"It scores 0: its member for input {LARGE} does not fit."
        elif self.settings.must_be_tables and not measures["has_room"]:
            yield f"Its member for input {LARGE} does not fit."
        if self.settings.must_be_exact and measures["worst_error"]:
            yield f"A member's height is out by {measures['worst_error']:.0f}."
        if self.settings.must_be_tables:
            yield from self.table_limits.faults(measures)

    def selection_fitness(self, measures: FloatArray, fitness: FloatArray) -> FloatArray:
        """Return utility less a penalty for wrong heights, or fitness if `strictness` is 0.

        Fitness pays well for one exact height, and so for ignoring the input. If members must be
        tables, that counts too, and so does the likeness of their tops. The unseen members are not
        looked at.
        """
        settings = self.settings
        merit = measures[:, UTILITY] if settings.strictness else fitness
        error = measures[:, SCALING_ERROR] + OFFSET_SHARE * measures[:, HEIGHT_ERROR]
        if not settings.must_be_tables:
            return np.where(fitness > 0, merit / (1 + error) ** settings.strictness, 0)

        # Outgrowing the site is not fatal here: the move F(4 * n) does so, one step from right.
        has_room = measures[:, LARGE_FITS] > 0
        error += OFFSET_SHARE * np.where(has_room, measures[:, WORST_ERROR], _ERROR_WITHOUT_ROOM)
        likeness = measures[:, TOP_LIKENESS] ** _LIKENESS_POWER
        return self._tables_first(measures, merit) * likeness / (1 + error) ** settings.strictness

    def formula_for(self, measures: Measures) -> str:
        return f"{{utility}} {'+' if self.settings.scoring == 'sum' else '×'} {{correlation}}"

    def _row(self, name: str, title: str, genome: Genomes, inputs: Sequence[int]) -> View:
        members = [
            Member(
                label=str(value),
                is_trained=value in TRAINED,
                form=self.member(genome, (value,)),
                wanted=(HEIGHT_PER_INPUT * value,),
            )
            for value in inputs
        ]
        return row_view(name, title, members)

    def tile(self, specimen: Specimen) -> View:
        return self._row("family", "Family", specimen.genome, TRAINED)

    def _member_view(self, genome: Genomes) -> View:
        """Return a view of one member, with a slider for its input."""
        view = self._row("member", "Any input", genome, [self.settings.input])
        width, height, _ = self._site
        settings = self.settings.model_dump(include=set(HeightSettings.model_fields))
        dial = Dial("input", "Input", least=1, most=height // HEIGHT_PER_INPUT, settings=settings)
        guides = [*view.guides, site_frame(view, width, height)]
        return replace(view, guides=guides, dials=[dial], seen_from=None)

    def views(self, specimen: Specimen) -> Iterator[View]:
        yield self._row("family", "Family", specimen.genome, sorted(TRAINED + UNSEEN))
        yield self._member_view(specimen.genome)
