"""A worker's hold on a run, and the reaper that takes back holds that have lapsed."""

import logging
import os
import socket
import threading
from collections.abc import Iterator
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


class LeaseLostError(Exception):
    """A person or the reaper has taken the run over; the worker's unsaved work is void."""


def worker_name(pid: int) -> str:
    return f"{socket.gethostname()[:80]}:{pid}"


def _lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.LEASE_S)


def _first_unlocked(runs: QuerySet[Run]) -> Run | None:
    """Locked. A row that another process has locked, and perhaps froze with, is passed over."""
    locking = runs.select_for_update(skip_locked=True, no_key=True, of=["self"])
    return locking.only("epoch", "lapses", "generation", "worker").first()


class Lease:
    def __init__(self, run_id: str, epoch: int) -> None:
        self.run_id, self.epoch, self._since = run_id, epoch, monotonic()
        self._row = Run.objects.filter(id=run_id, epoch=epoch, held=True)

    @classmethod
    def claim_next(cls) -> "Lease | None":
        for person in scheduling.owners_by_priority():
            with transaction.atomic():
                own = scheduling.unclaimed_runs().filter(project__owner=person).order_by("turn")
                if run := _first_unlocked(own):
                    Run.objects.filter(id=run.id).update(epoch=run.epoch + 1, held=True)
                    lease, name = cls(run.id, run.epoch + 1), worker_name(os.getpid())
                    lease.update(state=State.RUNNING, worker=name, turn=timezone.now())
                    return lease
        return None

    def update(self, **fields: Any) -> None:
        """Change the run and renew the lease, or raise `LeaseLostError`."""
        if not self._row.update(lease_until=_lease_end(), revision=F("revision") + 1, **fields):
            raise LeaseLostError
        notify_on_commit()

    def release(self) -> None:
        self.update(held=False, turn=scheduling.turn_after(monotonic() - self._since))

    def end(self, state: State, message: str) -> None:
        self.update(held=False, state=state, message=message)
        logger.info("Run %s is %s. %s", self.run_id, state, message)

    @contextmanager
    def heartbeat(self) -> Iterator[None]:
        """Keep the lease through a compilation or a generation that outlasts it."""
        done = threading.Event()

        def beat() -> None:
            while not done.wait(settings.LEASE_S / _BEATS_A_LEASE):
                try:
                    self._row.update(lease_until=_lease_end())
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
    """Put back in line each run whose worker has gone silent."""
    _take_back(Run.objects.filter(lease_until__lt=timezone.now()), "stopped answering")


def reap_after(pid: int, ending: str) -> None:
    """The same at once, for a worker of this host that is known to be dead."""
    _take_back(Run.objects.filter(worker=worker_name(pid)), ending)


def _take_back(runs: QuerySet[Run], ending: str) -> None:
    lapsed = runs.filter(state__in=ACTIVE, held=True)
    while lapsed.exists():
        with transaction.atomic():
            if (run := _first_unlocked(lapsed)) is None:
                return
            Run.objects.filter(id=run.id).update(**_after_lapse(run, ending))
            notify_on_commit()
            wake_a_worker()


def _after_lapse(run: Run, ending: str) -> dict[str, Any]:
    lapses = run.lapses + 1
    logger.warning("Run %s: its worker %s %s (%d in a row)", run.id, run.worker, ending, lapses)
    state, message = State.QUEUED, f"Its worker {ending}; another will take over."
    if lapses >= MAX_LOST_LEASES:
        state = State.FAILED
        message = (
            f"Its worker was lost {lapses} times in a row at generation {run.generation + 1}; the "
            f"last one {ending}. A design may be crashing it, or need more memory than there is. "
            "Everything before is kept."
        )
        logger.error("Run %s failed. %s", run.id, message)
    return {
        "epoch": run.epoch + 1,
        "held": False,
        "lapses": lapses,
        "state": state,
        "message": message,
        "revision": F("revision") + 1,
    }
