"""What people do to runs. Each change takes effect at the last stored generation."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.db.models import F, QuerySet
from ninja.errors import HttpError

from evolution import SettingsError
from evolution.search.plan import Plan
from evolution.settings import live_settings
from server.projects.models import Project
from server.runs.models import ACTIVE, Run, State
from server.runs.queue import enqueue, lease_end


def start(project: Project, plan: Plan, seed: int, title: str | None) -> Run:
    number = project.runs.filter(preset=plan.preset.name).count() + 1
    run = project.runs.create(
        title=title or (plan.preset.title if number == 1 else f"{plan.preset.title} {number}"),
        preset=plan.preset.name,
        seed=seed,
        settings=plan.settings.model_dump(),
        lease_until=lease_end(),
    )
    enqueue(run.id, run.epoch, urgent=True)
    return run


@contextmanager
def _taking_over(run: Run, action: str, allowed: tuple[State, ...]) -> Iterator[None]:
    """Change a run. A worker that holds it can store nothing more, and it is queued if active."""
    with transaction.atomic():
        run.refresh_from_db(from_queryset=Run.objects.select_for_update())
        if run.state not in allowed:
            raise HttpError(409, f"This run is {run.state}, so it cannot be {action}.")
        yield
        run.epoch, run.revision = run.epoch + 1, run.revision + 1
        run.held, run.lease_until, run.lapses = False, lease_end(), 0
        run.save()
        if run.state in ACTIVE:
            enqueue(run.id, run.epoch, urgent=True)


def pause(run: Run) -> Run:
    with _taking_over(run, "paused", (*ACTIVE, State.PAUSED)):
        run.state, run.message = State.PAUSED, ""
    return run


def resume(run: Run) -> Run:
    with _taking_over(run, "resumed", (*ACTIVE, State.PAUSED, State.FAILED)):
        run.state, run.message = State.QUEUED, ""
    return run


def stop(run: Run) -> Run:
    with _taking_over(run, "stopped", (*ACTIVE, State.PAUSED)):
        run.state, run.message = State.FINISHED, "Stopped by hand."
    return run


def continue_for(run: Run, generations: int) -> Run:
    """Breed so many more. Other end conditions that are already met are switched off."""
    with _taking_over(run, "continued", (State.FINISHED, State.PAUSED, State.FAILED)):
        changes: dict[str, Any] = dict.fromkeys(run.progress.endings(run.plan().settings))
        _apply(run, changes | {"generations": max(run.generation, 0) + generations})
        run.state, run.message = State.QUEUED, ""
    return run


def change_settings(run: Run, changes: dict[str, Any]) -> Run:
    with _taking_over(run, "changed", tuple(State)):
        _apply(run, changes)
    return run


def _apply(run: Run, changes: dict[str, Any]) -> None:
    checked = run.plan(changes).settings
    before, after = run.plan().settings.model_dump(), checked.model_dump()
    changed = [name for name in after if after[name] != before[name]]
    if fixed := [name for name in changed if name not in live_settings(type(checked))]:
        raise SettingsError(dict.fromkeys(fixed, "cannot be changed once a run has started"))
    if changed:
        run.settings = after
        run.changes.create(
            generation=run.generation + 1,
            before={name: before[name] for name in changed},
            after={name: after[name] for name in changed},
        )


def shelve(runs: QuerySet[Run]) -> None:
    """Pause the active ones among runs that are being deleted, and wake their sockets."""
    runs.filter(state__in=ACTIVE).update(
        state=State.PAUSED, message="", held=False, epoch=F("epoch") + 1
    )
    runs.update(revision=F("revision") + 1)
