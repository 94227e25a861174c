import secrets

from django.db import models
from django.utils import timezone

from server.accounts.models import Person
from server.records import new_id
from server.runs.models import Run


def new_key() -> str:
    return secrets.token_hex(16)


class Link(models.Model):
    """An invitation to a run. Whoever joins with its key has its role, until it is revoked."""

    id = models.CharField(primary_key=True, max_length=24, default=new_id, editable=False)
    run = models.ForeignKey(Run, models.CASCADE, related_name="links")
    key = models.CharField(max_length=32, default=new_key, unique=True)
    role = models.CharField(max_length=8)
    created = models.DateTimeField(default=timezone.now)
    revoked = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"{self.role} link to {self.run_id}"

    @property
    def url(self) -> str:
        """The address to share. Its key is in the fragment, which browsers never send on."""
        return f"/runs/{self.run_id}#key={self.key}"


class Membership(models.Model):
    link = models.ForeignKey(Link, models.CASCADE, related_name="memberships")
    person = models.ForeignKey(Person, models.CASCADE, related_name="memberships")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["link", "person"], name="join_once")]

    def __str__(self) -> str:
        return f"{self.person_id} by {self.link_id}"


class Vote(models.Model):
    """One person's picks in one generation. They are kept after the round closes."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="votes", db_index=False)
    generation = models.IntegerField()
    person = models.ForeignKey(Person, models.CASCADE, related_name="votes")
    designs = models.JSONField()
    done = models.BooleanField()  # False while the person is still choosing.

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["run", "generation", "person"], name="vote_once")
        ]

    def __str__(self) -> str:
        return f"{self.person_id} in generation {self.generation} of {self.run_id}"


class Presence(models.Model):
    """An open socket. Its web process renews it, so it expires if that process dies."""

    channel = models.CharField(primary_key=True, max_length=120)
    run = models.ForeignKey(Run, models.CASCADE, related_name="presences")
    person = models.ForeignKey(Person, models.CASCADE, related_name="presences")
    until = models.DateTimeField(db_index=True)
    # A closed socket is not shown, but a round still waits a moment for it to come back.
    connected = models.BooleanField(default=True)
    presenting = models.BooleanField(default=False)  # A wall's screen, which no round waits for.

    def __str__(self) -> str:
        return f"{self.person_id} at {self.run_id}"
