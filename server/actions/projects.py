"""Creating, renaming, deleting and restoring projects, and emptying what has been deleted."""

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from server.accounts.models import Person
from server.actions import control
from server.projects.models import Project
from server.projects.queries import projects_of
from server.runs.models import Run, Study


def create(person: Person, title: str) -> Project:
    return person.projects.create(title=title)


def rename(project: Project, title: str) -> None:
    project.title = title
    project.save(update_fields=["title"])


def delete(project: Project) -> None:
    """Pause a project's runs and mark it as deleted."""
    with transaction.atomic():
        control.pause_all(project.runs.all())
        project.deleted = timezone.now()
        project.save(update_fields=["deleted"])


def restore(project: Project) -> None:
    project.deleted = None
    project.save(update_fields=["deleted"])


def empty_deleted(person: Person) -> None:
    """Remove for good all the runs, studies and projects that a person has deleted."""
    deleted = Q(deleted__isnull=False, project__owner=person)
    with transaction.atomic():
        Run.objects.filter(deleted).delete()
        Study.objects.filter(deleted).delete()
        projects_of(person, deleted=True).delete()
