"""Families with three inputs: the height, the width and the depth of one table."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from evolution.arrays import FloatArray
from evolution.encodings.genomes import Genomes
from evolution.geometry.form import Forms
from evolution.geometry.views import Dial, View
from evolution.problems.base import Assessment, MeasureBatch, Preset, Specimen
from evolution.problems.family import members as member
from evolution.problems.family.base import (
    IS_FEASIBLE,
    OFFSET_SHARE,
    TRAITS,
    Family,
    FamilySettings,
    Inputs,
    scaling_errors,
)
from evolution.problems.family.members import TableLimits
from evolution.problems.family.rows import Member, row_view, site_frame
from evolution.problems.family.tuning import SOLID_SEARCH
from evolution.problems.measures import FEASIBLE, Measure, Measures
from evolution.problems.registry import register
from evolution.problems.table import Table, TableSettings
from evolution.rules.growth import Grower
from evolution.settings import setting

# Height, width and depth. Each is as small as it may be in one member. The last member is large,
# so that rules which waste commands do not fit.
TRAINED = ((20, 30, 25), (5, 13, 50), (50, 22, 5), (27, 5, 16), (41, 56, 47))
_SHOWN_UNSEEN = ((11, 45, 20), (24, 18, 18), (42, 28, 40))  # Grown for pages, and never in a run.

_SIDES = ("height", "width", "depth")
_LEAST_SIDE = 5
_SITE_SIDE = 60

UTILITY, CORRELATION, SIZE_ERROR, SCALING_ERROR, WORST_ERROR = range(5)

_SEARCH = {
    **{name: value for name, value in SOLID_SEARCH.items() if name not in ("room", "max_commands")},
    "parameters": len(_SIDES),
    "counts": "moves-and-repeats",
    "constant_max": 3,
}


def _side_shown(side: str) -> Any:
    return setting(
        TRAINED[0][_SIDES.index(side)],
        f"{side.capitalize()} shown",
        "A design's page builds this one.",
        group="Site",
        unit="cells",
        live=True,
        ge=_LEAST_SIDE,
        le=_SITE_SIDE,
    )


class SizeSettings(FamilySettings):
    height: int = _side_shown("height")
    width: int = _side_shown("width")
    depth: int = _side_shown("depth")


@register
class SizeFamily(Family):
    name = "family-sizes"
    settings: SizeSettings
    settings_model = SizeSettings
    trained = TRAINED
    usual = TRAINED[0]
    table_limits = TableLimits(breadth=0)  # The inputs decide how broad it is.
    measures = (
        Measure(
            "utility",
            "Utility",
            "of 1",
            "higher",
            "The mean of the members' fitness as tables, over that of a full top on four legs.",
        ),
        Measure(
            "correlation",
            "Correlation",
            "of 1",
            "higher",
            "The mean, over their sides, of the smaller over the larger of built and wanted.",
        ),
        Measure("size_error", "Size error", "cells", "lower", "The mean error in their sides."),
        Measure(
            "scaling_error",
            "Scaling error",
            "cells",
            "lower",
            "The error that no constant offset would mend.",
        ),
        Measure("worst_error", "Worst error", "cells", "lower", "In any side of any member."),
        *member.TRAIT_MEASURES,
        FEASIBLE,
    )
    formula = "{utility} × {correlation}"
    objectives = "utility,size_error"
    axes = "size_error,scaling_error"
    presets = (
        Preset(
            "family-sizes",
            "Tables to measure",
            "Rules that build a table of any height, width and depth.",
            _SEARCH,
        ),
    )

    def __init__(self, settings: SizeSettings) -> None:
        super().__init__(settings, (_SITE_SIDE, _SITE_SIDE, _SITE_SIDE))
        self.lattice = "cubic"
        self._table = Table(TableSettings())

    def utility(self, forms: Forms, tables: FloatArray) -> FloatArray:
        return self._table.fitness_batch(tables)

    def assess(self, grower: Grower, genomes: Genomes, measure: MeasureBatch) -> Assessment:
        """Measure each member, then sum up the family. A member that does not fit has size 0."""
        members, outcomes = self._assess_members(grower, genomes, measure)
        sizes = members[:, :, member.SIZES]  # (members, genomes, sides)
        wanted = np.array(TRAINED)[:, None, :]
        signed_errors = sizes - wanted
        errors = abs(signed_errors)
        larger = np.maximum(sizes, wanted)
        ratios = np.minimum(sizes, wanted) / larger
        # A member that is too large is held to its own size, so that growing earns nothing.
        plans = larger[:, :, 1] * larger[:, :, 2]
        four_legged = larger[:, :, 0] * plans**2 / 4
        traits = members[:, :, member.TRAITS].min(axis=0)

        measures = np.empty((len(genomes), len(self.measures)))
        measures[:, UTILITY] = (members[:, :, member.UTILITY] / four_legged).mean(axis=0)
        # One axis at a time: over both, numpy rounds a lone genome's sum differently.
        measures[:, CORRELATION] = ratios.sum(axis=2).sum(axis=0) / wanted.size
        measures[:, SIZE_ERROR] = errors.mean(axis=(0, 2))
        measures[:, SCALING_ERROR] = scaling_errors(signed_errors).mean(axis=1)
        measures[:, WORST_ERROR] = errors.max(axis=(0, 2))
        measures[:, TRAITS] = traits
        measures[:, IS_FEASIBLE] = self._feasible(traits, measures[:, WORST_ERROR])
        return Assessment(measures, outcomes)

    def fitness_batch(self, measures: FloatArray) -> FloatArray:
        return measures[:, UTILITY] * measures[:, CORRELATION]

    def selection_fitness(self, measures: FloatArray, fitness: FloatArray) -> FloatArray:
        """Return fitness less penalties for wrong sizes and for what a table lacks."""
        error = measures[:, SCALING_ERROR] + OFFSET_SHARE * measures[:, SIZE_ERROR]
        penalty = (1 + len(_SIDES) * error) ** self.settings.strictness
        merit = self._tables_first(measures, fitness) if self.settings.must_be_tables else fitness
        return np.asarray(merit / penalty)

    def faults(self, measures: Measures) -> Iterator[str]:
        if self.settings.must_be_exact and measures["worst_error"]:
            yield f"A side of a member is out by {measures['worst_error']:.0f}."
        if self.settings.must_be_tables:
            yield from self.table_limits.faults(measures)

    def _row(self, name: str, title: str, genome: Genomes, triples: Sequence[Inputs]) -> View:
        members = [
            Member(
                label=" × ".join(map(str, triple)),
                is_trained=triple in TRAINED,
                form=self.member(genome, triple),
                wanted=triple,
            )
            for triple in triples
        ]
        return row_view(name, title, members)

    def tile(self, specimen: Specimen) -> View:
        return self._row("family", "Family", specimen.genome, TRAINED[:3])

    def _member_view(self, genome: Genomes) -> View:
        """Return a view of one member, with a slider for each side."""
        settings = self.settings.model_dump(include=set(SizeSettings.model_fields))
        view = self._row("member", "Any size", genome, [tuple(settings[side] for side in _SIDES)])
        dials = [
            Dial(side, side.capitalize(), _LEAST_SIDE, _SITE_SIDE, settings) for side in _SIDES
        ]
        guides = [*view.guides, site_frame(view, _SITE_SIDE, _SITE_SIDE)]
        return replace(view, guides=guides, dials=dials, seen_from=None)

    def views(self, specimen: Specimen) -> Iterator[View]:
        yield self._row("family", "Family", specimen.genome, TRAINED[:3] + _SHOWN_UNSEEN)
        yield self._member_view(specimen.genome)
