"""The problem of laying out a list of rooms on a plot."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from evolution.analysis.overlap import Silhouette
from evolution.analysis.survey import Surveyor
from evolution.arrays import FloatArray
from evolution.encodings.genomes import Genomes
from evolution.encodings.plan.genomes import PlanForm, PlanForms
from evolution.encodings.plan.plans import Plan
from evolution.geometry.form import Form, Forms
from evolution.geometry.views import View
from evolution.problems.base import Assessment, MeasureBatch, Preset, Problem, Specimen
from evolution.problems.house import assessment, views
from evolution.problems.house.assessment import LIMITS, QUALITIES
from evolution.problems.house.drawing import Drawing, drawing_of
from evolution.problems.house.room_list import read_rooms
from evolution.problems.house.settings import LISTS, HouseSettings
from evolution.problems.measures import FEASIBLE, Measure, Measures
from evolution.problems.registry import register
from evolution.rules.growth import Grower
from evolution.rules.limits import Limits

_GENERATIONS_A_ROOM = 25
# What one unit of each measure costs a plan that meets every limit.
_COSTS = {"area_error": 1, "elongation": 1, "sprawl": 0.3, "makeshifts": 20}


def _plan_of(form: Form) -> Plan:
    assert isinstance(form, PlanForm)
    return form.plan


@register
class House(Problem):
    name = "house"
    settings_model = HouseSettings
    encoding = "plan"
    lattice = "square"
    lattices = ("square",)
    strict_shortlist = True
    measures = (
        Measure("rooms", "Rooms", "rooms", None, "Connected groups of cells inside."),
        Measure("mean_depth", "Mean depth", "doors", None, "From outside, over the rooms reached."),
        *QUALITIES,
        *LIMITS,
        Measure("shortfall", "Shortfall", "", "lower", "How far it is from meeting every limit."),
        FEASIBLE,
    )
    formula = "100² ÷ (100 + {area_error} + {elongation} + 0.3 × {sprawl} + 20 × {makeshifts})"
    objectives = "outside_wall_m,elongation"
    axes = "outside_wall_m,mean_depth"
    presets = (
        Preset(
            "house",
            "A house plan",
            "Give a plot and a list of rooms, and get plans that one could walk through.",
            {"search": "niches", "population": 60, "crossover_rate": 0.15},
        ),
    )

    def __init__(self, settings: HouseSettings) -> None:
        self.limits = Limits(max_commands=1, max_cells=1)  # The lattice's turtle never walks here.
        self.programme = settings.programme
        self._surveyor = Surveyor()

    @classmethod
    def defaults_from(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        """Return more generations for a longer list."""
        text = str(settings.get("rooms", "family-house"))
        rooms = read_rooms(LISTS.get(text.strip(), text))
        return {"generations": _GENERATIONS_A_ROOM * len(rooms)}

    def assess(self, grower: Grower, genomes: Genomes, measure: MeasureBatch) -> Assessment:
        """Measure without the cache: plans with the same cells may name their rooms differently."""
        return super().assess(grower, genomes, self.measure_batch)

    def measure_batch(self, forms: Forms) -> FloatArray:
        assert isinstance(forms, PlanForms)
        names = self.measure_names()
        surveys = self._surveyor.survey(forms)[["rooms", "reached", "total_depth"]].tolist()
        rows = []
        for plan, (rooms, reached, total_depth) in zip(forms.plans, surveys, strict=True):
            values = dict.fromkeys(names, 0.0) | assessment.qualities(plan, self.programme)
            for breach in assessment.breaches(plan, self.programme):
                values[breach.limit] += 1
                values["shortfall"] += breach.size
            values["rooms"] = rooms
            values["mean_depth"] = total_depth / (reached - 1) if reached > 1 else np.nan
            values["feasible"] = values["shortfall"] == 0
            rows.append(list(values.values()))
        return np.array(rows, float)

    def fitness_batch(self, measures: FloatArray) -> FloatArray:
        """Return up to 100 for a plan that meets every limit, and less than 0 for any other."""
        columns = dict(zip(self.measure_names(), measures.T, strict=True))
        cost = sum(weight * columns[name] for name, weight in _COSTS.items())
        penalty = columns["shortfall"] + cost / 100
        return np.where(columns["feasible"] == 1, 100 * 100 / (100 + cost), -penalty)

    def faults(self, measures: Measures) -> Iterator[str]:
        for limit in LIMITS:
            if count := measures.get(limit.name):
                yield f"{limit.label}: {count:g}."

    def explained_faults(self, form: Form, measures: Measures) -> Iterable[str]:
        return [breach.sentence for breach in assessment.breaches(_plan_of(form), self.programme)]

    def formula_for(self, measures: Measures) -> str | None:
        return self.formula if measures.get("feasible") else None

    def silhouette(self, form: Form) -> Silhouette:
        return views.silhouette(_plan_of(form), self.programme)

    def drawing(self, form: Form) -> Drawing:
        """Return a design as an architect draws it. `form` is as `grow` yields it."""
        return drawing_of(_plan_of(form), self.programme)

    def views(self, specimen: Specimen) -> Iterator[View]:
        yield views.plan_view(specimen.form, _plan_of(specimen.form), self.programme)

    def built(self, specimen: Specimen, form: Form) -> tuple[Form, float]:
        plan = _plan_of(specimen.form)
        return views.storey(plan, self.programme), 1000 * plan.cell_m

    def extras(self, specimen: Specimen) -> dict[str, Any]:
        plan = _plan_of(specimen.form)
        return {"cell_m": plan.cell_m, "rooms": views.room_table(plan)}
