"""What the apps' models have in common."""

import secrets
from base64 import b32encode
from datetime import datetime, timedelta

from django.db import models
from django.utils import timezone

MAX_TITLE = 120
MAX_NAME = 40
KEPT_AFTER_DELETING = timedelta(days=30)


def new_id() -> str:
    """Return an id of 120 random bits that survives being read aloud or pasted into a chat."""
    return b32encode(secrets.token_bytes(15)).decode().lower()


def restorable_since() -> datetime:
    """Return the earliest time of deletion at which a record can still be restored."""
    return timezone.now() - KEPT_AFTER_DELETING


def in_state(*, deleted: bool) -> models.Q:
    """Return a filter for records in use, or with `deleted` those that can still be restored."""
    return models.Q(deleted__gte=restorable_since()) if deleted else models.Q(deleted=None)


class Record(models.Model):
    """A row with a title. Deleting only marks it, so that a wrong button loses nothing."""

    id = models.CharField(primary_key=True, max_length=24, default=new_id, editable=False)
    title = models.CharField(max_length=MAX_TITLE)
    created = models.DateTimeField(default=timezone.now)
    deleted = models.DateTimeField(null=True, db_index=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.title
