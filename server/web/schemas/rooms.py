"""Rooms as the API and the socket show them."""

from itertools import groupby
from typing import Annotated

from django.db.models import QuerySet
from django.utils import timezone
from pydantic import Field, StrictInt

from evolution.search.settings import MAX_POPULATION
from server.actions.values import Closing, Name
from server.rooms.models import Vote
from server.rooms.queries import roles_in
from server.rooms.roles import LinkRole, Role
from server.runs.models import Run, State
from server.runs.queries import can_reroll, generation_row, previous_round
from server.web.schemas.common import In, Out

Change = Annotated[float, Field(ge=0, le=1, description="From 0 for small changes to 1 for big.")]
Indices = Annotated[list[StrictInt], Field(max_length=MAX_POPULATION)]


class LinkIn(In):
    role: LinkRole


class LinkOut(Out):
    id: str
    key: str
    url: str
    role: LinkRole


class JoinIn(In):
    key: Annotated[str, Field(max_length=200)]
    name: Name | None = None


class RoundIn(In):
    generation: StrictInt = Field(description="The current one; any other gets 409.")


class VoteIn(RoundIn):
    designs: Indices
    done: bool = Field(True, description="False while still choosing, so that the round waits.")


class PinsIn(RoundIn):
    designs: Indices


class RoomIn(In):
    change: Change | None = None
    closing: Closing | None = None
    timer_s: Annotated[StrictInt, Field(ge=1, le=3600)] | None = None


class PickOut(Out):
    person: str
    name: str
    designs: list[int]
    done: bool


class PresentOut(Out):
    person: str
    name: str
    role: Role


class RoomOut(Out):
    revision: int
    generation: int
    people: list[PresentOut]
    picks: list[PickOut] = Field(description="Who has picked what in this generation.")
    pins: list[int] = Field(description="Designs that keep their place in the next generation.")
    change: float
    closing: Closing
    timer_s: int
    seconds_left: float | None = Field(description="Null until the round's first pick.")
    back_to: int | None
    forward_to: int | None
    can_reroll: bool


class RoundOut(Out):
    generation: int
    picks: list[PickOut]


def _pick(vote: Vote) -> PickOut:
    name = vote.person.shown_name
    return PickOut(person=vote.person_id, name=name, designs=vote.designs, done=vote.done)


def picks_in(run: Run, generation: int) -> list[PickOut]:
    return [
        _pick(vote) for vote in run.votes.filter(generation=generation).select_related("person")
    ]


def rounds_of(run: Run) -> list[RoundOut]:
    votes: QuerySet[Vote] = run.votes.select_related("person").order_by("generation", "id")
    with_picks = (vote for vote in votes if vote.designs)
    return [
        RoundOut(generation=generation, picks=list(map(_pick, its_votes)))
        for generation, its_votes in groupby(with_picks, lambda vote: vote.generation)
    ]


def _people_present(run: Run, roles: dict[str, Role | None]) -> list[PresentOut]:
    """List each member who has the run open, once however many sockets they have."""
    presences = run.presences.filter(connected=True).select_related("person")
    people = dict.fromkeys(each.person for each in presences.order_by("person__created"))
    return [
        PresentOut(person=person.id, name=person.shown_name, role=role)
        for person in people
        if (role := roles.get(person.id))
    ]


def room_of(run: Run, roles: dict[str, Role | None] | None = None) -> RoomOut:
    roles = roles or roles_in(run)
    current = generation_row(run, run.generation) if run.state == State.WAITING else None
    seconds_left = None
    if run.deadline:
        seconds_left = max((run.deadline - timezone.now()).total_seconds(), 0)
    return RoomOut(
        revision=run.revision,
        generation=run.generation,
        people=_people_present(run, roles),
        picks=picks_in(run, run.generation) if current else [],
        pins=run.pins,
        change=run.change,
        closing=run.closing,
        timer_s=run.timer_s,
        seconds_left=seconds_left,
        back_to=previous_round(current) if current else None,
        forward_to=current.forward_to if current else None,
        can_reroll=bool(current and can_reroll(current)),
    )
