from django.db import models
from django.utils import timezone

from server.records import MAX_TITLE, new_id
from server.runs.models import Run


class Publication(models.Model):
    """One design made public. Its run stays private."""

    id = models.CharField(primary_key=True, max_length=24, default=new_id, editable=False)
    run = models.ForeignKey(Run, models.CASCADE, related_name="publications", db_index=False)
    generation = models.IntegerField()
    index = models.IntegerField()
    title = models.CharField(max_length=MAX_TITLE)
    created = models.DateTimeField(default=timezone.now, db_index=True)
    picture = models.BinaryField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["run", "generation", "index"], name="publish_once")
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def url(self) -> str:
        return f"/gallery/{self.id}"

    @property
    def author(self) -> str:
        return self.run.project.owner.shown_name

    @property
    def preset(self) -> str:
        return self.run.preset
