"""Votes, pins, and rounds that close by themselves."""

import logging
from contextlib import suppress
from datetime import timedelta

from django.db.models import Q
from django.utils import timezone

from evolution import ProblemError, SettingsError
from evolution.warming import warm_up
from server.accounts.models import Person
from server.actions import control, presence, rounds
from server.actions.changes import mark_changed
from server.actions.rehearsals import with_rehearsals
from server.errors import RefusalError, StorageError
from server.installation import rates
from server.installation.database import OUTAGES
from server.rooms.queries import everyone_has_voted, has_picks
from server.runs.models import Run, State
from server.runs.queries import generation_row, undeleted_runs

logger = logging.getLogger(__name__)


def _save(run: Run, *fields: str) -> None:
    run.save(update_fields=fields)
    mark_changed(Run.objects.filter(id=run.id))
    run.revision += 1


def _checked_indices(run: Run, designs: list[int]) -> list[int]:
    """Return `designs` without repeats, if all are in the current generation."""
    size = generation_row(run, run.generation).size
    if out_of_range := [index for index in designs if not 0 <= index < size]:
        raise SettingsError({"designs": f"should be from 0 to {size - 1}; got {out_of_range[0]}"})
    return list(dict.fromkeys(designs))


def _update_deadline(run: Run) -> None:
    """Start or clear the round's timer.

    It starts with the round's first pick, so a room that nobody attends stands still.
    """
    is_timed = run.closing == "timer" and run.state == State.WAITING
    if not (is_timed and has_picks(run)):
        run.deadline = None
    elif run.deadline is None:
        run.deadline = timezone.now() + timedelta(seconds=run.timer_s)


def close_if_due(run: Run) -> None:
    """Breed a locked run's round if it has picks, and its time is up or everyone has voted."""
    if run.state != State.WAITING:
        return
    timed_out = run.deadline is not None and run.deadline <= timezone.now()
    is_due = timed_out or (run.closing == "everyone" and everyone_has_voted(run))
    if not (is_due and has_picks(run)):
        return
    if run.needs:
        rounds.hold_open(run, run.needs)
        return
    with suppress(ProblemError):  # The run's message tells of it, and the votes are kept.
        rounds.breed(run, run.generation)


def vote(run: Run, person: Person, generation: int, designs: list[int], done: bool) -> None:
    """Set a person's picks in the open round. `done` is False while they are still choosing."""
    rates.count("votes", person.id)
    _record_vote(run, person, generation, designs, done)


@with_rehearsals
def _record_vote(run: Run, person: Person, generation: int, designs: list[int], done: bool) -> None:
    with rounds.locked_round(run, generation):
        picks = {"designs": _checked_indices(run, designs), "done": done}
        run.votes.update_or_create(generation=generation, person=person, defaults=picks)
        _update_deadline(run)
        _save(run, "deadline")
        close_if_due(run)


def pin(run: Run, generation: int, designs: list[int]) -> None:
    """Set the designs that keep their place in the next generation."""
    with rounds.locked_round(run, generation):
        run.pins = sorted(_checked_indices(run, designs))
        most = run.config().choices - 1
        if len(run.pins) > most:
            raise SettingsError({"designs": f"at most {most} can be pinned, to leave a place"})
        _save(run, "pins")


@with_rehearsals
def configure(run: Run, changes: dict[str, object]) -> None:
    """Set how big changes are, how rounds close and whether votes are hidden."""
    warm_up(run.problem_type)  # The change may close the round.
    with control.locked(run):
        if changes.get("timer_s", run.timer_s) != run.timer_s:
            run.deadline = None
        for name, value in changes.items():
            setattr(run, name, value)
        _update_deadline(run)
        _save(run, "deadline", *changes)
        close_if_due(run)


def step_in(run: Run) -> None:
    """Stop the machine at its last stored generation, and open a round there."""
    control.wait_for_picks(run)
    configure(run, {})  # Picks from an earlier visit to this generation start the timer.


@with_rehearsals
def _lock_and_close(run: Run, generation: int) -> None:
    with rounds.locked_round(run, generation):
        close_if_due(run)


def close_due_rounds() -> None:
    """Close the rounds whose time is up, or that waited only for someone who has left."""
    someone_left = Q(id__in=presence.remove_expired(), closing="everyone")
    timed_out = Q(deadline__lte=timezone.now())
    for run in undeleted_runs().filter(someone_left | timed_out, state=State.WAITING):
        try:
            _lock_and_close(run, run.generation)
        except StorageError as refusal:
            rounds.hold_open(run, str(refusal))
        except RefusalError:
            continue  # Someone else has just closed it.
        except OUTAGES:
            raise  # Its deadline is kept, for when the database is back.
        except Exception:
            logger.exception("Run %s: its round could not be closed", run.id)
            Run.objects.filter(id=run.id).update(deadline=None)
