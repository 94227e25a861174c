"""Saying that runs have changed."""

from django.db import transaction
from django.db.models import F, QuerySet
from django.dispatch import Signal

from server.runs.models import Run

# Only a short cut for sockets in this process. Others hear of the new revision by polling.
run_changed = Signal()


def announce(runs: QuerySet[Run]) -> None:
    runs.update(revision=F("revision") + 1)
    transaction.on_commit(lambda: run_changed.send(Run), robust=True)
