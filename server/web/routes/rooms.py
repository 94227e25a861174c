"""Sharing a run, and voting in its room."""

from ninja import Body, Query, Router, Status

from server.actions import sharing, voting
from server.actions.permissions import open_run
from server.rooms.queries import runs_shared_with
from server.web.auth import Request
from server.web.schemas.rooms import (
    JoinIn,
    LinkIn,
    LinkOut,
    PinsIn,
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
def get_room(request: Request, id: str) -> RoomOut:
    return room_of(open_run(request.auth, id, "view"), request.auth.id)


@router.patch("/runs/{id}/room", response=RoomOut)
def arrange_room(request: Request, id: str, body: Body[RoomIn]) -> RoomOut:
    """Set the size of changes, whether rounds close by the host, by everyone or by a timer, and
    whether each person sees only their own picks until then."""
    run = open_run(request.auth, id, "edit")
    voting.configure(run, body.model_dump(exclude_none=True))
    return room_of(run, request.auth.id)


@router.get("/runs/{id}/rounds", response=list[RoundOut])
def list_rounds(request: Request, id: str, lineage: int | None = _LINEAGE) -> list[RoundOut]:
    """Who picked what, in each generation that has picks."""
    run = open_run(request.auth, id, "view")
    return lineage_of(run, lineage, request.auth.id) if lineage else rounds_of(run, request.auth.id)


@router.post("/runs/{id}/votes", response=RoomOut)
def vote(request: Request, id: str, body: Body[VoteIn]) -> RoomOut:
    """Set the caller's picks, in place of any earlier ones in this generation."""
    run = open_run(request.auth, id, "vote")
    voting.vote(run, request.auth, body.generation, body.designs, body.done)
    return room_of(run, request.auth.id)


@router.put("/runs/{id}/pins", response=RoomOut)
def set_pins(request: Request, id: str, body: Body[PinsIn]) -> RoomOut:
    run = open_run(request.auth, id, "edit")
    voting.pin(run, body.generation, body.designs)
    return room_of(run, request.auth.id)
