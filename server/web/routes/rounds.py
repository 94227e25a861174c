"""Moving a run on from a round: breeding, re-rolling, going back and stepping in; its taste."""

from functools import partial

from django.http import HttpResponse
from ninja import Body, Router

from server.actions import rounds, tastes, voting
from server.actions.permissions import open_run
from server.runs.models import Run
from server.web import lanes
from server.web.auth import Request
from server.web.response_cache import cached_response
from server.web.schemas.rounds import BreedIn, RerollIn, ReturnIn, TasteOut
from server.web.schemas.runs import RunOut, run_in_full

router = Router(tags=["rooms"])


@router.post("/runs/{id}/breed", response=RunOut)
def breed(request: Request, id: str, body: Body[BreedIn]) -> RunOut:
    """Breed from the votes, once. The new generation is stored when this answers, unless the
    machine follows taste: a worker then breeds them all."""
    run = open_run(request.auth, id, "edit")
    rounds.breed(run, body.generation, body.change, body.machine, body.operator, body.follow)
    return run_in_full(run)


@router.post("/runs/{id}/reroll", response=RunOut)
def reroll(request: Request, id: str, body: Body[RerollIn]) -> RunOut:
    """Append other children of the picks that made this generation."""
    run = open_run(request.auth, id, "edit")
    rounds.reroll(run, body.generation, body.change)
    return run_in_full(run)


@router.post("/runs/{id}/return", response=RunOut)
def return_to(request: Request, id: str, body: Body[ReturnIn]) -> RunOut:
    """Append a copy of an earlier generation, to pick from it again."""
    run = open_run(request.auth, id, "edit")
    rounds.return_to(run, body.generation, body.to)
    return run_in_full(run)


@router.post("/runs/{id}/step-in", response=RunOut)
def step_in(request: Request, id: str) -> RunOut:
    """Stop the machine at its last stored generation, and wait there for picks."""
    run = open_run(request.auth, id, "edit")
    voting.step_in(run)
    return run_in_full(run)


@router.get("/runs/{id}/taste", response=TasteOut)
def get_taste(request: Request, id: str) -> HttpResponse:
    """What the picks of the closed rounds seem to favour, how surely, and where voters disagree."""
    run = open_run(request.auth, id, "view")
    latest = tastes.latest_closed_round(run)
    return cached_response(request, partial(_taste, run, latest), version=latest)


@lanes.PREVIEWS.turn()
def _taste(run: Run, up_to: int) -> TasteOut:
    return TasteOut.model_validate(tastes.findings_in(run, up_to), from_attributes=True)
