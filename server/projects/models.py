from django.db import models

from server.accounts.models import Person
from server.records import Record


class Project(Record):
    owner = models.ForeignKey(Person, models.CASCADE, related_name="projects")

    @property
    def url(self) -> str:
        return f"/projects/{self.id}"
