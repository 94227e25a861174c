"""The queue that wakes idle workers. It is only a hint: the database says which run is next."""

from django.conf import settings
from django.db import transaction
from huey import RedisHuey, SqliteHuey

from server.installation.services import REDIS_TIMEOUTS, CircuitBreaker

if settings.REDIS_URL:
    from redis import ConnectionPool

    _pool = ConnectionPool.from_url(settings.REDIS_URL, **REDIS_TIMEOUTS)
    huey = RedisHuey("formgarden", results=False, blocking=False, connection_pool=_pool)
else:
    _file = str(settings.DATA_DIR / "queue.sqlite3")
    huey = SqliteHuey("runs", filename=_file, results=False, timeout=1)

_queue = CircuitBreaker("the queue")


def _send_wake_up() -> None:
    if _queue.allows_attempt:
        with _queue.attempt():
            huey.storage.enqueue(b"turn")


def wake_a_worker() -> None:
    """Wake one idle worker, once the current transaction commits."""
    transaction.on_commit(_send_wake_up, robust=True)


def take_wake_up() -> bool:
    """Take one wake-up from the queue, and return whether there was any."""
    if _queue.allows_attempt:
        with _queue.attempt():
            return huey.storage.dequeue() is not None
    return False
