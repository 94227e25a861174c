"""What a problem provides. Built-in problems and users' own subclass the same `Problem`."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any, ClassVar, NamedTuple

import numpy as np

from evolution.analysis.overlap import Silhouette, coarse_silhouette, exact_silhouette
from evolution.analysis.sketches import in_cells
from evolution.arrays import FloatArray, RecordArray
from evolution.encodings.base import ENCODINGS, Encoding
from evolution.encodings.genomes import Genome, Genomes
from evolution.geometry.form import Cell, Form, Forms, cell_list
from evolution.geometry.lattices import LATTICES, LatticeName
from evolution.geometry.views import View
from evolution.problems.measures import UNSCORED, Measure, Measures
from evolution.problems.reports import Headline, StressReport, SunlightReport
from evolution.problems.user_code import blaming, call_fitness, call_measure
from evolution.rules.growth import Grower, Grown
from evolution.rules.limits import Limits
from evolution.rules.syntax import Arithmetic
from evolution.settings import Settings

MeasureBatch = Callable[[Forms], FloatArray]


@dataclass(frozen=True)
class Preset:
    """A problem with the settings that differ from the defaults."""

    name: str
    title: str
    summary: str
    settings: Mapping[str, Any] = field(default_factory=dict)


class Specimen(NamedTuple):
    """One design to be shown."""

    genome: Genomes  # A batch of one.
    form: Form  # As `Problem.grow` gives it, with at least one cell.


class Assessment(NamedTuple):
    """What growing and measuring some genomes has found."""

    measures: FloatArray  # (genomes, measures), with NaN for what a design does not have.
    outcomes: RecordArray  # (genomes,) of `OUTCOME`.


class Problem:
    """Measures forms and scores them.

    To state a problem of your own, subclass this, give it a `name` and `measures`, write `measure`
    and `fitness`, and decorate it with `register`. The first line of its docstring is its summary.
    Its own settings are the annotated attributes of a nested class `Settings`, and their values
    are in `self.settings`. docs/own-problems.md has an example.
    """

    # What any problem may declare.

    name: ClassVar[str]
    measures: ClassVar[tuple[Measure, ...]]
    title: ClassVar[str] = ""
    # The fitness in words, with each measure's name in braces. None if only people can judge.
    formula: ClassVar[str | None] = None
    encoding: ClassVar[str] = "parametric"
    site: ClassVar[tuple[int, int, int]] = (24, 24, 24)  # In cells along x, y (up) and z.
    defaults: ClassVar[Mapping[str, Any]] = {}  # For the settings of the search and the encoding.
    lattice: LatticeName = "cubic"

    def __init__(self, settings: Any) -> None:
        self.settings = settings
        site = (settings.site_width, settings.site_height, getattr(settings, "site_depth", 1))
        self.limits = Limits(settings.max_commands, site)

    def measure(self, cells: list[Cell]) -> Mapping[str, float | None]:
        """Return a value for each of `measures`, by name. None is one that this form lacks.

        `cells` are (x, y, z, kind), sorted, and never empty. A run calls this once for each form.
        """
        raise NotImplementedError

    def fitness(self, measures: Mapping[str, float]) -> float | None:
        """Return a design's score from its measures. Higher is better.

        A measure that the form lacks is NaN. A design that scores NaN, infinity or None ranks last.
        Without this method, designs are bred by eye.
        """
        raise NotImplementedError

    # The rest is internal. `register` fills in the first two for a problem that has none.

    settings_model: ClassVar[type[Settings]]
    presets: ClassVar[tuple[Preset, ...]]
    plugin: ClassVar[str] = ""  # How it is loaded, in words, if it is not built in.
    # The defaults of these two settings. If they are empty, the first measures are taken.
    objectives: ClassVar[str] = ""
    axes: ClassVar[str] = ""
    # Settings that presets tighten only to search faster. A rule file is measured without that.
    search_only_settings: ClassVar[tuple[str, ...]] = ()
    setup_page: ClassVar[str] = ""  # The page of the app on which its runs are prepared, if any.
    lattices: ClassVar[tuple[str, ...]] = tuple(LATTICES)  # Those whose forms it can measure.
    # Whether designs are so small that none is a speck, and one cell makes a different design.
    every_cell_counts: ClassVar[bool] = False
    # Whether a shortlist stays short rather than take designs that overlap by over `MOST_OVERLAP`.
    strict_shortlist: ClassVar[bool] = False
    # Whether one design takes so long that all cores should work, and none be made in vain.
    is_costly: ClassVar[bool] = False
    # Settings that make its designs quick, for a run that only compiles its kernels.
    trial_settings: ClassVar[Mapping[str, Any]] = {}
    empty_fitness: ClassVar[float] = UNSCORED  # The score of a design of which nothing fits.

    arithmetic: Arithmetic = "real"
    optimum: float | None = None  # The highest possible fitness, where it is known.

    @classmethod
    def encoding_type(cls) -> type[Encoding]:
        return ENCODINGS[cls.encoding]

    @classmethod
    def measure_names(cls) -> tuple[str, ...]:
        return tuple(measure.name for measure in cls.measures)

    @classmethod
    def is_built_in(cls) -> bool:
        """Whether it has its own `measure_batch`, which is safe for several threads at once.

        A user's problem has only `measure`, in plain Python.
        """
        return cls.measure_batch is not Problem.measure_batch

    @classmethod
    def measures_what_is_grown(cls) -> bool:
        """Whether all that `assess` does is to measure the forms that the genomes grow."""
        return cls.assess is Problem.assess and cls.grow is Problem.grow

    @classmethod
    def defaults_from(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        """Return defaults that follow from a run's other settings, which are not checked yet."""
        return {}

    def run_title(self) -> str:
        """Return what a run is called by default, if not after its preset."""
        return ""

    def grow(self, grower: Grower, genomes: Genomes) -> Iterator[Grown]:
        """Yield the forms that stand for the designs: by default, what the genomes grow."""
        return genomes.grow(grower)

    def variants(self, genome: Genome) -> list[Genome]:
        """Return every genome that is grown to measure this one: by default, only itself."""
        return [genome]

    def outcomes(self, grower: Grower, genomes: Genomes) -> RecordArray:
        """Grow genomes as `assess` does, without measuring, and return an `OUTCOME` for each."""
        return np.concatenate([grown.outcomes for grown in self.grow(grower, genomes)])

    def assess(self, grower: Grower, genomes: Genomes, measure: MeasureBatch) -> Assessment:
        """Grow and measure genomes. `measure` is `measure_batch`, perhaps behind a cache."""
        parts = []
        done = 0
        for grown in self.grow(grower, genomes):
            with blaming(genomes, done):
                parts.append(Assessment(measure(grown.forms), grown.outcomes))
            done += len(grown.forms)
        return joined_assessments(parts)

    def seconds_to_assess(self, genome: Genomes) -> float:
        """Return about how long it takes to grow and measure one genome, without a cache."""
        started = perf_counter()
        self.assess(Grower(self.limits), genome, self.measure_batch)
        return perf_counter() - started

    def measure_batch(self, forms: Forms) -> FloatArray:
        """Return the measures of many forms, of shape (forms, measures), with NaN where one lacks.

        A form may be empty, and may lie on any of `lattices`. A row must follow from the places and
        kinds of that form's cells alone, since it is reused for every form with the same cells.
        """
        names = self.measure_names()
        subject = f"{type(self).__name__}.measure"
        values = np.full((len(forms), len(names)), np.nan)
        for row in range(len(forms)):
            if cells := sorted(cell_list(forms[row])):
                values[row] = call_measure(self.measure, cells, names, subject, row)
        return values

    def fitness_batch(self, measures: FloatArray) -> FloatArray:
        """Return a score for each row of a whole generation's measures, or `UNSCORED`."""
        if self.formula is None:
            return np.zeros(len(measures))
        names = self.measure_names()
        subject = f"{type(self).__name__}.fitness"
        scores = np.full(len(measures), UNSCORED)
        for row in np.flatnonzero(~np.isnan(measures).all(axis=1)).tolist():
            values = dict(zip(names, measures[row].tolist(), strict=True))
            scores[row] = call_fitness(self.fitness, values, subject, row)
        return scores

    def score(self, genomes: Genomes, assessment: Assessment) -> FloatArray:
        """Return the fitness of genomes that have been assessed, of shape (genomes,)."""
        with blaming(genomes):
            fitness = self.fitness_batch(assessment.measures)
        empty = self.empty_fitness if self.formula else 0.0
        return np.where(assessment.outcomes["fits"], fitness, empty)

    def selection_fitness(self, measures: FloatArray, fitness: FloatArray) -> FloatArray:
        """Return what parents are selected by, which is usually the fitness itself."""
        return fitness

    def faults(self, measures: Measures) -> Iterable[str]:
        """Yield a sentence for each constraint that a design breaks."""
        return ()

    def explained_faults(self, form: Form, measures: Measures) -> Iterable[str]:
        """Yield a design's `faults`, with whatever more its form tells of their causes."""
        return self.faults(measures)

    def formula_for(self, measures: Measures) -> str | None:
        """Return the formula with these settings' numbers, as it applies to one design."""
        return self.formula

    def accepted_cells(self, form: Form) -> Form:
        """Return the form without any cells that the problem refuses."""
        return form

    def silhouette(self, form: Form) -> Silhouette:
        """Return what a design is compared with others by, given its form as `grow` yields it."""
        if self.every_cell_counts and form.cuts:
            return exact_silhouette(form)
        return coarse_silhouette(in_cells(form))

    def faintness(self, form: Form) -> float:
        """Return how hard a form is to see in a tile, from 0 for plain to see, up to 1."""
        return 0

    def views(self, specimen: Specimen) -> Iterator[View]:
        """Yield its own ways to show a design, each made when it is asked for."""
        return iter(())

    def tile(self, specimen: Specimen) -> View | Form:
        """Return how a design is shown small."""
        return next(self.views(specimen), specimen.form)

    def headline(self) -> Headline | None:
        """Return the measure that is shown in place of the fitness, if any."""
        return None

    def stress_report(self, form: Form) -> StressReport | None:
        """Return how a design bears its loads, if it has any. `form` is as `grow` yields it."""
        return None

    def sunlight_report(self, form: Form) -> SunlightReport | None:
        """Return a design's sun and daylight, if it has a site. `form` is as `grow` yields it."""
        return None

    def built(self, specimen: Specimen, form: Form) -> tuple[Form, float]:
        """Return what is exported of a design whose cells are `form`, and its unit in mm."""
        return form, 1

    def extras(self, specimen: Specimen) -> dict[str, Any]:
        """Return more keys for a design's JSON."""
        return {}


def joined_assessments(parts: list[Assessment]) -> Assessment:
    if len(parts) == 1:
        return parts[0]
    measures = np.concatenate([part.measures for part in parts])
    outcomes = np.concatenate([part.outcomes for part in parts])
    return Assessment(measures, outcomes)
