"""A run's generations and designs. Only genomes are stored; forms are regrown when asked for."""

from dataclasses import replace

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from ninja import Query, Router
from ninja.errors import HttpError
from pydantic import Field

from evolution.rules.compiler import decompile, used_rules
from evolution.rules.printer import to_text
from evolution.search.designs import design_in, distinct_designs, rule_set_of
from evolution.search.generation import Generation
from evolution.warming import warm_up
from server.access import open_run
from server.accounts.auth import Request
from server.catalogue.forms import FormOut, GrownOut, form_out, grown_out, stage_of
from server.runs.models import Run
from server.schemas import Out

router = Router(tags=["designs"])

_DESIGN = "/runs/{id}/generations/{generation}/designs/{index}"


class Scored(Out):
    index: int
    fitness: float
    measures: dict[str, float]
    parents: list[int] = Field(description="Indices in the generation before.")
    operator: str


class GenerationOut(Out):
    generation: int
    designs: list[Scored]
    votes: list[int] = Field(description="For each design, how many people have picked it.")


class Tile(Scored):
    form: FormOut


class TilesOut(Out):
    generation: int
    tiles: list[Tile]


class DesignOut(Scored, GrownOut):
    generation: int
    fitness: float
    genome: str
    used_genome: str = Field(description="The genome without the rules that growth never used.")


def _generation(run: Run, number: int, index: int = 0) -> Generation:
    stored = run.generations.filter(number=number).first()
    if stored is None:
        has = f"generations 0 to {run.generation}" if run.generation >= 0 else "none yet"
        raise HttpError(404, f"There is no generation {number}; this run has {has}.")
    generation = stored.unpack()
    if not 0 <= index < len(generation):
        last = len(generation) - 1
        raise HttpError(404, f"There is no design {index}; this generation has 0 to {last}.")
    return generation


def _scored(generation: Generation, index: int) -> Scored:
    return Scored(
        index=index,
        fitness=generation.fitness[index],
        measures=generation.measures_of(index),
        parents=generation.parents_of(index),
        operator=generation.operator_names[generation.operators[index]],
    )


@router.get("/runs/{id}/generations/{generation}", response=GenerationOut)
def get_generation(request: Request, id: str, generation: int) -> GenerationOut:
    stored = _generation(open_run(request.auth, id), generation)
    designs = [_scored(stored, index) for index in range(len(stored))]
    return GenerationOut(generation=generation, designs=designs, votes=[0] * len(designs))


@router.get("/runs/{id}/generations/{generation}/tiles", response=TilesOut)
def get_tiles(
    request: Request,
    id: str,
    generation: int,
    count: int = Query(9, ge=1, le=36),  # type: ignore[type-arg]
) -> TilesOut:
    """The best design and the best of those that look different, with their forms, best first."""
    run = open_run(request.auth, id)
    stored = _generation(run, generation)
    warm_up()
    forms = distinct_designs(stored, run.problem(), count)
    tiles = [
        Tile(**dict(_scored(stored, index)), form=form_out(form)) for index, form in forms.items()
    ]
    return TilesOut(generation=generation, tiles=tiles)


@router.get(_DESIGN, response=DesignOut)
def get_design(request: Request, id: str, generation: int, index: int) -> DesignOut:
    run = open_run(request.auth, id)
    stored = _generation(run, generation, index)
    warm_up()
    design = design_in(stored, index, run.problem())
    rule_set = rule_set_of(design)
    used = tuple(rule_set.rules[number - 1] for number in used_rules(stored.genomes, index))
    return DesignOut(
        **{**dict(grown_out(design)), **dict(_scored(stored, index))},
        generation=generation,
        genome=design.genome,
        used_genome=to_text(replace(rule_set, rules=used)),
    )


@router.get(_DESIGN + "/stages/{rewrites}", response=GrownOut)
def get_stage(request: Request, id: str, generation: int, index: int, rewrites: int) -> GrownOut:
    """The design as it stood after so many rewrites."""
    run = open_run(request.auth, id)
    rule_set = decompile(_generation(run, generation, index).genomes, index)
    if not 0 <= rewrites <= rule_set.rewrites:
        raise HttpError(404, f"This design has stages 0 to {rule_set.rewrites}.")
    warm_up()
    return stage_of(replace(rule_set, rewrites=rewrites), run.problem().limits)


@router.get(_DESIGN + "/rules")
def download_rules(request: Request, id: str, generation: int, index: int) -> HttpResponse:
    """The genome as a rule file."""
    run = open_run(request.auth, id)
    text = to_text(decompile(_generation(run, generation, index).genomes, index))
    name = f"{slugify(run.title)[:60] or 'design'}-{generation}-{index}.rules"
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(text, content_type="text/plain; charset=utf-8", headers=headers)
