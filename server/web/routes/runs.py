"""Starting, reading and controlling runs."""

from typing import Annotated, Any

from ninja import Body, Router, Status
from pydantic import Field, RootModel

from evolution import InputError, SettingsError
from evolution.files.start_rules import with_start_rules_translated
from evolution.problems.briefs.reading import kind_of
from evolution.search.config import RunConfig, make_config
from server.actions import control, forks, runs
from server.actions.permissions import open_project, open_run
from server.web.auth import Request
from server.web.schemas.runs import (
    ContinueIn,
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


def _config_of(body: RunIn) -> RunConfig:
    settings = body.settings or {}
    if body.brief is None:
        if body.preset is None:
            raise SettingsError({"preset": "is required, unless a brief is given"})
        return make_config(body.preset, with_start_rules_translated(body.preset, settings))
    if "brief" in settings:
        raise SettingsError({"brief": "is given twice, here and among the settings"})
    try:
        kind = kind_of(body.brief)
    except InputError as error:
        raise SettingsError({"brief": str(error)}) from None
    return make_config(body.preset or kind, {**settings, "brief": body.brief})


@router.post("/runs", response=RunOut)
def start_run(request: Request, body: Body[RunIn]) -> RunOut:
    config = _config_of(body)
    run = runs.start(
        request.auth, config, seed=body.seed, title=body.title, project_id=body.project
    )
    return run_in_full(run)


@router.get("/runs/{id}", response=RunOut)
def get_run(request: Request, id: str) -> RunOut:
    return run_in_full(open_run(request.auth, id, "view"))


@router.patch("/runs/{id}", response=RunOut)
def change_run(request: Request, id: str, body: Body[RunChangeIn]) -> RunOut:
    """Rename a run, or move it to another project, which takes it out of any study."""
    run = open_run(request.auth, id, "owner" if body.project else "edit")
    project = open_project(request.auth, body.project) if body.project else None
    runs.change(run, title=body.title, project=project)
    return get_run(request, id)


@router.delete("/runs/{id}", response={204: None})
def delete_run(request: Request, id: str) -> Status[None]:
    """It is paused, and can be restored for 30 days."""
    runs.delete(open_run(request.auth, id, "owner"))
    return Status(204, None)


@router.post("/runs/{id}/restore", response=RunOut)
def restore_run(request: Request, id: str) -> RunOut:
    runs.restore(request.auth, id)
    return get_run(request, id)


@router.post("/runs/{id}/forks", response=RunOut)
def fork_run(request: Request, id: str, body: Body[ForkIn]) -> RunOut:
    """Start a run of the caller's own from a generation or one of its designs.

    With other `settings` or another `brief`, the designs are grown and measured again.
    """
    source = open_run(request.auth, id, "view")
    run = forks.fork_run(request.auth, source, body.generation, body.design, body.overrides())
    return run_in_full(run)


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
        OperatorOut(operator=name, children=children, better=better)
        for name, (children, better) in tally.items()
    ]


@router.get("/runs/{id}/history", response=list[SummaryOut])
def get_history(request: Request, id: str, after: int = -1) -> list[SummaryOut]:
    """Up to 10,000 generations after the given one."""
    return history(open_run(request.auth, id, "view"), after, _HISTORY_PAGE)
