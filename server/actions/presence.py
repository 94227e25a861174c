"""Who has a run open."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from django.conf import settings
from django.db import transaction
from django.db.models import Count, Q, QuerySet
from django.utils import timezone

from evolution.numerals import counted
from server.accounts.models import Person
from server.actions.changes import mark_changed, queued_transaction
from server.actions.permissions import NO_SUCH_RUN
from server.errors import NotFoundError, RefusalError, TooManyError
from server.rooms.models import Presence
from server.runs.models import Run

RENEW_EVERY_S = 5
_EXPIRES_AFTER_S = 3 * RENEW_EVERY_S
_GRACE_S = 5  # How long a round waits for someone whose socket has closed.


def _from_now(seconds: float) -> datetime:
    return timezone.now() + timedelta(seconds=seconds)


class Socket(NamedTuple):
    channel: str
    run_id: str
    person_id: str
    presenting: bool = False


def arrive(sockets: list[Socket]) -> list[int | RefusalError]:
    """Record open sockets, in one transaction.

    Returns, for each, its run's first revision that shows it, or why it is refused.
    """
    most = settings.CAPS.sockets
    refusals: dict[Socket, RefusalError] = {}
    with queued_transaction():
        runs = Run.objects.filter(id__in={each.run_id for each in sockets})
        revisions = _lock_and_mark_changed(runs)
        people = Person.objects.filter(id__in={each.person_id for each in sockets})
        is_open = Q(presences__connected=True, presences__until__gt=timezone.now())
        counts = dict(
            people.annotate(open=Count("presences", filter=is_open)).values_list("id", "open")
        )
        for each in sockets:
            if each.run_id not in revisions or each.person_id not in counts:
                refusals[each] = NotFoundError(NO_SUCH_RUN)
            elif counts[each.person_id] >= most:
                cause = f"One person may have {counted(most, 'run')} open at once. Close some."
                refusals[each] = TooManyError(cause)
            else:
                counts[each.person_id] += 1
        until = _from_now(_EXPIRES_AFTER_S)
        admitted = (each for each in sockets if each not in refusals)
        Presence.objects.bulk_create(Presence(**each._asdict(), until=until) for each in admitted)
    return [refusals.get(each) or revisions[each.run_id] for each in sockets]


def _lock_and_mark_changed(runs: QuerySet[Run]) -> dict[str, int]:
    """Raise the runs' revisions, and return the new ones by id.

    They are locked in order, so that two processes cannot each wait for the other.
    """
    locked = runs.select_for_update(no_key=True).order_by("id")
    revisions = {run_id: before + 1 for run_id, before in locked.values_list("id", "revision")}
    mark_changed(runs)
    return revisions


def leave(sockets: list[Socket]) -> None:
    """Record that sockets have closed, in one transaction."""
    with queued_transaction():
        _lock_and_mark_changed(Run.objects.filter(id__in={each.run_id for each in sockets}))
        presences = Presence.objects.filter(channel__in=[each.channel for each in sockets])
        presences.update(connected=False, until=_from_now(_GRACE_S))


def renew(channels: Iterable[str]) -> None:
    with queued_transaction():
        presences = Presence.objects.filter(channel__in=list(channels), connected=True)
        presences.update(until=_from_now(_EXPIRES_AFTER_S))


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
