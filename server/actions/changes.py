"""Recording that runs have changed, and signalling it to whoever listens.

The signal is only a short cut: readers also poll for new revisions.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.dispatch import Signal

from server.installation.database import is_sqlite
from server.runs.models import Run

run_changed = Signal()  # Within this process.

_writer_lock = threading.Lock()


@contextmanager
def queued_transaction() -> Iterator[None]:
    """Begin a transaction of a kind that many people ask for at once.

    SQLite makes a waiting writer sleep for ever longer, so a rush of them queues here instead.
    """
    queues = is_sqlite() and not connection.in_atomic_block
    with _writer_lock if queues else nullcontext(), transaction.atomic():
        yield


def _notify() -> None:
    run_changed.send(Run)


def notify_on_commit() -> None:
    """Send `run_changed` once the current transaction commits."""
    transaction.on_commit(_notify, robust=True)


def mark_changed(runs: QuerySet[Run]) -> None:
    """Raise the runs' revisions, so that those who watch them are sent the change."""
    runs.update(revision=F("revision") + 1)
    notify_on_commit()
