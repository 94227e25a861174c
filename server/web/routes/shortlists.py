"""A run's shortlist, and breeding from it."""

from functools import partial
from typing import Annotated

from django.http import HttpResponse
from ninja import Body, Query, Router
from pydantic import Field, StrictInt

from evolution.search.config import MAX_CHOICES
from evolution.search.sampling import Place
from evolution.search.tiles import tiles_in
from server.actions import forks
from server.actions.permissions import open_run
from server.runs.models import ACTIVE, Run
from server.runs.shortlists import shortlist_of
from server.web import lanes
from server.web.auth import Request
from server.web.response_cache import cached_response, recent_response
from server.web.schemas.common import In, Out
from server.web.schemas.designs import scored
from server.web.schemas.forms import Faults, FormOut, form_out
from server.web.schemas.runs import ForkOptions, RunOut, run_in_full

router = Router(tags=["designs"])

_WITH_FORMS = Query(False, description="Whether to send each design's `form`.")  # type: ignore[type-arg]


class Shortlisted(Out):
    generation: int
    index: int
    fitness: float | None = Field(description="Null if the problem or this design has none.")
    measures: dict[str, float | None]
    faults: Faults
    form: FormOut | None = Field(description="As tiles show it, if `forms` was asked for.")


class ShortlistOut(Out):
    generation: int = Field(description="The last that it takes in; -1 before the first.")
    designs: list[Shortlisted]


class PlaceIn(In):
    generation: StrictInt
    index: StrictInt


class ShortlistForkIn(ForkOptions):
    designs: Annotated[list[PlaceIn], Field(min_length=1, max_length=MAX_CHOICES)]
    picks: Annotated[list[StrictInt], Field(max_length=MAX_CHOICES)] = Field(
        [], description="Positions in `designs` to breed from at once, in a fork by eye."
    )


@router.get("/runs/{id}/shortlist", response=ShortlistOut)
def get_shortlist(
    request: Request, id: str, forms: bool = _WITH_FORMS
) -> HttpResponse | ShortlistOut:
    """Up to nine designs from the whole run that are good and unlike each other, best first. If
    none is feasible, the nearest. With no fitness, those that people picked, the latest first.
    While the run goes on, it may be a few seconds old: see its `generation`."""
    run = open_run(request.auth, id, "view")
    if run.generation < 0:
        return ShortlistOut(generation=run.generation, designs=[])
    respond = recent_response if run.state in ACTIVE else cached_response
    return respond(request, partial(_shortlist, run, forms), version=run.generation)


@lanes.PREVIEWS.turn()
def _shortlist(run: Run, with_forms: bool) -> ShortlistOut:
    problem = run.problem()
    designs, places = shortlist_of(run)
    listed = []
    for row, place in enumerate(places):
        scores = scored(run, designs, row)
        listed.append(
            Shortlisted(
                generation=place.generation,
                index=place.design,
                fitness=scores.fitness,
                measures=scores.measures,
                faults=list(problem.faults(scores.measures)),
                form=form_out(tiles_in(designs, [row], problem)[0]) if with_forms else None,
            )
        )
    return ShortlistOut(generation=run.generation, designs=listed)


@router.post("/runs/{id}/shortlist/forks", response=RunOut)
def fork_shortlist(request: Request, id: str, body: Body[ShortlistForkIn]) -> RunOut:
    """Start a run of the caller's own whose first generation is these designs, which may come
    from any generations. Unless `search` says otherwise, it is bred by eye."""
    source = open_run(request.auth, id, "view")
    places = [Place(design.generation, design.index) for design in body.designs]
    run = forks.fork_designs(request.auth, source, places, body.picks, body.overrides())
    return run_in_full(run)
