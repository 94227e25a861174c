"""Starting, reading and controlling runs."""

from typing import Annotated, Any

from django.db import transaction
from django.db.models import F
from django.utils import timezone
from ninja import Body, Router, Status
from pydantic import Field, RootModel

from evolution.library import random_seed
from evolution.search.plan import make_plan
from server.actions import control
from server.actions.forks import fork
from server.actions.permissions import open_project, open_run
from server.errors import NotFoundError
from server.projects.queries import default_project
from server.runs.models import Run
from server.runs.queries import deleted_runs_of
from server.web.auth import Request
from server.web.schemas.runs import (
    ContinueIn,
    Credit,
    ForkIn,
    OperatorOut,
    RunChangeIn,
    RunIn,
    RunOut,
    SummaryOut,
    history,
    run_in_full,
)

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
        control.admit(project, [plan])
        run = control.start(project, plan, seed, body.title)
    return run_in_full(run)


@router.get("/runs/{id}", response=RunOut)
def get_run(request: Request, id: str) -> RunOut:
    return run_in_full(open_run(request.auth, id, "view"))


@router.patch("/runs/{id}", response=RunOut)
def change_run(request: Request, id: str, body: Body[RunChangeIn]) -> RunOut:
    """Rename a run, or move it to another project, which takes it out of any study."""
    run = open_run(request.auth, id, "owner" if body.project else "edit")
    changes: dict[str, Any] = {"title": body.title} if body.title else {}
    if body.project:
        changes["project"] = open_project(request.auth, body.project)
        if body.project != run.project_id:
            changes["study"] = changes["study_value"] = None
    Run.objects.filter(id=run.id).update(**changes, revision=F("revision") + 1)
    return get_run(request, id)


@router.delete("/runs/{id}", response={204: None})
def delete_run(request: Request, id: str) -> Status[None]:
    """It is paused, and can be restored for 30 days."""
    with transaction.atomic():
        row = Run.objects.filter(id=open_run(request.auth, id, "owner").id)
        control.pause_all(row)
        row.update(deleted=timezone.now())
    return Status(204, None)


@router.post("/runs/{id}/restore", response=RunOut)
def restore_run(request: Request, id: str) -> RunOut:
    if not deleted_runs_of(request.auth).filter(id=id).update(deleted=None):
        raise NotFoundError("You have no deleted run with this id.")
    return get_run(request, id)


@router.post("/runs/{id}/forks", response=RunOut)
def fork_run(request: Request, id: str, body: Body[ForkIn]) -> RunOut:
    """Start a run of the caller's own from a generation or one of its designs."""
    source = open_run(request.auth, id, "view")
    credit = Credit(
        title=source.title,
        author=source.project.owner.shown_name,
        generation=body.generation,
        design=body.design,
        url=source.url,
    )
    return run_in_full(fork(request.auth, source, credit, body))


@router.post("/runs/{id}/pause", response=RunOut)
def pause_run(request: Request, id: str) -> RunOut:
    return run_in_full(control.pause(open_run(request.auth, id, "edit")))


@router.post("/runs/{id}/resume", response=RunOut)
def resume_run(request: Request, id: str) -> RunOut:
    """Go on with a paused run, try a failed one again, or leave a waiting one to the machine."""
    return run_in_full(control.resume(open_run(request.auth, id, "edit")))


@router.post("/runs/{id}/stop", response=RunOut)
def stop_run(request: Request, id: str) -> RunOut:
    return run_in_full(control.stop(open_run(request.auth, id, "edit")))


@router.post("/runs/{id}/continue", response=RunOut)
def continue_run(request: Request, id: str, body: Body[ContinueIn]) -> RunOut:
    """Breed so many more generations. End conditions that are already met are switched off."""
    return run_in_full(control.continue_for(open_run(request.auth, id, "edit"), body.generations))


@router.patch("/runs/{id}/settings", response=RunOut)
def change_settings(request: Request, id: str, body: Body[SettingsIn]) -> RunOut:
    """Change settings marked `live`, from the next generation on. The change is recorded."""
    return run_in_full(control.change_settings(open_run(request.auth, id, "edit"), body.root))


@router.get("/runs/{id}/operators", response=list[OperatorOut])
def get_operators(request: Request, id: str) -> list[OperatorOut]:
    """How each operator has done in the generations that the machine bred."""
    tally = open_run(request.auth, id, "view").operator_tally
    return [
        OperatorOut(operator=name, children=own[0], better=own[1]) for name, own in tally.items()
    ]


@router.get("/runs/{id}/history", response=list[SummaryOut])
def get_history(request: Request, id: str, after: int = -1) -> list[SummaryOut]:
    """Up to 10,000 generations after the given one."""
    return history(open_run(request.auth, id, "view"), after, _HISTORY_PAGE)
