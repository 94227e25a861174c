"""A worker's hold on a run, and the reaper that takes back the runs of workers that are lost."""

import logging
import os
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from time import monotonic
from typing import Any

from django.conf import settings
from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from server.actions.changes import notify_on_commit
from server.installation.database import OUTAGES, first_line, reconnect
from server.installation.queue import wake_a_worker
from server.runs.models import ACTIVE, Run, State
from server.workers import scheduling

logger = logging.getLogger(__name__)

MAX_LOST_LEASES = 5
_BEATS_A_LEASE = 4
_LONGEST_BEAT_S = 1.5
_GRACE_S = 2  # For work on a lost lease to end by itself, as it does after any quick generation.


class LeaseLostError(Exception):
    """A person or the reaper has taken the run over; the worker's unsaved work is void."""


def worker_name(pid: int) -> str:
    return f"{socket.gethostname()[:80]}:{pid}"


def _lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.LEASE_S)


def _lock_first(runs: QuerySet[Run]) -> Run | None:
    """Lock and return the first of `runs`, if any.

    A row that another process has locked, and perhaps froze with, is passed over.
    """
    locking = runs.select_for_update(skip_locked=True, no_key=True, of=["self"])
    return locking.only("epoch", "lapses", "generation", "worker").first()


class Lease:
    """The right to work on a run, for as long as nobody else raises its epoch."""

    def __init__(self, run_id: str, epoch: int) -> None:
        self.run_id = run_id
        self.epoch = epoch
        self.is_compiling = False  # Then its work is of use to other runs, whoever holds this one.
        self._claimed_at = monotonic()
        self._row = Run.objects.filter(id=run_id, epoch=epoch, held=True)

    @classmethod
    def claim_next(cls) -> "Lease | None":
        """Take a lease on the run that is next in the queue. None if no run waits."""
        for owner_id in scheduling.owners_by_priority():
            with transaction.atomic():
                waiting = scheduling.unclaimed_runs().filter(project__owner=owner_id)
                if run := _lock_first(waiting.order_by("turn")):
                    Run.objects.filter(id=run.id).update(epoch=run.epoch + 1, held=True)
                    lease = cls(run.id, run.epoch + 1)
                    name = worker_name(os.getpid())
                    lease.update(state=State.RUNNING, worker=name, turn=timezone.now())
                    return lease
        return None

    def update(self, **fields: Any) -> None:
        """Change the run and renew the lease, or raise `LeaseLostError`."""
        if not self._row.update(lease_until=_lease_end(), revision=F("revision") + 1, **fields):
            raise LeaseLostError
        notify_on_commit()

    def release(self) -> None:
        """Put the run back in the queue."""
        self.update(held=False, turn=scheduling.turn_after(monotonic() - self._claimed_at))

    def end(self, state: State, message: str) -> None:
        """Give the run up in a state that needs no worker."""
        self.update(held=False, state=state, message=message)
        logger.info("Run %s is %s. %s", self.run_id, state, message)

    @contextmanager
    def heartbeat(self, abandon: Callable[[], None] | None = None) -> Iterator[None]:
        """Keep the lease through a compilation or a generation that outlasts it.

        If the lease is lost and the void work goes on regardless, `abandon` is called to end it.
        """
        done = threading.Event()

        def beat() -> None:
            while not done.wait(min(settings.LEASE_S / _BEATS_A_LEASE, _LONGEST_BEAT_S)):
                try:
                    is_lost = not self._row.update(lease_until=_lease_end())
                    if is_lost and abandon and not self.is_compiling and not done.wait(_GRACE_S):
                        logger.info("Run %s was taken back in mid-generation", self.run_id)
                        abandon()
                except OUTAGES as error:
                    logger.warning("Run %s: no heartbeat: %s", self.run_id, first_line(error))
                    reconnect()
            connection.close()

        thread = threading.Thread(target=beat, daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()


def reap() -> None:
    """Put back in the queue each run whose lease has expired."""
    _take_back(Run.objects.filter(lease_until__lt=timezone.now()), "stopped answering")


def reap_after(pid: int, cause: str) -> None:
    """Put back at once the run of a dead worker on this host. `cause` says how it died."""
    _take_back(Run.objects.filter(worker=worker_name(pid)), cause)


def _take_back(runs: QuerySet[Run], cause: str) -> None:
    abandoned = runs.filter(state__in=ACTIVE, held=True)
    while abandoned.exists():
        with transaction.atomic():
            run = _lock_first(abandoned)
            if run is None:
                return
            Run.objects.filter(id=run.id).update(**_changes_after_loss(run, cause))
            notify_on_commit()
            wake_a_worker()


def _changes_after_loss(run: Run, cause: str) -> dict[str, Any]:
    """Return the fields that requeue a run whose worker is lost, or fail it after too many."""
    losses = run.lapses + 1
    logger.warning("Run %s: its worker %s %s (%d in a row)", run.id, run.worker, cause, losses)
    state = State.QUEUED
    message = f"Its worker {cause}; another will take over."
    if losses >= MAX_LOST_LEASES:
        state = State.FAILED
        message = (
            f"Its worker was lost {losses} times in a row at generation {run.generation + 1}; the "
            f"last one {cause}. A design may be crashing it, or need more memory than there is. "
            "Everything before is kept."
        )
        logger.error("Run %s failed. %s", run.id, message)
    return {
        "epoch": run.epoch + 1,
        "held": False,
        "lapses": losses,
        "state": state,
        "message": message,
        "revision": F("revision") + 1,
    }
