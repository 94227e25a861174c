"""Rooms as the API and the socket show them."""

from collections import Counter
from itertools import groupby
from typing import Annotated, Literal, NamedTuple

from django.db.models import Q, QuerySet
from django.utils import timezone
from pydantic import Field, StrictBool, StrictInt

from evolution.search.settings import MAX_POPULATION
from server.accounts.models import shown_name
from server.actions.values import Closing, Name
from server.rooms.lineage import ancestors_in, closed_rounds
from server.rooms.models import Vote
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
    present: int = Field(description="How many people are here.")
    votes: dict[int, int] = Field(description="For each picked design, by index. Empty if hidden.")
    abridged: bool = Field(
        description="If so, `people` and `picks` hold only the caller, hosts and the newest "
        "people. Only a socket that asks for it is sent such a room."
    )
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


class ReceiptOut(Out):
    revision: int = Field(description="Every room from this revision on takes in the vote.")


class FavouriteOut(Out):
    generation: int
    index: int = Field(description="The design with most votes; in a tie, the lower index.")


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


def rounds_of(run: Run, person_id: str, only: int | None = None) -> list[RoundOut]:
    """List the picks that a person may see, by generation: in all, or in `only` that one."""
    votes = _votes_shown_to(person_id, run).order_by("generation", "id")
    if only is not None:
        votes = votes.filter(generation=only)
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


class Attendee(NamedTuple):
    """A presence, with its person's name. Models would take ten times as long to read."""

    channel: str
    person: str
    name: str
    connected: bool
    presenting: bool


def attendees_of(run: Run) -> list[Attendee]:
    """List a run's presences, those of the newest people last."""
    presences = run.presences.order_by("person__created")
    rows = presences.values_list("channel", "person", "person__name", "connected", "presenting")
    return list(map(Attendee._make, rows))


def _people_present(connected: list[Attendee], roles: dict[str, Role | None]) -> list[PresentOut]:
    """List each member who has the run open, once however many sockets they have."""
    names = {each.person: each.name for each in connected}
    return [
        PresentOut(person=person, name=shown_name(person, name), role=role)
        for person, name in names.items()
        if (role := roles.get(person))
    ]


def _open_picks(run: Run) -> list[PickOut]:
    votes = run.votes.filter(generation=run.generation)
    rows = votes.values_list("person", "person__name", "designs", "done")
    return [
        PickOut(person=person, name=shown_name(person, name), designs=designs, done=done)
        for person, name, designs, done in rows
    ]


def _turnout(
    connected: list[Attendee], roles: dict[str, Role | None], picks: list[PickOut]
) -> TurnoutOut:
    at_hand = {each.person for each in connected if not each.presenting}
    awaited = {person for person in at_hand if may_vote(roles.get(person))}
    return TurnoutOut(
        voters=len(awaited | {pick.person for pick in picks if pick.designs or pick.done}),
        voted=sum(bool(pick.designs) for pick in picks),
        done=sum(pick.done for pick in picks),
    )


def seconds_left(run: Run) -> float | None:
    """Return how long the round's timer still runs, if it has begun."""
    return max((run.deadline - timezone.now()).total_seconds(), 0) if run.deadline else None


def _followed(run: Run) -> Literal["fitness", "taste"] | None:
    if run.state not in ACTIVE:
        return None
    if run.follows_taste:
        return "taste"
    return "fitness" if run.has_fitness else None


def whole_room(run: Run, roles: dict[str, Role | None], attendees: list[Attendee]) -> RoomOut:
    """Describe a room with everyone's picks, even if they are hidden."""
    current = generation_row(run, run.generation) if run.state == State.WAITING else None
    connected = [each for each in attendees if each.connected]
    people = _people_present(connected, roles)
    picks = _open_picks(run) if current else []
    votes = Counter(index for pick in picks for index in pick.designs)
    return RoomOut(
        revision=run.revision,
        generation=run.generation,
        people=people,
        picks=picks,
        present=len(people),
        votes={} if run.hide_votes else votes,
        abridged=False,
        hide_votes=run.hide_votes,
        turnout=_turnout(connected, roles, picks),
        pins=run.pins,
        change=run.change,
        closing=run.closing,
        timer_s=run.timer_s,
        seconds_left=seconds_left(run),
        back_to=previous_round(current) if current else None,
        forward_to=current.forward_to if current else None,
        can_reroll=bool(current and can_reroll(current)),
        follow=_followed(run),
    )


def room_of(run: Run, person_id: str) -> RoomOut:
    """Describe a room as one person may see it."""
    room = whole_room(run, roles_in(run), attendees_of(run))
    if room.hide_votes:
        room.picks = [pick for pick in room.picks if pick.person == person_id]
    return room
