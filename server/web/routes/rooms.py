"""Sharing a run, and voting in its room."""

from django.http import HttpResponse
from ninja import Body, Query, Router, Status

from evolution import SettingsError
from server.actions import sharing, voting
from server.actions.permissions import open_run
from server.rooms.queries import favourites, runs_shared_with
from server.runs.models import Run
from server.web.auth import Request
from server.web.response_cache import cached_response, json_response
from server.web.schemas.rooms import (
    FavouriteOut,
    JoinIn,
    LinkIn,
    LinkOut,
    PinsIn,
    ReceiptOut,
    RoomIn,
    RoomOut,
    RoundOut,
    VoteIn,
    lineage_of,
    room_of,
    rounds_of,
)
from server.web.schemas.runs import RunOut, RunSummary, run_in_full, run_summary

router = Router(tags=["rooms"])

_LINEAGE = Query(  # type: ignore[type-arg]
    None,
    ge=1,
    le=50,
    description="Only so many closed rounds, the last on the way to the present, with `ancestors`.",
)
_GENERATION = Query(None, ge=0, description="Only this one's round.")  # type: ignore[type-arg]


def _room_response(run: Run, request: Request) -> HttpResponse:
    return json_response(room_of(run, request.auth.id))


@router.get("/runs/{id}/links", response=list[LinkOut])
def list_links(request: Request, id: str) -> list[LinkOut]:
    links = open_run(request.auth, id, "owner").links.filter(revoked=False).order_by("created")
    return [LinkOut.model_validate(link) for link in links]


@router.post("/runs/{id}/links", response=LinkOut)
def create_link(request: Request, id: str, body: Body[LinkIn]) -> LinkOut:
    run = open_run(request.auth, id, "owner")
    return LinkOut.model_validate(sharing.create_link(run, body.role))


@router.delete("/runs/{id}/links/{link}", response={204: None})
def revoke_link(request: Request, id: str, link: str) -> Status[None]:
    """Those who joined by it lose their role and their sockets. Their votes so far stand."""
    sharing.revoke_link(open_run(request.auth, id, "owner"), link)
    return Status(204, None)


@router.post("/runs/{id}/join", response=RunOut)
def join_run(request: Request, id: str, body: Body[JoinIn]) -> RunOut:
    """Take the role of the link with this key, unless the caller already has a higher one."""
    sharing.join(request.auth, id, body.key, body.name)
    return run_in_full(open_run(request.auth, id, "view"))


@router.get("/shared", response=list[RunSummary])
def list_shared(request: Request) -> list[RunSummary]:
    """Other people's runs that the caller has joined."""
    return [run_summary(run) for run in runs_shared_with(request.auth).order_by("-created")]


@router.get("/runs/{id}/room", response=RoomOut)
def get_room(request: Request, id: str) -> HttpResponse:
    return _room_response(open_run(request.auth, id, "view"), request)


@router.patch("/runs/{id}/room", response=RoomOut)
def arrange_room(request: Request, id: str, body: Body[RoomIn]) -> HttpResponse:
    """Set the size of changes, whether rounds close by the host, by everyone or by a timer, and
    whether each person sees only their own picks until then."""
    run = open_run(request.auth, id, "edit")
    voting.configure(run, body.model_dump(exclude_none=True))
    return _room_response(run, request)


@router.get("/runs/{id}/rounds", response=list[RoundOut])
def list_rounds(
    request: Request, id: str, lineage: int | None = _LINEAGE, generation: int | None = _GENERATION
) -> list[RoundOut]:
    """Who picked what, in each generation that has picks."""
    run = open_run(request.auth, id, "view")
    if lineage is None:
        return rounds_of(run, request.auth.id, only=generation)
    if generation is not None:
        raise SettingsError({"generation": "cannot be given with lineage"})
    return lineage_of(run, lineage, request.auth.id)


@router.get("/runs/{id}/favourites", response=list[FavouriteOut])
def list_favourites(request: Request, id: str) -> HttpResponse:
    """The favourite of each generation before the present one that has picks, in order."""
    run = open_run(request.auth, id, "view")

    def describe() -> list[FavouriteOut]:
        return [FavouriteOut(generation=at, index=index) for at, index in favourites(run).items()]

    return cached_response(request, describe, version=run.generation)


@router.post("/runs/{id}/votes", response=RoomOut)
def vote(request: Request, id: str, body: Body[VoteIn]) -> HttpResponse:
    """Set the caller's picks, in place of any earlier ones in this generation."""
    run = open_run(request.auth, id, "vote")
    voting.vote(run, request.auth, body.generation, body.designs, body.done)
    return _room_response(run, request)


@router.put("/runs/{id}/votes/mine", response=ReceiptOut)
def vote_briefly(request: Request, id: str, body: Body[VoteIn]) -> ReceiptOut:
    """Vote as `POST /runs/{id}/votes` does, without being sent the room. It suits a crowd."""
    run = open_run(request.auth, id, "vote")
    voting.vote(run, request.auth, body.generation, body.designs, body.done)
    return ReceiptOut(revision=run.revision)


@router.put("/runs/{id}/pins", response=RoomOut)
def set_pins(request: Request, id: str, body: Body[PinsIn]) -> HttpResponse:
    run = open_run(request.auth, id, "edit")
    voting.pin(run, body.generation, body.designs)
    return _room_response(run, request)
