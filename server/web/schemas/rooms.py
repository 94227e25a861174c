"""Rooms as the API and the socket show them."""

from itertools import groupby
from typing import Annotated, Literal

from django.db.models import Q, QuerySet
from django.utils import timezone
from pydantic import Field, StrictBool, StrictInt

from evolution.search.settings import MAX_POPULATION
from server.actions.values import Closing, Name
from server.rooms.lineage import ancestors_in, closed_rounds
from server.rooms.models import Presence, Vote
from server.rooms.queries import hidden_round, may_vote, roles_in
from server.rooms.roles import LinkRole, Role
from server.runs.models import ACTIVE, Run, State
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
    hide_votes: StrictBool | None = None


class PickOut(Out):
    person: str
    name: str
    designs: list[int]
    done: bool


class PresentOut(Out):
    person: str
    name: str
    role: Role


class TurnoutOut(Out):
    voters: int = Field(description="People who are here and may vote, or who have voted.")
    voted: int = Field(description="Those of them who have picked a design.")
    done: int = Field(description="Those who have finished, with or without picks.")


class RoomOut(Out):
    revision: int
    generation: int
    people: list[PresentOut]
    picks: list[PickOut] = Field(description="Who has picked what in this generation.")
    hide_votes: bool = Field(description="If so, `picks` holds only the caller's own.")
    turnout: TurnoutOut
    pins: list[int] = Field(description="Designs that keep their place in the next generation.")
    change: float
    closing: Closing
    timer_s: int
    seconds_left: float | None = Field(description="Null until the round's first pick.")
    back_to: int | None
    forward_to: int | None
    can_reroll: bool
    follow: Literal["fitness", "taste"] | None = Field(
        description="What the machine breeds toward. Null unless the run is queued or running."
    )


class RoundOut(Out):
    generation: int
    picks: list[PickOut]
    ancestors: dict[int, list[int]] | None = Field(
        None,
        description="In a lineage: for each picked design, those of the round before that it "
        "descends from. Null in its first round, and after over 200 generations by the machine.",
    )


def _pick(vote: Vote) -> PickOut:
    name = vote.person.shown_name
    return PickOut(person=vote.person_id, name=name, designs=vote.designs, done=vote.done)


def _votes_shown_to(person_id: str, run: Run) -> QuerySet[Vote]:
    """Return a run's votes, without other people's in a round that hides them."""
    votes = run.votes.select_related("person")
    if (hidden := hidden_round(run)) is None:
        return votes
    return votes.filter(~Q(generation=hidden) | Q(person=person_id))


def picks_in(run: Run, generation: int, person_id: str) -> list[PickOut]:
    """List the picks in a generation that a person may see."""
    return [_pick(vote) for vote in _votes_shown_to(person_id, run).filter(generation=generation)]


def rounds_of(run: Run, person_id: str) -> list[RoundOut]:
    """List the picks that a person may see, by generation."""
    votes = _votes_shown_to(person_id, run).order_by("generation", "id")
    with_picks = (vote for vote in votes if vote.designs)
    return [
        RoundOut(generation=generation, picks=list(map(_pick, its_votes)))
        for generation, its_votes in groupby(with_picks, lambda vote: vote.generation)
    ]


def lineage_of(run: Run, most: int, person_id: str) -> list[RoundOut]:
    """List the last `most` closed rounds on the way to the present, with their picks' descent."""
    rounds: list[RoundOut] = []
    for generation in closed_rounds(run, most):
        picks = [pick for pick in picks_in(run, generation, person_id) if pick.designs]
        picked = {index for pick in picks for index in pick.designs}
        ancestors = ancestors_in(run, rounds[-1].generation, generation, picked) if rounds else None
        rounds.append(RoundOut(generation=generation, picks=picks, ancestors=ancestors))
    return rounds


def _people_present(presences: list[Presence], roles: dict[str, Role | None]) -> list[PresentOut]:
    """List each member who has the run open, once however many sockets they have."""
    return [
        PresentOut(person=person.id, name=person.shown_name, role=role)
        for person in dict.fromkeys(each.person for each in presences)
        if (role := roles.get(person.id))
    ]


def _turnout(
    presences: list[Presence], roles: dict[str, Role | None], picks: list[PickOut]
) -> TurnoutOut:
    at_hand = {each.person_id for each in presences if not each.presenting}
    awaited = {person for person in at_hand if may_vote(roles.get(person))}
    return TurnoutOut(
        voters=len(awaited | {pick.person for pick in picks if pick.designs or pick.done}),
        voted=sum(bool(pick.designs) for pick in picks),
        done=sum(pick.done for pick in picks),
    )


def _followed(run: Run) -> Literal["fitness", "taste"] | None:
    if run.state not in ACTIVE:
        return None
    if run.follows_taste:
        return "taste"
    return "fitness" if run.has_fitness else None


def whole_room(run: Run, roles: dict[str, Role | None]) -> RoomOut:
    """Describe a room with everyone's picks, even if they are hidden."""
    current = generation_row(run, run.generation) if run.state == State.WAITING else None
    connected = run.presences.filter(connected=True).select_related("person")
    presences = list(connected.order_by("person__created"))
    votes = run.votes.filter(generation=run.generation).select_related("person")
    picks = [_pick(vote) for vote in votes] if current else []
    seconds_left = None
    if run.deadline:
        seconds_left = max((run.deadline - timezone.now()).total_seconds(), 0)
    return RoomOut(
        revision=run.revision,
        generation=run.generation,
        people=_people_present(presences, roles),
        picks=picks,
        hide_votes=run.hide_votes,
        turnout=_turnout(presences, roles, picks),
        pins=run.pins,
        change=run.change,
        closing=run.closing,
        timer_s=run.timer_s,
        seconds_left=seconds_left,
        back_to=previous_round(current) if current else None,
        forward_to=current.forward_to if current else None,
        can_reroll=bool(current and can_reroll(current)),
        follow=_followed(run),
    )


def room_of(run: Run, person_id: str) -> RoomOut:
    """Describe a room as one person may see it."""
    room = whole_room(run, roles_in(run))
    if room.hide_votes:
        room.picks = [pick for pick in room.picks if pick.person == person_id]
    return room
