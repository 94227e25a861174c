"""Who has a run open."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from server.accounts.models import Person
from server.actions.changes import mark_changed
from server.errors import TooManyError
from server.rooms.models import Presence
from server.runs.models import Run

RENEW_EVERY_S = 5
_EXPIRES_AFTER_S = 3 * RENEW_EVERY_S
_GRACE_S = 5  # How long a round waits for someone whose socket has closed.


def _from_now(seconds: float) -> datetime:
    return timezone.now() + timedelta(seconds=seconds)


def arrive(channel: str, run_id: str, person_id: str, presenting: bool = False) -> int:
    """Record an open socket, and return the run's first revision that shows it."""
    with transaction.atomic():
        others = Presence.objects.filter(person=person_id, connected=True, until__gt=timezone.now())
        most = settings.CAPS.sockets
        if others.count() >= most:
            raise TooManyError(f"One person may have {most:,} runs open at once. Close some.")
        Presence.objects.create(
            channel=channel,
            run_id=run_id,
            person_id=person_id,
            until=_from_now(_EXPIRES_AFTER_S),
            presenting=presenting,
        )
        run = Run.objects.filter(id=run_id)
        mark_changed(run)
        return run.values_list("revision", flat=True).get()


def leave(channel: str, run_id: str) -> None:
    with transaction.atomic():
        Presence.objects.filter(channel=channel).update(connected=False, until=_from_now(_GRACE_S))
        mark_changed(Run.objects.filter(id=run_id))


def renew(channels: Iterable[str]) -> None:
    Presence.objects.filter(channel__in=list(channels), connected=True).update(
        until=_from_now(_EXPIRES_AFTER_S)
    )


def remove_expired() -> set[str]:
    """Delete the presences that have expired, and return the ids of their runs."""
    expired = Presence.objects.filter(until__lt=timezone.now())
    if run_ids := set(expired.values_list("run", flat=True)):
        with transaction.atomic():
            expired.filter(run__in=run_ids).delete()
            mark_changed(Run.objects.filter(id__in=run_ids))
    return run_ids


def mark_watched_runs_changed(person: Person) -> None:
    mark_changed(Run.objects.filter(id__in=person.presences.values("run")))


def disconnect(person: Person) -> None:
    """Close a person's sockets, so that each must show again who is behind it.

    It deletes their presences, and a socket with no presence closes itself.
    """
    with transaction.atomic():
        mark_watched_runs_changed(person)
        person.presences.all().delete()
