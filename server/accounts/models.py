import hashlib
import secrets

from django.contrib.auth.models import User
from django.db import models
from django.utils import timezone

from server.records import MAX_NAME, new_id


def shown_name(person_id: str, name: str) -> str:
    """Return the name that others see, which is made up for someone who has chosen none."""
    return name or f"Guest {person_id[:3].upper()}"


class Person(models.Model):
    """A guest, known only by a token or a session cookie, until they make an account."""

    id = models.CharField(primary_key=True, max_length=24, default=new_id, editable=False)
    created = models.DateTimeField(default=timezone.now)
    name = models.CharField(max_length=MAX_NAME, default="")
    user = models.OneToOneField(User, models.SET_NULL, null=True)

    def __str__(self) -> str:
        return self.shown_name

    @property
    def shown_name(self) -> str:
        return shown_name(self.id, self.name)


class Token(models.Model):
    """A person's API token. Only its digest is kept, so a copy of the database lets nobody in."""

    digest = models.CharField(primary_key=True, max_length=64)
    person = models.ForeignKey(Person, models.CASCADE, related_name="tokens")

    def __str__(self) -> str:
        return f"a token of {self.person_id}"


class SharedSecret(models.Model):
    """In PostgreSQL, one row: the secret key that all web processes sign sessions with."""

    key = models.CharField(max_length=100)

    def __str__(self) -> str:
        return "the secret key"


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue_token(person: Person) -> str:
    token = secrets.token_urlsafe(32)
    Token.objects.create(digest=digest_of(token), person=person)
    return token
