"""What the problems of all kinds of brief share."""

from collections.abc import Iterator, Mapping
from importlib.resources import files
from typing import Any

import numpy as np

from evolution.arrays import BoolArray, FloatArray
from evolution.geometry.form import Forms
from evolution.geometry.voxels import voxels_of
from evolution.problems.base import Preset, Problem, Specimen
from evolution.problems.briefs.reading import Brief, read_brief
from evolution.problems.measures import Measures, by_name
from evolution.problems.reports import Headline
from evolution.rules.limits import Limits
from evolution.settings import setting

SEARCH = {"search": "niches", "population": 24, "crossover_rate": 0.3}


def example(name: str) -> str:
    """Return the text of a built-in brief."""
    return files(__package__).joinpath("examples", f"{name}.toml").read_text(encoding="utf-8")


def example_preset(name: str, title: str, summary: str) -> Preset:
    """Return the preset that runs the built-in brief of this name."""
    return Preset(name, title, summary, {**SEARCH, "brief": example(name)})


def brief_setting(example_name: str, description: str) -> Any:
    """Declare the setting `brief`, with a built-in brief as its default."""
    hints = {"group": "Brief", "main": True, "multiline": True, "editor": "brief"}
    return setting(example(example_name), "Brief", description, **hints)


class BriefProblem(Problem):
    """Its name is the brief's kind, and its last measure is `FEASIBLE`."""

    setup_page = "brief"
    lattices = ("cubic",)
    strict_shortlist = True
    is_costly = True
    formula = "the measure that the brief maximises, or 1 over the one that it minimises"

    brief: Brief
    limits = Limits(max_commands=1, max_cells=1)  # The lattice's turtle never walks here.

    @classmethod
    def usual_generations(cls, text: str) -> int:
        """Return how many generations take under a minute, as far as a brief's text tells."""
        raise NotImplementedError

    def measures_of(self, solid: BoolArray) -> Measures:
        """Measure a design, which is an array of the grid's shape."""
        raise NotImplementedError

    def fitness_of(self, measures: Measures) -> float:
        """Score a design's measures. It is feasible unless that is negative."""
        raise NotImplementedError

    @classmethod
    def defaults_from(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        """Return the generations that suit the brief, and trade-offs if it has several aims."""
        text = settings.get("brief", cls.settings_model.model_fields["brief"].default)
        if not isinstance(text, str):
            return {}
        defaults: dict[str, Any] = {"generations": cls.usual_generations(text)}
        if len(aims := read_brief(text).goal.aims) > 1:
            defaults["search"] = "trade-offs"
            defaults["objectives"] = ",".join(f"{aim.measure}:{aim.better}" for aim in aims)
        return defaults

    def run_title(self) -> str:
        return self.brief.title

    def measure_batch(self, forms: Forms) -> FloatArray:
        rows = []
        for row in range(len(forms)):
            measures = self.measures_of(self.brief.grid.solid_of(forms[row]))
            rows.append([*measures.values(), self.fitness_of(measures) >= 0])
        return np.array(rows, float)

    def fitness_batch(self, measures: FloatArray) -> FloatArray:
        rows = (by_name(self.measure_names(), row) for row in measures)
        return np.array([self.fitness_of(row) for row in rows], float)

    def faults(self, measures: Measures) -> Iterator[str]:
        labels = {measure.name: measure.label for measure in self.measures}
        for limit in self.brief.goal.broken(measures):
            value = measures[limit.measure]
            found = "missing" if value is None else f"{value:,.6g}"
            yield f"{labels[limit.measure]} is {found}, which breaks the limit {limit}."

    def formula_for(self, measures: Measures) -> str | None:
        if any(self.faults(measures)):
            return None
        aim = self.brief.goal.aims[0]
        return f"{{{aim.measure}}}" if aim.better == "higher" else f"1 / {{{aim.measure}}}"

    def headline(self) -> Headline:
        aim = self.brief.goal.aims[0]
        measure = self.measures[self.measure_names().index(aim.measure)]
        return Headline(measure, is_reciprocal=aim.better == "lower")

    def extras(self, specimen: Specimen) -> dict[str, Any]:
        return {"voxels": voxels_of(specimen.form).tolist()}
