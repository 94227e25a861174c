"""Creating, renaming, deleting and restoring projects."""

from django.db import transaction
from django.utils import timezone

from server.accounts.models import Person
from server.actions import control
from server.projects.models import Project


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
