"""The problem that a structure's brief states."""

import threading
from collections.abc import Iterable, Iterator, Mapping
from importlib.resources import files
from typing import Any

import numpy as np
from cachetools import LRUCache, cached
from pydantic import field_validator

from evolution.analysis.overlap import Silhouette, grid_silhouette
from evolution.arrays import FloatArray
from evolution.encodings.adapted import Adapted
from evolution.encodings.genomes import Genomes
from evolution.encodings.skeleton.genomes import SkeletonGenome, SkeletonGenomes
from evolution.encodings.skeleton.settings import Anchors
from evolution.geometry.form import Form, Forms
from evolution.geometry.views import View
from evolution.geometry.voxels import PackedSolid, voxels_of
from evolution.problems.base import Preset, Problem, Specimen
from evolution.problems.briefs.reading import read_structure_brief
from evolution.problems.briefs.structures import assessment, reporting, views
from evolution.problems.briefs.structures.adaptation import adapt, effort_a_round, seconds_to_adapt
from evolution.problems.briefs.structures.design_space import anchors_of
from evolution.problems.briefs.structures.layout import layout_of
from evolution.problems.briefs.structures.model import MEASURES, StructureBrief
from evolution.problems.measures import FEASIBLE, Measures, by_name
from evolution.problems.registry import register
from evolution.problems.reports import Headline, StressReport
from evolution.rules.growth import Grower, Grown
from evolution.rules.limits import Limits
from evolution.settings import Settings, setting

_SEARCH = {"search": "niches", "population": 24, "crossover_rate": 0.3}
_EFFORT_A_RUN = 28_000  # Generations times `effort_a_round`.
_GENERATIONS = (6, 28)  # The least and the most by default.
_BY_NAME = {measure.name: measure for measure in MEASURES}


def example(name: str) -> str:
    """Return the text of a built-in brief."""
    return (
        files("evolution.problems.briefs")
        .joinpath("examples", f"{name}.toml")
        .read_text(encoding="utf-8")
    )


def _preset(name: str, title: str, summary: str) -> Preset:
    return Preset(name, title, summary, {**_SEARCH, "brief": example(name)})


class StructureSettings(Settings):
    brief: str = setting(
        example("bracket"),
        "Brief",
        "The site, its supports and loads, the material and the goal, in TOML.",
        group="Brief",
        main=True,
        multiline=True,
        editor="brief",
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
class Structure(Problem):
    name = "structure"
    settings_model = StructureSettings
    encoding = "skeleton"
    setup_page = "brief"
    lattices = ("cubic",)
    strict_shortlist = True
    opens_on_shortlist = True
    is_costly = True
    trial_settings = {"rounds": 2, "members": 2}
    measures = (*MEASURES, FEASIBLE)
    formula = "the measure that the brief maximises, or 1 over the one that it minimises"
    objectives = "mass_kg,deflection_mm"
    axes = "mass_kg,deflection_mm"
    presets = (
        Preset(
            "structure",
            "A structure",
            "Give a site, supports, loads and a material, and get several forms that carry them.",
            _SEARCH,
        ),
        _preset(
            "bracket", "Shelf bracket", "The stiffest printed bracket in a quarter of its site."
        ),
        _preset("footbridge", "Footbridge", "The stiffest timber bridge over twelve metres."),
        _preset("stool", "Stool", "The lightest stool that neither sways nor tips."),
        _preset("dining-table", "Dining table", "The lightest steady table, with room for knees."),
        _preset("chair", "Chair", "The lightest chair that one can lean back in."),
    )

    def __init__(self, settings: StructureSettings) -> None:
        self.limits = Limits(max_commands=1, max_cells=1)  # The lattice's turtle never walks here.
        self.brief = read_structure_brief(settings.brief)

    @classmethod
    def defaults_from(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        """Return as many generations as take under a minute, and trade-offs for several aims."""
        text = settings.get("brief", example("bracket"))
        if not isinstance(text, str):
            return {}
        brief = read_structure_brief(text)
        generations = round(_EFFORT_A_RUN / effort_a_round(brief))
        defaults: dict[str, Any] = {"generations": int(np.clip(generations, *_GENERATIONS))}
        if len(aims := brief.goal.aims) > 1:
            defaults["search"] = "trade-offs"
            defaults["objectives"] = ",".join(f"{aim.measure}:{aim.better}" for aim in aims)
        return defaults

    def run_title(self) -> str:
        return self.brief.title

    def grow(self, grower: Grower, genomes: Genomes) -> Iterator[Grown]:
        """Yield the adapted forms. Those that are not stored with their genomes are made now."""
        assert isinstance(genomes, SkeletonGenomes)
        for entry in genomes.entries:
            entry.adapted = entry.adapted or _adapted(self.brief, entry.text)
        return genomes.grow(grower)

    def seconds_to_assess(self, genome: Genomes) -> float:
        assert isinstance(genome, SkeletonGenomes)
        return seconds_to_adapt(self.brief, genome.skeleton(0))

    def measure_batch(self, forms: Forms) -> FloatArray:
        rows = []
        for row in range(len(forms)):
            measures = assessment.analyse(self.brief, self.brief.grid.solid_of(forms[row])).measures
            is_feasible = assessment.fitness_of(self.brief, measures) >= 0
            rows.append([*measures.values(), is_feasible])
        return np.array(rows, float)

    def fitness_batch(self, measures: FloatArray) -> FloatArray:
        rows = (by_name(self.measure_names(), row) for row in measures)
        return np.array([assessment.fitness_of(self.brief, row) for row in rows], float)

    def faults(self, measures: Measures) -> Iterator[str]:
        if not assessment.carries_its_load(measures):
            yield "It cannot carry its load."
            return
        for limit in self.brief.goal.broken(measures):
            measure = _BY_NAME[limit.measure]
            value = measures[limit.measure]
            found = "missing" if value is None else f"{value:,.6g}"
            yield f"{measure.label} is {found}, which breaks the limit {limit}."

    def explained_faults(self, form: Form, measures: Measures) -> Iterable[str]:
        if assessment.carries_its_load(measures):
            return self.faults(measures)
        return [assessment.analyse(self.brief, self.brief.grid.solid_of(form)).failure]

    def formula_for(self, measures: Measures) -> str | None:
        if any(self.faults(measures)):
            return None
        aim = self.brief.goal.aims[0]
        return f"{{{aim.measure}}}" if aim.better == "higher" else f"1 / {{{aim.measure}}}"

    def silhouette(self, form: Form) -> Silhouette:
        """Compare designs cell by cell, without the kept cells that all of them have."""
        return grid_silhouette(self.brief.grid.solid_of(form) & ~layout_of(self.brief).kept)

    def views(self, specimen: Specimen) -> Iterator[View]:
        yield views.plain_view(self.brief, specimen.form)

    def headline(self) -> Headline:
        return reporting.headline_of(self.brief)

    def stress_report(self, form: Form) -> StressReport:
        return reporting.stress_report(self.brief, self.brief.grid.solid_of(form))

    def extras(self, specimen: Specimen) -> dict[str, Any]:
        return {"voxels": voxels_of(specimen.form).tolist()}
