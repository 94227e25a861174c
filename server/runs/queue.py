"""The queue of slices. A message is only a hint: the run's row decides whether it counts."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from huey import SqliteHuey

huey = SqliteHuey(
    "runs", filename=str(settings.DATA_DIR / "queue.sqlite3"), results=False, timeout=20
)


@huey.task(name="slice")  # type: ignore[untyped-decorator]
def _slice(run_id: str, epoch: int) -> None:
    from server.runs.slices import work_on  # Only workers need it, and it enqueues in turn.

    work_on(run_id, epoch)


def lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.LEASE_S)


def enqueue(run_id: str, epoch: int, *, urgent: bool = False) -> None:
    """Send the message once the current transaction commits. If it is lost, the reaper resends it.

    What a person has just asked for is urgent, and goes before the next slices of long runs.
    """
    transaction.on_commit(lambda: _slice(run_id, epoch, priority=int(urgent)), robust=True)
