"""Finding a person's projects."""

from django.db.models import QuerySet

from server.accounts.models import Person
from server.accounts.queries import lock_person
from server.projects.models import Project
from server.records import in_state


def projects_of(person: Person, *, deleted: bool = False) -> QuerySet[Project]:
    """Return a person's projects, or with `deleted` those that can still be restored."""
    return Project.objects.filter(in_state(deleted=deleted), owner=person)


def default_project(person: Person) -> Project:
    """Return a person's oldest project, or a new one. Call it in a transaction."""
    lock_person(person)
    oldest = person.projects.filter(deleted=None).order_by("created").first()
    return oldest or person.projects.create(title="My designs")
