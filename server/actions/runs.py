"""Starting, renaming, moving, deleting and restoring runs."""

from typing import Any

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from evolution.library import random_seed
from evolution.problems.stand_ins import declaration_of
from evolution.search.config import RunConfig
from evolution.warming import compile_soon
from server.accounts.models import Person
from server.actions import control, quotas
from server.actions.permissions import open_project_or_default
from server.errors import NotFoundError
from server.installation.queue import wake_a_worker
from server.projects.models import Project
from server.records import MAX_TITLE
from server.runs.models import Run, Study
from server.runs.queries import deleted_runs_of


def start(
    person: Person,
    config: RunConfig,
    *,
    seed: int | None = None,
    title: str | None = None,
    project_id: str | None = None,
) -> Run:
    """Start a run of the person's own, by default with a random seed in their default project."""
    if seed is None:
        seed = random_seed()
    with transaction.atomic():
        project = open_project_or_default(person, project_id)
        quotas.check_new_runs(project, [config])
        return enqueue(project, config, seed, title or _default_title(project, config))


def _default_title(project: Project, config: RunConfig) -> str:
    """Return the title of the run's brief or preset, numbered if the project has others."""
    own_title = " ".join(config.problem.run_title().split())
    title = own_title or config.preset.title
    others = project.runs.filter(preset=config.preset.name, study=None)
    if own_title:
        others = others.filter(title__startswith=own_title[: MAX_TITLE // 2])
    number = others.count() + 1
    ending = "" if number == 1 else f" {number}"
    return title[: MAX_TITLE - len(ending)] + ending  # A plugin's or a brief's may be any length.


def enqueue(
    project: Project,
    config: RunConfig,
    seed: int,
    title: str,
    study: Study | None = None,
    study_value: int | None = None,
) -> Run:
    """Create a queued run, whose quotas the caller has checked.

    A study's runs join the back of the queue. Any other goes first, since someone waits to see it.
    """
    run = project.runs.create(
        title=title,
        preset=config.preset.name,
        declaration=declaration_of(type(config.problem)),
        seed=seed,
        settings=config.settings.model_dump(),
        turn=timezone.now() if study else control.urgent_turn(),
        study=study,
        study_value=study_value,
    )
    compile_soon(type(config.problem))
    wake_a_worker()
    run.role = "owner"
    return run


def change(run: Run, *, title: str | None, project: Project | None) -> None:
    """Rename a run, move it, or both. Moving it to another project takes it out of its study."""
    changes: dict[str, Any] = {}
    if title:
        changes["title"] = title
    if project and project.id != run.project_id:
        changes.update(project=project, study=None, study_value=None)
    Run.objects.filter(id=run.id).update(**changes, revision=F("revision") + 1)


def delete(run: Run) -> None:
    """Pause a run and mark it as deleted."""
    row = Run.objects.filter(id=run.id)
    with transaction.atomic():
        control.pause_all(row)
        row.update(deleted=timezone.now())


def restore(person: Person, run_id: str) -> None:
    if not deleted_runs_of(person).filter(id=run_id).update(deleted=None):
        raise NotFoundError("You have no deleted run with this id.")
