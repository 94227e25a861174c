from django.db import models
from django.utils import timezone

from server.accounts.models import Person
from server.records import new_id
from server.runs.models import Run

MAX_NOTE = 500  # Characters.
MAX_STARS = 1000  # In one run, from everyone together.


class Star(models.Model):
    """One person's mark on one design. It is in whichever project its run is in."""

    id = models.CharField(primary_key=True, max_length=24, default=new_id, editable=False)
    run = models.ForeignKey(Run, models.CASCADE, related_name="stars", db_index=False)
    generation = models.IntegerField()
    index = models.IntegerField()
    person = models.ForeignKey(Person, models.CASCADE, related_name="stars")
    note = models.TextField(default="")
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["created", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["run", "generation", "index", "person"], name="star_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.person_id} on design {self.index} of {self.generation} in {self.run_id}"
