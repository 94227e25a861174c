"""A run's generations and designs."""

from contextlib import suppress
from functools import partial

from django.http import HttpResponse
from ninja import Query, Router
from pydantic import Field

from evolution import SettingsError
from evolution.geometry.form import Form
from evolution.geometry.views import View
from evolution.search import criteria
from evolution.search.designs import form_of
from evolution.search.generation import Generation
from evolution.search.growing import design_in
from evolution.search.tiles import TILE_CANDIDATES, distinct_designs, tiles_in
from evolution.search.trade_offs import spread_out
from server.actions.permissions import open_run
from server.actions.values import OriginName
from server.errors import NotFoundError
from server.runs.models import Run
from server.runs.queries import generation_of, is_shown_whole, stored_generation
from server.web.auth import Request
from server.web.response_cache import cached_response
from server.web.schemas.common import Out
from server.web.schemas.designs import DesignOut, Scored, design_out, scored
from server.web.schemas.family import FamilyOut, family_of
from server.web.schemas.forms import Faults, FormOut, GrownOut, form_out, grown_out, stage_of
from server.web.schemas.readable import ReadableOut, readable_out
from server.web.schemas.rooms import PickOut, picks_in
from server.web.schemas.stresses import StressesOut, stresses_out
from server.web.schemas.sunlight import SunlightOut, sunlight_out

router = Router(tags=["designs"])

DESIGN = "/runs/{id}/generations/{generation}/designs/{index}"
FAMILY_LIMIT = Query(24, ge=1, le=200)  # type: ignore[type-arg]
_TILE_COUNT = Query(9, ge=1, le=36)  # type: ignore[type-arg]
_WITHIN = Query(  # type: ignore[type-arg]
    "",
    max_length=1000,
    description="Only designs in these ranges, as in `height:10..20,legs:3..3`.",
)


class GenerationOut(Out):
    generation: int
    source: int | None = Field(description="The generation that it was bred or copied from.")
    origin: OriginName
    designs: list[Scored]
    votes: list[int] = Field(
        description="For each design, how many people have picked it. While a round's votes are "
        "hidden, this and `picks` hold only the caller's own."
    )
    picks: list[PickOut]


class Tile(Scored):
    faults: Faults
    form: FormOut


class TilesOut(Out):
    generation: int
    tiles: list[Tile]


@router.get("/runs/{id}/generations/{generation}", response=GenerationOut)
def get_generation(request: Request, id: str, generation: int) -> GenerationOut:
    run = open_run(request.auth, id, "view")
    row = stored_generation(run, generation)
    picks = picks_in(run, generation, request.auth.id)
    unpacked = row.unpack()
    return GenerationOut(
        generation=generation,
        source=row.source,
        origin=row.origin,
        designs=[scored(run, unpacked, index) for index in range(row.size)],
        votes=[sum(index in pick.designs for pick in picks) for index in range(row.size)],
        picks=picks,
    )


def _chosen(run: Run, generation: Generation, count: int, ranges: str) -> dict[int, Form | View]:
    """Choose up to `count` designs within `ranges` that look unlike each other, by index."""
    problem = run.problem()
    wanted = criteria.within(generation, criteria.read_spans("within", ranges, type(problem)))
    if run.settings["search"] == "trade-offs":
        with suppress(SettingsError):  # An objective may be a measure that the problem has lost.
            spread = spread_out(generation, run.config(), wanted, TILE_CANDIDATES)
            return distinct_designs(generation, problem, count, spread, all_good=True)
    ranked = generation.best_first()
    return distinct_designs(generation, problem, count, ranked[wanted[ranked]].tolist())


@router.get("/runs/{id}/generations/{generation}/tiles", response=TilesOut)
def get_tiles(
    request: Request, id: str, generation: int, count: int = _TILE_COUNT, within: str = _WITHIN
) -> HttpResponse:
    """With their forms: all of a generation that was made to choose from, in order. Of any other,
    the best design and the best of those that look different, best first; in a search for
    trade-offs, designs from all over the front."""
    run = open_run(request.auth, id, "view")
    return cached_response(request, partial(_tiles, run, generation, count, within))


def _tiles(run: Run, generation: int, count: int, within: str) -> TilesOut:
    row = stored_generation(run, generation)
    unpacked = row.unpack()
    problem = run.problem()
    if is_shown_whole(row):
        forms = dict(enumerate(tiles_in(unpacked, list(range(row.size)), problem)))
    else:
        forms = _chosen(run, unpacked, count, within)
    tiles = []
    for index, form in forms.items():
        scores = scored(run, unpacked, index)
        faults = list(problem.faults(scores.measures))
        tiles.append(Tile(**dict(scores), faults=faults, form=form_out(form)))
    return TilesOut(generation=generation, tiles=tiles)


@router.get(DESIGN, response=DesignOut)
def get_design(request: Request, id: str, generation: int, index: int) -> HttpResponse:
    run = open_run(request.auth, id, "view")
    return cached_response(request, partial(design_out, run, generation, index))


@router.get(DESIGN + "/stresses", response=StressesOut)
def get_stresses(request: Request, id: str, generation: int, index: int) -> HttpResponse:
    """Its stresses and displacements in each load case, and its limits, if its problem has any."""
    run = open_run(request.auth, id, "view")
    return cached_response(request, partial(stresses_out, run, generation, index))


@router.get(DESIGN + "/sunlight", response=SunlightOut)
def get_sunlight(request: Request, id: str, generation: int, index: int) -> HttpResponse:
    """Its surroundings, sun, daylight, storeys and limits, if its problem has a site."""
    run = open_run(request.auth, id, "view")
    return cached_response(request, partial(sunlight_out, run, generation, index))


@router.get(DESIGN + "/readable", response=ReadableOut)
def get_readable(request: Request, id: str, generation: int, index: int) -> HttpResponse:
    """Its rules for people to read: the shortest that were found to grow the same cells."""
    run = open_run(request.auth, id, "view")
    return cached_response(request, partial(readable_out, run, generation, index))


@router.get(DESIGN + "/stages/{rewrites}", response=GrownOut)
def get_stage(request: Request, id: str, generation: int, index: int, rewrites: int) -> GrownOut:
    """The design as it stood after so many rewrites."""
    run = open_run(request.auth, id, "view")
    designs = generation_of(run, generation, index)
    genome = designs.genomes.genome(index)
    if not 0 <= rewrites <= genome.rewrites:
        raise NotFoundError(f"This design has stages 0 to {genome.rewrites}.")
    if rewrites == genome.rewrites:  # The finished form has been measured already.
        design = design_in(designs, index, run.problem())
        if not form_of(design).is_empty:
            return grown_out(design)
    return stage_of(genome, rewrites, run.problem())


@router.get(DESIGN + "/family", response=FamilyOut)
def get_family(
    request: Request, id: str, generation: int, index: int, limit: int = FAMILY_LIMIT
) -> FamilyOut:
    """The design and its nearest ancestors, across forks."""
    return family_of(open_run(request.auth, id, "view"), generation, index, limit, request.auth)
