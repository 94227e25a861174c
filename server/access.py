"""Who may open what. HTTP and the socket both ask here.

Whatever is not the caller's is "not found", so that a stranger cannot tell that it exists.
"""

from django.db.models import QuerySet
from ninja.errors import HttpError

from server.accounts.models import Person
from server.projects.models import Project
from server.runs.models import Run


def projects_of(person: Person, *, deleted: bool = False) -> QuerySet[Project]:
    return Project.objects.filter(owner=person, deleted__isnull=not deleted)


def runs_of(person: Person, *, deleted: bool = False) -> QuerySet[Run]:
    return Run.objects.filter(project__in=projects_of(person), deleted__isnull=not deleted)


def open_project(person: Person, project_id: str, *, deleted: bool = False) -> Project:
    if project := projects_of(person, deleted=deleted).filter(id=project_id).first():
        return project
    raise HttpError(404, "This project does not exist, or is someone else's.")


def open_run(person: Person, run_id: str, *, deleted: bool = False) -> Run:
    if run := runs_of(person, deleted=deleted).filter(id=run_id).first():
        return run
    raise HttpError(404, "This run does not exist, or is someone else's.")
