import threading
from dataclasses import replace
from typing import Any

from cachetools import cached
from django.http import HttpRequest, HttpResponse
from ninja import Body, Router
from pydantic import Field

from evolution import Design
from evolution.encodings.base import read_genome
from evolution.encodings.genomes import Genome
from evolution.errors import shorten
from evolution.examples import EXAMPLES
from evolution.files.lsystems import Rules, as_rules
from evolution.files.pictures import thumbnail
from evolution.problems.base import Problem
from evolution.problems.registry import PRESETS
from evolution.rules.limits import MAX_REWRITES
from evolution.search.config import problem_for
from evolution.search.designs import figure_of
from evolution.search.growing import grow_design, with_figure
from server.actions.samples import sample_tile
from server.errors import NotFoundError
from server.web.auth import Request
from server.web.lanes import FILES, PREVIEWS
from server.web.schemas.common import Cause, In, Out
from server.web.schemas.forms import FIGURE_PREVIEW_LIMITS, PREVIEW_LIMITS, GrownOut, grown_out
from server.web.schemas.presets import HeadlineOut, PresetOut, preset_out

router = Router(tags=["catalogue"])

CARD_SIZE = (480, 360)
_LONGEST_PREVIEW = 50_000  # Characters. Reading longer rules can take as much memory as a file.


class ExampleOut(Out):
    name: str
    title: str
    problem: str | None
    rules: str


class GrowIn(In):
    rules: str = Field(description="In our language, or another program's L-system.")
    entry: str | None = Field(None, description="Which system of a Fractint file.")
    rewrites: int | None = Field(
        None, ge=0, le=MAX_REWRITES, description="In place of the text's own, in translations too."
    )
    problem: str | None = Field(None, description="A preset whose limits and measures apply.")
    settings: dict[str, Any] | None = Field(None, description="Changes to its `problem_settings`.")


class PreviewOut(GrownOut):
    optimum: float | None
    headline: HeadlineOut | None
    translation: str | None = Field(description="The rules in our language, if they were not.")
    continuous_translation: str | None = Field(
        description="The same with `lattice continuous`, even if they fit another lattice."
    )
    remarks: list[Cause] = Field(description="What is legal in the text but probably a slip.")


@router.get("/presets", auth=None, response=list[PresetOut])
def list_presets(request: HttpRequest) -> list[PresetOut]:
    return [preset_out(problem, preset.name) for problem, preset in PRESETS.values()]


@router.get("/presets/{name}", auth=None, response=PresetOut)
def get_preset(request: HttpRequest, name: str) -> PresetOut:
    """One preset, as the list has it."""
    if name not in PRESETS:
        raise NotFoundError(f"This version has no preset named {shorten(name)}.")
    return preset_out(PRESETS[name][0], name)


@cached({}, condition=threading.Condition())  # However many ask at once, it is made once.
def _picture(problem: type[Problem]) -> bytes:
    return thumbnail(sample_tile(problem), CARD_SIZE)


@router.get("/presets/{name}/picture", auth=None)
def get_preset_picture(request: HttpRequest, name: str) -> HttpResponse:
    """A PNG for the card of a plugin's problem: its best design after a moment's search."""
    problem, _ = PRESETS.get(name, (None, None))
    if problem is None or problem.is_built_in():
        raise NotFoundError("No plugin's problem has this name.")
    return HttpResponse(_picture(problem), content_type="image/png")


@router.get("/examples", auth=None, response=list[ExampleOut])
def list_examples(request: HttpRequest) -> list[ExampleOut]:
    return [ExampleOut.model_validate(example) for example in EXAMPLES.values()]


@router.post("/grow", response=PreviewOut)
def grow_rules(request: Request, body: Body[GrowIn]) -> PreviewOut:
    """Grow rule text. Nothing is stored.

    Without a problem, a form is kept to 60,000 cells, or if it has a figure to 200,000 segments.
    """
    lane = FILES if len(body.rules) > _LONGEST_PREVIEW else PREVIEWS
    with lane.turn():
        return _preview(body)


def _with_rewrites(rules: Rules, rewrites: int) -> Rules:
    def rewritten(text: str) -> str:
        return read_genome(text).with_rewrites(rewrites).text()

    return rules._replace(text=rewritten(rules.text), drawn=rules.drawn and rewritten(rules.drawn))


def _grow(rules: Rules, genome: Genome, problem: Problem | None) -> Design:
    """Grow a genome, and add the figure and the notes of the system that it translates, if any."""
    has_figure = rules.drawn or genome.lattice == "continuous"
    design = grow_design(
        genome, problem or (FIGURE_PREVIEW_LIMITS if has_figure else PREVIEW_LIMITS)
    )
    if rules.drawn and figure_of(design) is None:
        design = with_figure(design, rules.drawn, FIGURE_PREVIEW_LIMITS)
    return replace(design, notes=(*design.notes, *rules.notes))


def _preview(body: GrowIn) -> PreviewOut:
    rules = as_rules(body.rules, body.entry)
    if body.rewrites is not None:
        rules = _with_rewrites(rules, body.rewrites)
    problem = problem_for(body.problem, body.settings or {}) if body.problem else None
    wants_figure = problem and problem.lattice == "continuous"
    genome = read_genome(rules.drawn if wants_figure and rules.drawn else rules.text)
    # Remarks on a text that was written anew would point at lines that the user has never seen.
    is_as_typed = not rules.source and body.rewrites is None
    remarks = genome.remarks() if is_as_typed else []
    slips = [
        Cause(field="rules", cause=cause, line=place.line, column=place.column)
        for place, cause in remarks
    ]
    grown = grown_out(_grow(rules, genome, problem))
    headline = problem.headline() if problem else None
    return PreviewOut(
        **dict(grown),
        optimum=problem.optimum if problem else None,
        headline=HeadlineOut.model_validate(headline) if headline else None,
        remarks=slips,
        translation=rules.source and rules.text,
        continuous_translation=rules.drawn,
    )
