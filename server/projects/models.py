from django.db import models

from server.accounts.models import Person
from server.records import Record


class Project(Record):
    owner = models.ForeignKey(Person, models.CASCADE, related_name="projects")

    @property
    def url(self) -> str:
        return f"/projects/{self.id}"


def lock_person(person: Person) -> None:
    """For the rest of the transaction, so that two requests cannot both take the last place."""
    Person.objects.select_for_update(no_key=True).get(id=person.id)


def default_project(person: Person) -> Project:
    """A person's oldest project, or a new one. Call it in a transaction."""
    lock_person(person)
    oldest = person.projects.filter(deleted=None).order_by("created").first()
    return oldest or person.projects.create(title="My designs")
