"""A worker process: the queue on the main thread, and the reaper beside it."""

import logging
import threading

from django.conf import settings
from django.db import DatabaseError, connection
from django.utils import timezone

from evolution.warming import warm_up
from server.projects.models import Project
from server.records import KEPT_AFTER_DELETING
from server.runs.leases import reap
from server.runs.models import Run
from server.runs.queue import huey
from server.runs.slices import stopping

logger = logging.getLogger(__name__)

_POLL_S = 0.05
_REAPS_A_LEASE = 4


def purge_deleted() -> None:
    """Remove for good what was deleted too long ago to be restored."""
    long_ago = timezone.now() - KEPT_AFTER_DELETING
    for expired in (model.objects.filter(deleted__lt=long_ago) for model in (Run, Project)):
        if expired.exists():
            expired.delete()


def _keep_house() -> None:
    while not stopping.is_set():
        try:
            reap()
            purge_deleted()
        except DatabaseError:
            logger.exception("The reaper could not reach the database")
            connection.close()
        stopping.wait(settings.LEASE_S / _REAPS_A_LEASE)


def work() -> None:
    """Poll without backing off, so that a new run starts at once."""
    if connection.vendor == "sqlite":
        # Not waiting for the disk is safe against crashes. A power cut can cost the last few
        # batches, checkpoint included, and those are simply bred again.
        connection.cursor().execute("PRAGMA synchronous=NORMAL")
    for chore in (warm_up, _keep_house):
        threading.Thread(target=chore, daemon=True).start()
    while not stopping.is_set():
        if task := huey.dequeue():
            huey.execute(task)
        else:
            stopping.wait(_POLL_S)
