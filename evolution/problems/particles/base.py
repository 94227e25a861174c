"""What the problems in a stream of particles share: their measures, and the sheet they may seek."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np

from evolution.analysis.rays import first_hit, lines_met
from evolution.analysis.sheets import spread_of, strays_of
from evolution.arrays import BoolArray, FloatArray, Int64Array
from evolution.geometry import views
from evolution.geometry.form import Forms
from evolution.geometry.views import Swatch, View
from evolution.numerals import counted
from evolution.problems.base import Problem, Specimen
from evolution.problems.measures import FEASIBLE, UNSCORED, Measure, Measures
from evolution.problems.particles.settings import SiteSettings
from evolution.problems.particles.streams import SUN, WIND, Stream, stream_guides
from evolution.problems.preset_defaults import start_rewrites
from evolution.rules.limits import Limits

BALLS, HITS, SUN_HITS, THICKNESS, FLATNESS, FACING, TILT, STRAYS, STRAY_HITS = range(9)

_FROM_UPWIND = (275, 22)
_DIGITS = 6  # Of measures that come from eigenvalues, whose last digits vary between machines.
_LEAST_FLAT = 0.01  # Under this, a form has no one thinnest direction, and so no angles.
_MOST_STRAYS = 0.05  # Of a plain sheet's balls.
_MOST_STRAY_HITS = 0.25  # Of the hits of a sheet with spikes.
_LEAST_FLATNESS = 0.5
# In selection, as multiples of the most that one ball can gain. A stray must cost more than the
# twig that it carries gains. A spike costs less, so that a short one can begin.
_STRAY_COST = 4
_SPIKE_COST = 1.5


class Sheet(NamedTuple):
    """The sheet that one of the paper's experiments ends in."""

    words: str  # How it lies, to follow "a sheet".
    normals: Int64Array  # (choices, 3): it is at right angles to one of these.
    has_spikes: bool = False  # Whether balls may stand out from it.


def _shape_measures(forms: Forms) -> FloatArray:
    """Return the forms' thickness, flatness, facing and tilt, of shape (forms, 4)."""
    sides, normals = spread_of(forms)
    thickness = sides[:, 0]
    flatness = 1 - thickness / sides[:, 1]
    downwind = WIND.direction / np.linalg.norm(WIND.direction)
    facing = np.arcsin(abs((normals * downwind).sum(axis=1)).clip(0, 1))
    tilt = np.arccos(abs(normals[:, 1]).clip(0, 1))
    angles = np.degrees(np.column_stack([facing, tilt])).round(2)
    angles[flatness < _LEAST_FLAT] = np.nan
    measures = np.column_stack([thickness, flatness, angles]).round(_DIGITS)
    measures[np.diff(forms.offsets) == 0] = np.nan
    return measures


class Particles(Problem):
    """Fitness is a weighted sum of the balls and the hits."""

    empty_fitness = 0
    encoding = "branching"
    search_only_settings = ("max_commands", "max_cells")
    streams: ClassVar[tuple[Stream, ...]]
    sheet: ClassVar[Sheet]
    measures = (
        Measure("balls", "Size", "balls", None, "Every ball of the form."),
        Measure("hits", "Hits", "balls", None, "Balls that the wind or the flies hit first."),
        Measure("sun_hits", "Sun hits", "balls", None, "Balls that the sun hits first."),
        Measure("thickness", "Thickness", "cells", None, "The form's spread where it is thinnest."),
        Measure(
            "flatness", "Flatness", "of 1", None, "Near 1 for a sheet, and 0 for a lump or rod."
        ),
        Measure("facing", "Facing", "°", None, "90 if it faces the wind or flies, 0 if edge-on."),
        Measure("tilt", "Tilt", "°", None, "0 if it lies level, 90 if it stands upright."),
        Measure(
            "strays", "Strays", "balls", None, "Outside a sheet that lies as the paper's does."
        ),
        Measure("stray_hits", "Strays' hits", "balls", None, "Their hits, if they stood alone."),
        FEASIBLE,
    )

    @classmethod
    def defaults_from(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        return start_rewrites(settings, ["rewrites"])

    def __init__(self, settings: SiteSettings, weights: Mapping[int, float]) -> None:
        """`weights` has the weight of each column of measures that counts."""
        self.lattice = "isospatial"
        site = settings.site_width, settings.site_height, settings.site_depth
        self.limits = Limits(settings.max_commands, site, max_cells=settings.max_cells)
        self._weights = weights
        self._needs_sheet = settings.required_form == "sheet"
        self._sheet_thickness = settings.sheet_thickness

    def measure_batch(self, forms: Forms) -> FloatArray:
        strays = strays_of(forms, self.sheet.normals, self._sheet_thickness)
        measures = np.column_stack(
            [
                np.diff(forms.offsets),
                lines_met(forms, WIND.direction),
                lines_met(forms, SUN.direction),
                _shape_measures(forms),
                np.diff(strays.offsets),
                lines_met(strays, WIND.direction),
            ]
        )
        feasible = self._is_sheet(measures) | (not self._needs_sheet)
        return np.column_stack([measures, feasible])

    def _is_sheet(self, measures: FloatArray) -> BoolArray:
        """Return for each row of measures whether it is the sheet that the paper shows."""
        if self.sheet.has_spikes:
            is_sheet = measures[:, STRAY_HITS] <= _MOST_STRAY_HITS * measures[:, HITS]
        else:
            is_sheet = measures[:, STRAYS] <= _MOST_STRAYS * measures[:, BALLS]
            is_sheet &= measures[:, FLATNESS] >= _LEAST_FLATNESS
        return np.asarray(is_sheet & (self.fitness_batch(measures) > 0))

    def fitness_batch(self, measures: FloatArray) -> FloatArray:
        fitness = np.zeros(len(measures))
        for column, weight in self._weights.items():
            fitness += weight * measures[:, column]
        return fitness

    def selection_fitness(self, measures: FloatArray, fitness: FloatArray) -> FloatArray:
        """Rank forms by their fitness less a cost for each stray, if a sheet is required.

        Where spikes are wanted, a whole line of strays along the flies' path costs as one.
        """
        if not self._needs_sheet:
            return fitness
        if self.sheet.has_spikes:
            cost = _SPIKE_COST * measures[:, STRAY_HITS]
        else:
            cost = _STRAY_COST * measures[:, STRAYS]
        most_gain = sum(weight for weight in self._weights.values() if weight > 0)
        return np.where(measures[:, BALLS] > 0, fitness - most_gain * cost, UNSCORED)

    def faults(self, measures: Measures) -> Iterator[str]:
        if not measures["balls"] or measures["feasible"]:
            return
        row = np.array([measures[name] for name in self.measure_names()], float)
        sheet = f"a sheet {self.sheet.words}"
        if self.sheet.has_spikes:
            if row[STRAY_HITS] > _MOST_STRAY_HITS * row[HITS]:
                yield (
                    f"Not feasible: balls outside {sheet} lie in the way of {row[STRAY_HITS]:,.0f} "
                    f"of its {counted(row[HITS], 'fly', 'flies')}, "
                    f"and spikes may meet {_MOST_STRAY_HITS:.0%}."
                )
        elif row[STRAYS] > _MOST_STRAYS * row[BALLS]:
            lie = "lies" if row[STRAYS] == 1 else "lie"
            yield (
                f"Not feasible: {row[STRAYS]:,.0f} of its {counted(row[BALLS], 'ball')} {lie} "
                f"outside {sheet}, and {_MOST_STRAYS:.0%} may."
            )
        elif row[FLATNESS] < _LEAST_FLATNESS:
            yield (
                f"Not feasible: its flatness is {row[FLATNESS]:.2f}, and a sheet needs "
                f"{_LEAST_FLATNESS}."
            )
        if self.fitness_batch(row[None])[0] <= 0:
            yield "Not feasible: it gains no more than it costs."

    def formula_for(self, measures: Measures) -> str:
        terms = []
        for column, weight in self._weights.items():
            sign = "−" if weight < 0 else "+"
            term = f"{sign} {{{self.measures[column].name}}} × {abs(weight):g}"
            terms.append(term.removesuffix(" × 1"))
        return " ".join(terms).removeprefix("+ ")

    def views(self, specimen: Specimen) -> Iterator[View]:
        form = specimen.form
        paint = np.zeros(len(form.cells), int)  # A bit for each stream that hits the cell.
        guides = []
        for bit, stream in enumerate(self.streams):
            is_hit = first_hit(form.cells, stream.direction)
            paint[is_hit] += 1 << bit
            guides += stream_guides(form, stream, is_hit)
        swatches = [
            Swatch("sheltered", views.CLAY),
            *(Swatch(f"hit by {stream.name}", stream.colour) for stream in self.streams),
            Swatch("hit by both", views.GREEN),
        ]
        yield View("hits", "Hits", form, paint, swatches, seen_from=_FROM_UPWIND)
        yield View("paths", "Paths", form, paint, swatches, guides, seen_from=_FROM_UPWIND)
