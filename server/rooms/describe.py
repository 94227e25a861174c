"""From a room's rows to the shapes of the API."""

from itertools import groupby

from django.db.models import QuerySet
from django.utils import timezone

from server.access import Role, roles_in
from server.rooms import rounds
from server.rooms.models import Vote
from server.rooms.schemas import PickOut, PresentOut, RoomOut, RoundOut
from server.runs.models import Run, State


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
        RoundOut(generation=generation, picks=list(map(_pick, own)))
        for generation, own in groupby(with_picks, lambda vote: vote.generation)
    ]


def room_of(run: Run, roles: dict[str, Role | None] | None = None) -> RoomOut:
    roles = roles or roles_in(run)
    here = run.presences.filter(connected=True).select_related("person").order_by("person__created")
    people = {
        each.person_id: PresentOut(person=each.person_id, name=each.person.shown_name, role=role)
        for each in here
        if (role := roles.get(each.person_id))
    }
    current = rounds.row_of(run, run.generation) if run.state == State.WAITING else None
    left = max((run.deadline - timezone.now()).total_seconds(), 0) if run.deadline else None
    return RoomOut(
        revision=run.revision,
        generation=run.generation,
        people=list(people.values()),
        picks=picks_in(run, run.generation) if current else [],
        pins=run.pins,
        change=run.change,
        closing=run.closing,
        timer_s=run.timer_s,
        seconds_left=left,
        back_to=rounds.way_back(current) if current else None,
        forward_to=current.forward_to if current else None,
        can_reroll=bool(current and rounds.rerollable(current)),
    )
