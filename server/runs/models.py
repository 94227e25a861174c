from dataclasses import fields
from functools import cached_property
from typing import Any

from django.db import models
from django.utils import timezone

from evolution.files.generations import pack, unpack
from evolution.problems.base import Preset, Problem
from evolution.problems.stand_ins import StandIn
from evolution.search.config import RunConfig, stored_config, stored_problem
from evolution.search.evolver import TASTE_FROM
from evolution.search.generation import Generation
from evolution.search.progress import Progress
from server.projects.models import Project
from server.records import Record
from server.runs.problems import problem_and_preset


class State(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    WAITING = "waiting"  # For people to pick.
    PAUSED = "paused"
    FINISHED = "finished"
    FAILED = "failed"


class Origin(models.TextChoices):
    MACHINE = "machine"
    RANDOM = "random"  # A first generation to choose from by eye.
    PICKS = "picks"
    LAUNCH = "launch"  # A machine's population, made from picks.
    TASTE = "taste"  # Bred toward a learned taste, and made to choose from.
    RETURN = "return"  # A copy of an earlier generation.
    FORK = "fork"


ACTIVE = (State.QUEUED, State.RUNNING)


class Study(Record):
    project = models.ForeignKey(Project, models.CASCADE, related_name="studies")
    preset = models.CharField(max_length=64)
    setting = models.CharField(max_length=64)
    values = models.JSONField()

    @property
    def url(self) -> str:
        return f"/studies/{self.id}"


class Run(Record):
    project = models.ForeignKey(Project, models.CASCADE, related_name="runs")
    preset = models.CharField(max_length=64)
    seed = models.BigIntegerField()
    # All of them, so that a later release's defaults cannot change a stored run.
    settings = models.JSONField()
    # For a user's own problem, its `Declaration`. With that, the run opens without the plugin.
    declaration = models.JSONField(null=True)

    state = models.CharField(max_length=16, choices=State, default=State.QUEUED, db_index=True)
    message = models.TextField(default="")  # Why it is in that state.
    revision = models.BigIntegerField(default=0)  # Counts the changes that sockets should hear of.

    # Whoever changes the epoch takes the run away from any worker.
    epoch = models.BigIntegerField(default=0)
    held = models.BooleanField(default=False)  # By a worker, as opposed to waiting in the queue.
    worker = models.CharField(max_length=100, default="")  # The last to hold it: host and process.
    turn = models.DateTimeField(default=timezone.now)  # Its place in the queue; earliest first.
    lease_until = models.DateTimeField(default=timezone.now)
    lapses = models.IntegerField(default=0)  # Leases lost since the last stored generation.

    stored_bytes = models.BigIntegerField(default=0)  # Of its generations.

    # The checkpoint: these, named as in `Progress`, and the last stored generation.
    generation = models.IntegerField(default=-1)
    designs = models.BigIntegerField(default=0)
    commands = models.BigIntegerField(default=0)
    seconds = models.FloatField(default=0)
    best_fitness = models.FloatField(null=True)
    best_generation = models.IntegerField(default=0)
    best_index = models.IntegerField(default=0)
    best_feasible = models.BooleanField(default=True)
    total_length = models.BigIntegerField(default=0)
    total_rewrites = models.BigIntegerField(default=0)
    operator_tally = models.JSONField(default=dict)
    search_state = models.JSONField(default=dict)

    study = models.ForeignKey(Study, models.CASCADE, null=True, related_name="runs")
    study_value = models.IntegerField(null=True)  # A position in the study's values.

    # Breeding by eye.
    wait_at = models.IntegerField(null=True)  # Where the machine hands the run back to people.
    change = models.FloatField(default=0.5)
    pins = models.JSONField(default=list)
    closing = models.CharField(max_length=16, default="host")
    timer_s = models.IntegerField(default=30)
    deadline = models.DateTimeField(null=True, db_index=True)
    hide_votes = models.BooleanField(default=False)  # From the room, until the round closes.

    stars_revision = models.BigIntegerField(default=0)  # Counts the changes to its stars and notes.

    forked_from = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    credit = models.JSONField(null=True)  # A `Credit`, which outlasts the run that it names.

    role = ""  # The caller's, once `open_run` has let them in.

    @cached_property
    def _problem_and_preset(self) -> tuple[type[Problem], Preset]:
        return problem_and_preset(self.preset, self.declaration, self.settings)

    @property
    def problem_type(self) -> type[Problem]:
        return self._problem_and_preset[0]

    @property
    def needs(self) -> str:
        """A sentence on the plugin that the run needs in order to go on. Empty if it has all."""
        return self.problem_type.needs if issubclass(self.problem_type, StandIn) else ""

    @property
    def has_fitness(self) -> bool:
        return self.problem_type.formula is not None

    @property
    def follows_taste(self) -> bool:
        """Whether the machine has generations left to breed toward the room's taste."""
        has_some_left = self.wait_at is not None and self.generation < self.wait_at
        return has_some_left and TASTE_FROM in self.search_state

    def stop_following_taste(self) -> None:
        self.search_state = {k: v for k, v in self.search_state.items() if k != TASTE_FROM}

    @property
    def url(self) -> str:
        return f"/runs/{self.id}"

    @property
    def progress(self) -> Progress:
        return Progress(**{field.name: getattr(self, field.name) for field in fields(Progress)})

    def problem(self) -> Problem:
        """Return the run's problem, with its settings.

        It is quicker than `config`, which also reads the rules that the run started from.
        """
        return stored_problem(*self._problem_and_preset, self.settings)

    def config(self, changes: dict[str, Any] | None = None) -> RunConfig:
        return stored_config(*self._problem_and_preset, self.settings, changes)


class StoredGeneration(models.Model):
    run = models.ForeignKey(Run, models.CASCADE, related_name="generations", db_index=False)
    number = models.IntegerField()
    size = models.IntegerField()
    origin = models.CharField(max_length=8, choices=Origin)
    source = models.IntegerField(null=True)  # The generation that its designs' parents are in.
    picks = models.JSONField(default=dict)  # The votes for each design of the source.
    operator = models.CharField(max_length=32, default="")  # One that people asked for by name.
    forward_to = models.IntegerField(null=True)  # After going back, the generation that was left.
    # Of the designs that have a fitness. Null if none has.
    min = models.FloatField(null=True)
    mean = models.FloatField(null=True)
    max = models.FloatField(null=True)
    data = models.BinaryField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["run", "number"], name="each_generation_once")
        ]

    def __str__(self) -> str:
        return f"generation {self.number} of {self.run_id}"

    @classmethod
    def of(
        cls, run_id: str, generation: Generation, data: bytes = b"", **history: Any
    ) -> "StoredGeneration":
        """Return an unsaved row. `data` is the generation packed, if the caller has that."""
        summary = generation.summary()
        return cls(
            run_id=run_id,
            number=generation.number,
            size=len(generation),
            min=summary["min"],
            mean=summary["mean"],
            max=summary["max"],
            data=data or pack(generation),
            **history,
        )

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
