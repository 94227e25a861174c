"""Recording that runs have changed, and signalling it to whoever listens.

The signal is only a short cut: readers also poll for new revisions.
"""

from django.db import transaction
from django.db.models import F, QuerySet
from django.dispatch import Signal

from server.runs.models import Run

run_changed = Signal()  # Within this process.


def _notify() -> None:
    run_changed.send(Run)


def notify_on_commit() -> None:
    """Send `run_changed` once the current transaction commits."""
    transaction.on_commit(_notify, robust=True)


def mark_changed(runs: QuerySet[Run]) -> None:
    """Raise the runs' revisions, so that those who watch them are sent the change."""
    runs.update(revision=F("revision") + 1)
    notify_on_commit()
