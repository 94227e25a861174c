from datetime import datetime

from ninja import Body, Router, Status

from server.actions import projects, purging
from server.actions.permissions import open_project
from server.actions.values import Title
from server.projects.models import Project
from server.projects.queries import projects_of
from server.runs.queries import deleted_runs_of, studies_of
from server.web.auth import Request
from server.web.schemas.common import In, Out
from server.web.schemas.runs import RunSummary, run_summary
from server.web.schemas.studies import StudySummary, study_summary

router = Router(tags=["projects"])


class ProjectIn(In):
    title: Title


class ProjectOut(Out):
    id: str
    url: str
    title: str
    created: datetime
    runs: list[RunSummary]
    studies: list[StudySummary]


class DeletedOut(Out):
    """What can still be restored. The runs of a deleted project come back with it."""

    projects: list[ProjectOut]
    runs: list[RunSummary]
    studies: list[StudySummary]


def _project_out(project: Project) -> ProjectOut:
    runs = project.runs.filter(deleted=None, study=None).defer("settings").order_by("-created")
    return ProjectOut(
        id=project.id,
        url=project.url,
        title=project.title,
        created=project.created,
        studies=list(map(study_summary, project.studies.filter(deleted=None).order_by("-created"))),
        runs=[run_summary(run) for run in runs],
    )


@router.get("/projects", response=list[ProjectOut])
def list_projects(request: Request) -> list[ProjectOut]:
    """Oldest first. The oldest is the default project."""
    return [_project_out(project) for project in projects_of(request.auth).order_by("created")]


@router.post("/projects", response=ProjectOut)
def create_project(request: Request, body: Body[ProjectIn]) -> ProjectOut:
    return _project_out(projects.create(request.auth, body.title))


@router.get("/projects/{id}", response=ProjectOut)
def get_project(request: Request, id: str) -> ProjectOut:
    return _project_out(open_project(request.auth, id))


@router.patch("/projects/{id}", response=ProjectOut)
def rename_project(request: Request, id: str, body: Body[ProjectIn]) -> ProjectOut:
    project = open_project(request.auth, id)
    projects.rename(project, body.title)
    return _project_out(project)


@router.delete("/projects/{id}", response={204: None})
def delete_project(request: Request, id: str) -> Status[None]:
    """Its runs are paused. It can be restored for 30 days."""
    projects.delete(open_project(request.auth, id))
    return Status(204, None)


@router.post("/projects/{id}/restore", response=ProjectOut)
def restore_project(request: Request, id: str) -> ProjectOut:
    project = open_project(request.auth, id, deleted=True)
    projects.restore(project)
    return _project_out(project)


@router.get("/deleted", response=DeletedOut)
def list_deleted(request: Request) -> DeletedOut:
    deleted_projects = projects_of(request.auth, deleted=True).order_by("-deleted")
    runs = deleted_runs_of(request.auth).order_by("-deleted")
    return DeletedOut(
        projects=[_project_out(project) for project in deleted_projects],
        studies=list(map(study_summary, studies_of(request.auth, deleted=True))),
        runs=[run_summary(run) for run in runs],
    )


@router.delete("/deleted", response={204: None})
def empty_deleted(request: Request) -> Status[None]:
    """Remove for good all that the caller has deleted, which frees its storage."""
    purging.empty_deleted(request.auth)
    return Status(204, None)
