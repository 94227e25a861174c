"""The problem that a building's brief states."""

import threading
from collections.abc import Iterator
from random import Random
from time import perf_counter
from typing import Any

import numpy as np
from cachetools import LRUCache, cached
from pydantic import field_validator

from evolution.analysis.overlap import Silhouette, as_bits
from evolution.arrays import BoolArray, FloatArray
from evolution.encodings.adapted import Adapted, Entry, Refinement
from evolution.encodings.genomes import Genomes
from evolution.encodings.massing.genomes import MassingGenome, MassingGenomes
from evolution.geometry.form import Form
from evolution.geometry.views import View
from evolution.geometry.voxels import PackedSolid
from evolution.problems.base import Preset, Specimen
from evolution.problems.briefs.base import SEARCH, BriefProblem, brief_setting, example_preset
from evolution.problems.briefs.buildings import growing, reporting, views
from evolution.problems.briefs.buildings.assessment import analyse
from evolution.problems.briefs.buildings.layout import layout_of
from evolution.problems.briefs.buildings.model import MEASURES, BuildingBrief
from evolution.problems.briefs.goals import HOPELESS, Aim
from evolution.problems.briefs.reading import read_building_brief
from evolution.problems.measures import FEASIBLE, Measures
from evolution.problems.registry import register
from evolution.problems.reports import SunlightReport
from evolution.rules.growth import Grower, Grown
from evolution.settings import Settings

_EFFORT_A_RUN = 55_000  # Generations times the grid's cells.
_GENERATIONS = (3, 14)  # The least and the most by default.
# Buildings fill much of one site, so any two overlap more than structures do.
_ALIKE_OVERLAP, _MOST_OVERLAP = 0.7, 0.9
_TIMED_STEPS = 200

_refined = cached(LRUCache(maxsize=2000), lock=threading.Lock())(growing.refined)


class BuildingSettings(Settings):
    brief: str = brief_setting(
        "housing", "The site, its neighbours, the sun and the goal, in TOML."
    )

    @field_validator("brief")
    @classmethod
    def _check_brief(cls, text: str) -> str:
        read_building_brief(text)
        return text

    @property
    def shape(self) -> tuple[int, ...]:
        return read_building_brief(self.brief).grid.shape

    @property
    def cell_mm(self) -> FloatArray:
        return read_building_brief(self.brief).grid.cell_mm


@register
class Building(BriefProblem):
    name = "building"
    settings_model = BuildingSettings
    encoding = "massing"
    trial_settings = {"annealing_steps": 60}
    measures = (*MEASURES, FEASIBLE)
    objectives = "floor_area_m2,sunlit_share"
    axes = "height_m,footprint_m2"
    presets = (
        Preset(
            "building",
            "A building",
            "Give a site and its neighbours, and see what can stand there with daylight inside.",
            SEARCH,
        ),
        example_preset(
            "housing", "Housing", "The most daylit floor that leaves the neighbours sun."
        ),
        example_preset(
            "sun-envelope", "Sun envelope", "The largest mass that leaves six hours of sun."
        ),
    )

    brief: BuildingBrief

    def __init__(self, settings: Any) -> None:
        """`settings` are a whole run's if new genomes are to be grown, and otherwise its own."""
        self.brief = read_building_brief(settings.brief)
        self._settings = settings
        self._scales = growing.scales_of(self.brief)

    @classmethod
    def usual_generations(cls, text: str) -> int:
        generations = round(_EFFORT_A_RUN / read_building_brief(text).grid.count)
        return int(np.clip(generations, *_GENERATIONS))

    def _leanings(self, seed: int) -> tuple[Aim, ...]:
        """Return what one child is annealed toward, if the search wants more than the first aim.

        That is the objectives of trade-offs, or the first aim and either way along an atlas's axes.
        """
        search = self._settings.search
        listed = {"trade-offs": self._settings.objectives, "atlas": self._settings.axes}
        by_name = {measure.name: measure for measure in MEASURES}
        random = Random(seed)
        aims = [self.brief.goal.aims[0]] if search == "atlas" else []
        for entry in listed.get(search, "").lower().split(","):
            name, _, detail = (part.strip() for part in entry.partition(":"))
            if name in by_name:
                better = detail or by_name[name].better
                is_higher = random.random() < 0.5 if search == "atlas" else better == "higher"
                aims.append(Aim(name, "higher" if is_higher else "lower"))
            elif name == "fitness":
                aims.append(self.brief.goal.aims[0])
        return tuple(aims)

    def _annealed(self, genome: MassingGenome, refinement: Refinement) -> MassingGenome:
        leanings = self._leanings(refinement.seed)
        return _refined(self.brief, genome, refinement, self._settings.members, leanings)

    def _adapt(self, entry: Entry) -> None:
        genome = MassingGenome.read(entry.text)
        if entry.refinement:
            genome = self._annealed(genome, entry.refinement)
        solid = PackedSolid.of(growing.solid_of(self.brief, genome))
        entry.text = genome.entry().text
        entry.refinement = None
        entry.adapted = Adapted(solid, genome.count_commands(), genome.rewrites)

    def grow(self, grower: Grower, genomes: Genomes) -> Iterator[Grown]:
        """Yield the forms. A new genome is annealed first, and its text is rewritten to match."""
        assert isinstance(genomes, MassingGenomes)
        for entry in genomes.entries:
            if entry.adapted is None:
                self._adapt(entry)
        return genomes.grow(grower)

    def seconds_to_assess(self, genome: Genomes) -> float:
        assert isinstance(genome, MassingGenomes)
        [entry] = genome.entries
        massing = MassingGenome.read(entry.text)
        trial = (entry.refinement or Refinement(0, 0, 0.01))._replace(steps=_TIMED_STEPS)
        massing = self._annealed(massing, trial)  # An empty site is quicker than a built one.
        started = perf_counter()
        growing.refined(self.brief, massing, trial, self._settings.members)
        return float((perf_counter() - started) * self._settings.annealing_steps / _TIMED_STEPS)

    def measures_of(self, solid: BoolArray) -> Measures:
        return analyse(self.brief, solid).measures

    def fitness_of(self, measures: Measures) -> float:
        return self.brief.goal.fitness(measures, self._scales) if measures["cells"] else HOPELESS

    def faults(self, measures: Measures) -> Iterator[str]:
        return super().faults(measures) if measures["cells"] else iter(["Nothing of it stands."])

    def silhouette(self, form: Form) -> Silhouette:
        """Compare designs cell by cell, without the kept cells that all of them have."""
        cells = as_bits(self.brief.grid.solid_of(form) & ~layout_of(self.brief).kept)
        return Silhouette((cells,), alike_overlap=_ALIKE_OVERLAP, most_overlap=_MOST_OVERLAP)

    def views(self, specimen: Specimen) -> Iterator[View]:
        yield views.massing_view(self.brief, self.brief.grid.solid_of(specimen.form))

    def sunlight_report(self, form: Form) -> SunlightReport:
        return reporting.sunlight_report(self.brief, self.brief.grid.solid_of(form))
