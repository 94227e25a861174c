"""Pausing, resuming and changing runs. Each takes effect at the last stored generation."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

from django.db.models import F, QuerySet
from django.utils import timezone

from evolution import ProblemError, SettingsError
from evolution.errors import shorten
from evolution.search.settings import MAX_GENERATIONS
from evolution.settings import live_settings
from server.actions import quotas
from server.actions.changes import mark_changed, queued_transaction
from server.errors import ConflictError
from server.installation.queue import wake_a_worker
from server.runs.models import ACTIVE, Run, State

_MOST_MESSAGE_CHARACTERS = 100_000
_HEAD_START = timedelta(seconds=30)


def urgent_turn() -> datetime:
    """Return a `Run.turn` near the front of the queue, for what a person has just asked for."""
    return timezone.now() - _HEAD_START


@contextmanager
def locked(run: Run) -> Iterator[None]:
    """Lock a run's row for the length of a transaction, and reload `run` from it."""
    with queued_transaction():
        run.refresh_from_db(from_queryset=Run.objects.select_for_update(no_key=True))
        yield


def save_and_revoke_lease(run: Run) -> None:
    """Save a locked run, and queue it if it is active.

    Raising its epoch means that a worker that holds it can store nothing more.
    """
    if run.state in ACTIVE and not Run.objects.filter(id=run.id, state__in=ACTIVE).exists():
        quotas.check_active(run.project.owner_id, in_study=run.study_id is not None)
    run.epoch += 1
    run.held = False
    run.turn = urgent_turn()
    run.lapses = 0
    if run.state != State.WAITING:
        run.deadline = None
    if run.state in (State.WAITING, State.FINISHED):
        run.stop_following_taste()
    if run.state != State.WAITING and not run.follows_taste:
        run.pins = []
    run.save()
    mark_changed(Run.objects.filter(id=run.id))
    run.revision += 1
    if run.state in ACTIVE:
        wake_a_worker()


@contextmanager
def _changing(run: Run, action: str, allowed: tuple[State, ...]) -> Iterator[None]:
    """Lock a run for a change, and save it afterwards.

    Raises `ConflictError`, worded with `action`, unless its state is among `allowed`.
    """
    with locked(run):
        if run.state not in allowed:
            raise ConflictError(f"This run is {run.state}, so it cannot be {action}.")
        yield
        save_and_revoke_lease(run)


def require_plugin(run: Run) -> None:
    """Raise `ConflictError` if the run's problem is a plugin that this process has not loaded."""
    if run.needs:
        raise ConflictError(run.needs)


def plugin_failure(error: ProblemError) -> str:
    """Return a run's message for a failure of its plugin. Its first line stands by itself."""
    first_line, _, details = shorten(str(error), _MOST_MESSAGE_CHARACTERS).partition("\n")
    return f"{first_line} Everything before is kept.\n{details}"


def require_fitness(run: Run) -> None:
    if not run.has_fitness:
        raise ConflictError("This problem has no fitness for the machine to go by.")


def reset_end_conditions(run: Run, to_generation: int | None = None) -> None:
    """Leave a locked run to its end conditions, switching off those that would end it at once."""
    changes: dict[str, Any] = dict.fromkeys(run.progress.endings(run.config().settings))
    changes["generations"] = run.settings["generations"] if to_generation is None else to_generation
    _apply_settings(run, changes)
    run.wait_at = None
    run.stop_following_taste()


def pause(run: Run) -> Run:
    with _changing(run, "paused", (*ACTIVE, State.PAUSED)):
        run.state = State.PAUSED
        run.message = ""
    return run


def resume(run: Run) -> Run:
    """Queue a run again. One that waits for picks goes on without any, to its own end."""
    require_plugin(run)
    has_begun = run.generation >= 0
    # A finished run can be resumed only if it was stopped before its first generation.
    resumable = (
        *ACTIVE,
        State.PAUSED,
        State.FAILED,
        State.WAITING if has_begun else State.FINISHED,
    )
    with _changing(run, "resumed", resumable):
        if run.generation >= 0 and not run.follows_taste:
            require_fitness(run)
        if run.state == State.WAITING:
            reset_end_conditions(run)
        run.state = State.QUEUED
        run.message = ""
    return run


def stop(run: Run) -> Run:
    with _changing(run, "stopped", (*ACTIVE, State.PAUSED, State.WAITING)):
        run.state = State.FINISHED
        run.message = "Stopped by hand."
    return run


def wait_for_picks(run: Run) -> Run:
    """Stop the machine at the last stored generation, for people to pick from it."""
    with _changing(run, "stepped into", tuple(State)):
        if run.generation < 0:
            raise ConflictError("This run has no generation to pick from yet.")
        run.state = State.WAITING
        run.message = ""
    return run


def continue_for(run: Run, generations: int) -> Run:
    """Queue a run to breed so many more generations."""
    with _changing(run, "continued", (State.FINISHED, State.PAUSED, State.FAILED)):
        require_fitness(run)
        reset_end_conditions(run, min(max(run.generation, 0) + generations, MAX_GENERATIONS))
        run.state = State.QUEUED
        run.message = ""
    return run


def change_settings(run: Run, changes: dict[str, Any]) -> Run:
    with _changing(run, "changed", tuple(State)):
        _apply_settings(run, changes)
    return run


def _apply_settings(run: Run, changes: dict[str, Any]) -> None:
    """Change a locked run's live settings, and record what changed."""
    require_plugin(run)
    checked = run.config(changes).settings
    before = run.config().settings.model_dump()
    after = checked.model_dump()
    changed = [name for name in after if after[name] != before[name]]
    if fixed := [name for name in changed if name not in live_settings(type(checked))]:
        raise SettingsError(dict.fromkeys(fixed, "cannot be changed once a run has started"))
    if "generations" in changed:
        quotas.check_size(generations=checked.generations)
    if changed:
        run.settings = after
        run.changes.create(
            generation=run.generation + 1,
            before={name: before[name] for name in changed},
            after={name: after[name] for name in changed},
        )


def pause_all(runs: QuerySet[Run]) -> None:
    """Pause those of `runs` that are active, and tell whoever watches any of them."""
    runs.filter(state__in=ACTIVE).update(
        state=State.PAUSED, message="", held=False, epoch=F("epoch") + 1
    )
    mark_changed(runs)
