"""The problem that a structure's brief states."""

import threading
from collections.abc import Iterable, Iterator

import numpy as np
from cachetools import LRUCache, cached
from pydantic import field_validator

from evolution.analysis.overlap import Silhouette, grid_silhouette
from evolution.arrays import BoolArray
from evolution.encodings.adapted import Adapted
from evolution.encodings.genomes import Genomes
from evolution.encodings.skeleton.genomes import SkeletonGenome, SkeletonGenomes
from evolution.encodings.skeleton.settings import Anchors
from evolution.geometry.form import Form
from evolution.geometry.views import View
from evolution.geometry.voxels import PackedSolid
from evolution.problems.base import Preset, Specimen
from evolution.problems.briefs.base import SEARCH, BriefProblem, brief_setting, example_preset
from evolution.problems.briefs.reading import read_structure_brief
from evolution.problems.briefs.structures import assessment, reporting, views
from evolution.problems.briefs.structures.adaptation import adapt, effort_a_round, seconds_to_adapt
from evolution.problems.briefs.structures.design_space import anchors_of
from evolution.problems.briefs.structures.layout import layout_of
from evolution.problems.briefs.structures.model import MEASURES, StructureBrief
from evolution.problems.measures import FEASIBLE, Measures
from evolution.problems.registry import register
from evolution.problems.reports import StressReport
from evolution.rules.growth import Grower, Grown
from evolution.settings import Settings

_EFFORT_A_RUN = 28_000  # Generations times `effort_a_round`.
_GENERATIONS = (6, 60)  # The least and the most by default.


class StructureSettings(Settings):
    brief: str = brief_setting(
        "bracket", "The site, its supports and loads, the material and the goal, in TOML."
    )

    @field_validator("brief")
    @classmethod
    def _check_brief(cls, text: str) -> str:
        read_structure_brief(text)
        return text

    @property
    def anchors(self) -> Anchors:
        return anchors_of(read_structure_brief(self.brief))

    @property
    def shape(self) -> tuple[int, ...]:
        return read_structure_brief(self.brief).grid.shape


@cached(LRUCache(maxsize=2000), lock=threading.Lock())
def _adapted(brief: StructureBrief, text: str) -> Adapted:
    genome = SkeletonGenome.read(text)
    solid = adapt(brief, genome.skeleton)
    return Adapted(PackedSolid.of(solid), genome.skeleton.commands, genome.rewrites)


@register
class Structure(BriefProblem):
    name = "structure"
    settings_model = StructureSettings
    encoding = "skeleton"
    trial_settings = {"rounds": 2, "members": 2}
    measures = (*MEASURES, FEASIBLE)
    objectives = "mass_kg,deflection_mm"
    axes = "mass_kg,deflection_mm"
    presets = (
        Preset(
            "structure",
            "A structure",
            "Give a site, supports, loads and a material, and get several forms that carry them.",
            SEARCH,
        ),
        example_preset(
            "bracket", "Shelf bracket", "The stiffest printed bracket in a quarter of its site."
        ),
        example_preset(
            "footbridge", "Footbridge", "The stiffest timber bridge over twelve metres."
        ),
        example_preset("stool", "Stool", "The lightest stool that neither sways nor tips."),
        example_preset(
            "dining-table", "Dining table", "The lightest steady table, with room for knees."
        ),
        example_preset("chair", "Chair", "The lightest chair that one can lean back in."),
    )

    brief: StructureBrief

    def __init__(self, settings: StructureSettings) -> None:
        self.brief = read_structure_brief(settings.brief)

    @classmethod
    def usual_generations(cls, text: str) -> int:
        generations = round(_EFFORT_A_RUN / effort_a_round(read_structure_brief(text)))
        return int(np.clip(generations, *_GENERATIONS))

    def grow(self, grower: Grower, genomes: Genomes) -> Iterator[Grown]:
        """Yield the adapted forms. Those that are not stored with their genomes are made now."""
        assert isinstance(genomes, SkeletonGenomes)
        for entry in genomes.entries:
            entry.adapted = entry.adapted or _adapted(self.brief, entry.text)
        return genomes.grow(grower)

    def seconds_to_assess(self, genome: Genomes) -> float:
        assert isinstance(genome, SkeletonGenomes)
        return seconds_to_adapt(self.brief, genome.skeleton(0))

    def measures_of(self, solid: BoolArray) -> Measures:
        return assessment.analyse(self.brief, solid).measures

    def fitness_of(self, measures: Measures) -> float:
        return assessment.fitness_of(self.brief, measures)

    def faults(self, measures: Measures) -> Iterator[str]:
        if assessment.carries_its_load(measures):
            return super().faults(measures)
        return iter(["It cannot carry its load."])

    def explained_faults(self, form: Form, measures: Measures) -> Iterable[str]:
        if assessment.carries_its_load(measures):
            return self.faults(measures)
        return [assessment.analyse(self.brief, self.brief.grid.solid_of(form)).failure]

    def silhouette(self, form: Form) -> Silhouette:
        """Compare designs cell by cell, without the kept cells that all of them have."""
        return grid_silhouette(self.brief.grid.solid_of(form) & ~layout_of(self.brief).kept)

    def views(self, specimen: Specimen) -> Iterator[View]:
        yield views.plain_view(self.brief, specimen.form)

    def stress_report(self, form: Form) -> StressReport:
        return reporting.stress_report(self.brief, self.brief.grid.solid_of(form))
