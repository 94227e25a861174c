"""A worker's hold on a run, and the reaper that takes back holds that have lapsed."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.db.models import F
from django.utils import timezone

from server.runs.models import ACTIVE, Run, State
from server.runs.queue import enqueue, lease_end

logger = logging.getLogger(__name__)

MAX_LAPSES = 3
_BEATS_A_LEASE = 4


class LeaseLostError(Exception):
    """A person or the reaper has taken the run over; the worker's unsaved work is void."""


class Lease:
    def __init__(self, run_id: str, epoch: int) -> None:
        self.run_id, self.epoch = run_id, epoch
        self._row = Run.objects.filter(id=run_id, epoch=epoch, held=True)

    @classmethod
    def claim(cls, run_id: str, epoch: int) -> "Lease | None":
        """Only one of any number of messages for an epoch gets the run."""
        claimed = Run.objects.filter(id=run_id, epoch=epoch, state__in=ACTIVE, held=False).update(
            epoch=epoch + 1,
            held=True,
            state=State.RUNNING,
            lease_until=lease_end(),
            revision=F("revision") + 1,
        )
        return cls(run_id, epoch + 1) if claimed else None

    def update(self, **fields: Any) -> None:
        """Change the run and renew the lease, or raise `LeaseLostError`."""
        if not self._row.update(lease_until=lease_end(), revision=F("revision") + 1, **fields):
            raise LeaseLostError

    def hand_back(self) -> None:
        with transaction.atomic():
            self.update(held=False)
            enqueue(self.run_id, self.epoch)

    def end(self, state: State, message: str) -> None:
        self.update(held=False, state=state, message=message)

    @contextmanager
    def heartbeat(self) -> Iterator[None]:
        """Keep the lease through a compilation or a generation that outlasts it."""
        done = threading.Event()

        def beat() -> None:
            while not done.wait(settings.LEASE_S / _BEATS_A_LEASE):
                try:
                    self._row.update(lease_until=lease_end())
                except DatabaseError:
                    logger.exception("Run %s: could not renew its lease", self.run_id)
            connection.close()

        thread = threading.Thread(target=beat, daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()


def reap() -> None:
    """Queue again each active run whose worker or whose message has gone missing."""
    overdue = Run.objects.filter(state__in=ACTIVE, lease_until__lt=timezone.now())
    for run in overdue.only("epoch", "held", "lapses", "generation"):
        epoch, changes = run.epoch, _after_lapse(run) if run.held else {}
        with transaction.atomic():
            same = overdue.filter(id=run.id, epoch=epoch, held=run.held)
            if same.update(lease_until=lease_end(), **changes):
                enqueue(run.id, changes.get("epoch", epoch))


def _after_lapse(run: Run) -> dict[str, Any]:
    lapses = run.lapses + 1
    logger.warning("Run %s: its worker stopped answering (%d in a row)", run.id, lapses)
    state, message = State.QUEUED, "Its worker stopped; another will take over."
    if lapses >= MAX_LAPSES:
        state = State.FAILED
        message = (
            f"Its worker stopped {lapses} times in a row at generation {run.generation + 1}. "
            "The machine may be out of memory. Everything before is kept."
        )
    return {
        "epoch": run.epoch + 1,
        "held": False,
        "lapses": lapses,
        "state": state,
        "message": message,
        "revision": F("revision") + 1,
    }
