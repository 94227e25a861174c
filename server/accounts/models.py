import hashlib
import secrets

from django.db import models
from django.utils import timezone

from server.records import new_id


class Person(models.Model):
    """A guest: someone known only by a token or a session cookie."""

    id = models.CharField(primary_key=True, max_length=24, default=new_id, editable=False)
    created = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.id


class Token(models.Model):
    """Only a digest is kept, so a copy of the database lets nobody in."""

    digest = models.CharField(primary_key=True, max_length=64)
    person = models.ForeignKey(Person, models.CASCADE, related_name="tokens")

    def __str__(self) -> str:
        return f"a token of {self.person_id}"


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue_token(person: Person) -> str:
    token = secrets.token_urlsafe(32)
    Token.objects.create(digest=digest_of(token), person=person)
    return token
