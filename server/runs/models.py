from dataclasses import fields
from typing import Any

from django.db import models
from django.utils import timezone

from evolution.files.generations import unpack
from evolution.problems.base import Problem, find_preset
from evolution.search.designs import problem_for
from evolution.search.generation import Generation
from evolution.search.plan import Plan, make_plan
from evolution.search.progress import Progress
from server.projects.models import Project
from server.records import Record


class State(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    WAITING = "waiting"  # For people to pick.
    PAUSED = "paused"
    FINISHED = "finished"
    FAILED = "failed"


ACTIVE = (State.QUEUED, State.RUNNING)


class Run(Record):
    project = models.ForeignKey(Project, models.CASCADE, related_name="runs")
    preset = models.CharField(max_length=64)
    seed = models.BigIntegerField()
    # All of them, so that a later release's defaults cannot change a stored run.
    settings = models.JSONField()

    state = models.CharField(max_length=16, choices=State, default=State.QUEUED, db_index=True)
    message = models.TextField(default="")  # Why it is in that state.
    revision = models.BigIntegerField(default=0)  # Counts the changes that sockets should hear of.

    # Whoever changes the epoch takes the run away from any worker and any queued message.
    epoch = models.BigIntegerField(default=0)
    held = models.BooleanField(default=False)  # By a worker, as opposed to waiting in the queue.
    lease_until = models.DateTimeField(default=timezone.now)
    lapses = models.IntegerField(default=0)  # Leases lost since the last stored generation.

    # The checkpoint: these, named as in `Progress`, and the last stored generation.
    generation = models.IntegerField(default=-1)
    designs = models.BigIntegerField(default=0)
    commands = models.BigIntegerField(default=0)
    seconds = models.FloatField(default=0)
    best_fitness = models.FloatField(null=True)
    best_generation = models.IntegerField(default=0)
    best_index = models.IntegerField(default=0)

    @property
    def url(self) -> str:
        return f"/runs/{self.id}"

    @property
    def progress(self) -> Progress:
        return Progress(**{field.name: getattr(self, field.name) for field in fields(Progress)})

    def problem(self) -> Problem:
        """Quicker than `plan`, which also reads the rules that the run started from."""
        own = find_preset(self.preset)[0].settings_model.model_fields
        return problem_for(self.preset, {k: v for k, v in self.settings.items() if k in own})

    def plan(self, changes: dict[str, Any] | None = None) -> Plan:
        return make_plan(self.preset, {**self.settings, **(changes or {})})


class StoredGeneration(models.Model):
    run = models.ForeignKey(Run, models.CASCADE, related_name="generations", db_index=False)
    number = models.IntegerField()
    min = models.FloatField()
    mean = models.FloatField()
    max = models.FloatField()
    data = models.BinaryField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["run", "number"], name="each_generation_once")
        ]

    def __str__(self) -> str:
        return f"generation {self.number} of {self.run_id}"

    def unpack(self) -> Generation:
        return unpack(bytes(self.data))


class SettingsChange(models.Model):
    run = models.ForeignKey(Run, models.CASCADE, related_name="changes")
    generation = models.IntegerField()  # The first one bred with the new values.
    before = models.JSONField()
    after = models.JSONField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"settings of {self.run_id} from generation {self.generation}"
