"""The queue that wakes idle workers. It is only a hint: the database says which run is next."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from django.conf import settings
from django.db import transaction
from huey import RedisHuey, SqliteHuey

from server.installation.queue_file import QueueFile
from server.installation.services import REDIS_TIMEOUTS, CircuitBreaker

_file: QueueFile | None = None
if settings.REDIS_URL:
    from redis import ConnectionPool

    _pool = ConnectionPool.from_url(settings.REDIS_URL, **REDIS_TIMEOUTS)
    huey = RedisHuey("formgarden", results=False, blocking=False, connection_pool=_pool)
else:
    _path = settings.DATA_DIR / "queue.sqlite3"
    huey = SqliteHuey("runs", filename=str(_path), results=False, timeout=1, create_tables=False)
    _file = QueueFile(_path, huey.storage)

_queue = CircuitBreaker("the queue")


@contextmanager
def _attempt() -> Iterator[None]:
    """Run a block that uses the queue, and swallow its failure."""
    with _queue.attempt(), _file.in_use() if _file else nullcontext():
        yield


def _send_wake_up() -> None:
    if _queue.allows_attempt:
        with _attempt():
            huey.storage.enqueue(b"turn")


def wake_a_worker() -> None:
    """Wake one idle worker, once the current transaction commits."""
    transaction.on_commit(_send_wake_up, robust=True)


def take_wake_up() -> bool:
    """Take one wake-up from the queue, and return whether there was any."""
    if _queue.allows_attempt:
        with _attempt():
            return huey.storage.dequeue() is not None
    return False


if _file:
    with _queue.attempt():  # A file that is busy now is opened at its first use.
        _file.open()
