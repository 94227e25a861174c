"""A worker process: slices of runs on the main thread, and housekeeping and timers beside it."""

import logging
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import Any

from django.conf import settings
from django.contrib.sessions.models import Session
from django.db.backends.signals import connection_created
from django.utils import timezone

from evolution.warming import load_if_compiled
from server.actions.purging import purge_expired
from server.actions.voting import close_due_rounds
from server.installation.database import OUTAGES, first_line, reconnect
from server.installation.disk import keep_reserve
from server.installation.queue import take_wake_up
from server.runs.models import Run
from server.workers.leases import reap, reap_after
from server.workers.slices import stopping, work_one_slice

logger = logging.getLogger(__name__)

_POLL_S = 0.05
_LOOK_ANYWAY_S = 1  # The queue may have lost a message, or be away.
_TIMERS_S = 0.25
_REAPS_A_LEASE = 4


def purge_deleted() -> None:
    """Remove expired sessions, and what was deleted too long ago to be restored."""
    purge_expired()
    sessions = Session.objects.filter(expire_date__lt=timezone.now())
    if sessions.exists():
        sessions.delete()


def _succeeds(task: Callable[[], object]) -> bool:
    """Run a task, and return whether it worked. A failure is logged, and followed by a pause."""
    try:
        task()
    except OUTAGES as error:
        logger.warning("A worker cannot use the database: %s", first_line(error))
        reconnect()
        stopping.wait(0.5)
    except Exception:
        logger.exception("A worker's chore failed")
        stopping.wait(5)
    else:
        return True
    return False


def _do_housekeeping() -> None:
    while not stopping.wait(settings.LEASE_S / _REAPS_A_LEASE):
        keep_reserve()
        if not (_succeeds(reap) and _succeeds(purge_deleted)):
            while not (stopping.is_set() or _succeeds(Run.objects.exists)):
                pass
            stopping.wait(settings.LEASE_S)  # Nobody could renew a lease during the outage.


def _watch_round_timers() -> None:
    while not stopping.wait(_TIMERS_S):
        _succeeds(close_due_rounds)


def _exit_at_once() -> None:
    """End this process, which its supervisor then replaces.

    Nothing else can interrupt a kernel or a plugin's code, and give back all of its memory.
    """
    os._exit(0)


def _work_or_wait() -> None:
    """Work for a slice, or else wait for a wake-up, polling often so that runs start at once."""
    if not work_one_slice(abandon=_exit_at_once):
        until = monotonic() + _LOOK_ANYWAY_S
        while not (take_wake_up() or monotonic() > until or stopping.wait(_POLL_S)):
            pass


def _configure_connection(connection: Any, **_: object) -> None:
    if threading.current_thread() is not threading.main_thread():
        return  # Only the main thread stores batches.
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            # Not waiting for the disk is safe against crashes. A power cut can cost the last few
            # batches, checkpoint included, and those are simply bred again.
            cursor.execute("PRAGMA synchronous=NORMAL")
        else:
            # Frozen while it stores a batch, a worker loses its lock when it would lose its lease.
            limit = f"{max(settings.LEASE_S, 2):.0f}s"
            cursor.execute("SET idle_in_transaction_session_timeout = %s", [limit])


def work(replaced: tuple[int, str] | None) -> None:
    """Work on runs until `stopping` is set.

    `replaced` is the process id of the worker whose place this takes, and how it ended.
    """
    connection_created.connect(_configure_connection)
    if replaced:
        with suppress(*OUTAGES):
            reap_after(*replaced)
    for task in (load_if_compiled, _do_housekeeping, _watch_round_timers):
        threading.Thread(target=task, daemon=True).start()
    while not stopping.is_set():
        _succeeds(_work_or_wait)
