"""A worker process: the queue on the main thread, and the reaper and rooms' timers beside it."""

import logging
import threading
from collections.abc import Callable
from functools import partial

from django.conf import settings
from django.db import DatabaseError, connection
from django.utils import timezone

from evolution.warming import warm_up
from server.projects.models import Project
from server.records import KEPT_AFTER_DELETING
from server.rooms.voting import close_due_rounds
from server.runs.leases import reap
from server.runs.models import Run, Study
from server.runs.queue import huey
from server.runs.slices import stopping

logger = logging.getLogger(__name__)

_POLL_S = 0.05
_TIMERS_S = 0.25
_REAPS_A_LEASE = 4


def purge_deleted() -> None:
    """Remove for good what was deleted too long ago to be restored."""
    long_ago = timezone.now() - KEPT_AFTER_DELETING
    for expired in (model.objects.filter(deleted__lt=long_ago) for model in (Run, Study, Project)):
        if expired.exists():
            expired.delete()


def _every(seconds: float, *chores: Callable[[], None]) -> None:
    while not stopping.is_set():
        try:
            for chore in chores:
                chore()
        except DatabaseError:
            logger.exception("A worker's chores could not reach the database")
            connection.close()
        stopping.wait(seconds)


def work() -> None:
    """Poll without backing off, so that a new run starts at once."""
    if connection.vendor == "sqlite":
        # Not waiting for the disk is safe against crashes. A power cut can cost the last few
        # batches, checkpoint included, and those are simply bred again.
        connection.cursor().execute("PRAGMA synchronous=NORMAL")
    housekeeping = partial(_every, settings.LEASE_S / _REAPS_A_LEASE, reap, purge_deleted)
    for chores in (warm_up, housekeeping, partial(_every, _TIMERS_S, close_due_rounds)):
        threading.Thread(target=chores, daemon=True).start()
    while not stopping.is_set():
        if task := huey.dequeue():
            huey.execute(task)
        else:
            stopping.wait(_POLL_S)
