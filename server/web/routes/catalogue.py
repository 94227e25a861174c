from functools import cache
from typing import Any, Literal

from django.http import HttpRequest
from ninja import Body, Router
from pydantic import Field

from evolution import presets
from evolution.encodings.base import read_genome
from evolution.examples import EXAMPLES
from evolution.files.lsystems import as_rules
from evolution.geometry.lattices import LatticeName
from evolution.problems.registry import PRESETS
from evolution.search.config import problem_for
from evolution.search.growing import grow_design
from evolution.warming import FIRST_PRESET, warm_up
from server.actions.values import SettingValue
from server.web.auth import Request
from server.web.schemas.common import Cause, In, Out
from server.web.schemas.fields import SettingField, fields_of
from server.web.schemas.forms import PREVIEW_LIMITS, GrownOut, grown_out

router = Router(tags=["catalogue"])


class MeasureOut(Out):
    name: str
    label: str
    unit: str
    better: Literal["higher", "lower"] | None
    description: str


class PresetOut(Out):
    name: str
    problem: str
    title: str
    summary: str
    featured: bool = Field(description="Whether it is the first of its problem's presets.")
    studio: str = Field(description="The page on which its runs are prepared, if not empty.")
    operators: list[str] = Field(description="Those that Breed can be asked for one at a time.")
    lattice: LatticeName
    settings: dict[str, SettingValue]
    fields: list[SettingField]
    problem_settings: list[str] = Field(description="The settings that change how forms grow.")
    measures: list[MeasureOut]
    formula: str | None = Field(description="The fitness, if any, with measures' names in braces.")


class ExampleOut(Out):
    name: str
    title: str
    problem: str | None
    rules: str


class GrowIn(In):
    rules: str = Field(description="In our language, or another program's L-system.")
    entry: str | None = Field(None, description="Which system of a Fractint file.")
    problem: str | None = Field(None, description="A preset whose limits and measures apply.")
    settings: dict[str, Any] | None = Field(None, description="Changes to its `problem_settings`.")


class PreviewOut(GrownOut):
    optimum: float | None
    translation: str | None = Field(description="The rules in our language, if they were not.")
    remarks: list[Cause] = Field(description="What is legal in the text but probably a slip.")


@cache
def _presets() -> list[PresetOut]:
    settings = presets()
    return [
        PresetOut(
            name=name,
            problem=problem.name,
            title=preset.title,
            summary=preset.summary,
            featured=preset is problem.presets[0],
            studio=problem.setup_page,
            operators=list(problem.encoding_type().requestable_operators),
            lattice=problem_for(name, {}).lattice,
            settings=settings[name],
            fields=fields_of(problem),
            problem_settings=list(problem.settings_model.model_fields),
            measures=[MeasureOut.model_validate(measure) for measure in problem.measures],
            formula=problem.formula,
        )
        for name, (problem, preset) in PRESETS.items()
    ]


@router.get("/presets", auth=None, response=list[PresetOut])
def list_presets(request: HttpRequest) -> list[PresetOut]:
    return _presets()


@router.get("/examples", auth=None, response=list[ExampleOut])
def list_examples(request: HttpRequest) -> list[ExampleOut]:
    return [ExampleOut.model_validate(example) for example in EXAMPLES.values()]


@router.post("/grow", response=PreviewOut)
def grow_rules(request: Request, body: Body[GrowIn]) -> PreviewOut:
    """Grow rule text. Without a problem, forms are kept to 60,000 cells. Nothing is stored."""
    rules = as_rules(body.rules, body.entry)
    genome = read_genome(rules.text)
    problem = problem_for(body.problem, body.settings or {}) if body.problem else None
    warm_up(body.problem or FIRST_PRESET)
    slips = [
        Cause(field="rules", cause=cause, line=place.line, column=place.column)
        for place, cause in genome.remarks()
    ]
    grown = grown_out(grow_design(genome, problem or PREVIEW_LIMITS))
    return PreviewOut(
        **dict(grown),
        optimum=problem.optimum if problem else None,
        remarks=slips,
        translation=rules.source and rules.text,
    )
