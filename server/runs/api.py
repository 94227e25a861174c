"""Starting, reading and controlling runs."""

from typing import Annotated, Any

from django.db import transaction
from django.db.models import F
from django.utils import timezone
from ninja import Body, Router, Status
from pydantic import Field, RootModel

from evolution.library import random_seed
from evolution.search.plan import make_plan
from server.access import open_project, open_run
from server.accounts.auth import Request
from server.projects.models import default_project
from server.runs import control
from server.runs.describe import history, run_in_full
from server.runs.models import Run
from server.runs.schemas import ContinueIn, RunChangeIn, RunIn, RunOut, SummaryOut

router = Router(tags=["runs"])

_HISTORY_PAGE = 10_000


class SettingsIn(RootModel[dict[str, Any]]):
    root: Annotated[dict[str, Any], Field(description="New values by the settings' names.")]


@router.post("/runs", response=RunOut)
def start_run(request: Request, body: Body[RunIn]) -> RunOut:
    plan = make_plan(body.preset, body.settings)
    seed = random_seed() if body.seed is None else body.seed
    with transaction.atomic():
        person = request.auth
        project = open_project(person, body.project) if body.project else default_project(person)
        run = control.start(project, plan, seed, body.title)
    return run_in_full(run)


@router.get("/runs/{id}", response=RunOut)
def get_run(request: Request, id: str) -> RunOut:
    return run_in_full(open_run(request.auth, id))


@router.patch("/runs/{id}", response=RunOut)
def change_run(request: Request, id: str, body: Body[RunChangeIn]) -> RunOut:
    """Rename a run, or move it to another project."""
    run = open_run(request.auth, id)
    changes: dict[str, Any] = {"title": body.title} if body.title else {}
    if body.project:
        changes["project"] = open_project(request.auth, body.project)
    Run.objects.filter(id=run.id).update(**changes, revision=F("revision") + 1)
    return get_run(request, id)


@router.delete("/runs/{id}", response={204: None})
def delete_run(request: Request, id: str) -> Status[None]:
    """It is paused, and can be restored for 30 days."""
    with transaction.atomic():
        row = Run.objects.filter(id=open_run(request.auth, id).id)
        control.shelve(row)
        row.update(deleted=timezone.now())
    return Status(204, None)


@router.post("/runs/{id}/restore", response=RunOut)
def restore_run(request: Request, id: str) -> RunOut:
    Run.objects.filter(id=open_run(request.auth, id, deleted=True).id).update(deleted=None)
    return get_run(request, id)


@router.post("/runs/{id}/pause", response=RunOut)
def pause_run(request: Request, id: str) -> RunOut:
    return run_in_full(control.pause(open_run(request.auth, id)))


@router.post("/runs/{id}/resume", response=RunOut)
def resume_run(request: Request, id: str) -> RunOut:
    """Go on with a paused run, or try a failed one again."""
    return run_in_full(control.resume(open_run(request.auth, id)))


@router.post("/runs/{id}/stop", response=RunOut)
def stop_run(request: Request, id: str) -> RunOut:
    return run_in_full(control.stop(open_run(request.auth, id)))


@router.post("/runs/{id}/continue", response=RunOut)
def continue_run(request: Request, id: str, body: Body[ContinueIn]) -> RunOut:
    """Breed so many more generations. End conditions that are already met are switched off."""
    return run_in_full(control.continue_for(open_run(request.auth, id), body.generations))


@router.patch("/runs/{id}/settings", response=RunOut)
def change_settings(request: Request, id: str, body: Body[SettingsIn]) -> RunOut:
    """Change settings marked `live`, from the next generation on. The change is recorded."""
    return run_in_full(control.change_settings(open_run(request.auth, id), body.root))


@router.get("/runs/{id}/history", response=list[SummaryOut])
def get_history(request: Request, id: str, after: int = -1) -> list[SummaryOut]:
    """Up to 10,000 generations after the given one."""
    return history(open_run(request.auth, id), after, _HISTORY_PAGE)
