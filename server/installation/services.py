"""Calls that may fail without harm, because the database has all that matters."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

from django.conf import settings

logger = logging.getLogger(__name__)

_FAILURES: tuple[type[Exception], ...] = (OSError, sqlite3.Error)
if settings.REDIS_URL:
    from redis import RedisError

    _FAILURES += (RedisError,)

REDIS_TIMEOUTS = {"socket_timeout": 0.5, "socket_connect_timeout": 0.5}
RETRY_AFTER_S = 1


class CircuitBreaker:
    """Guards calls to a service that the server can do without.

    An outage is logged once, and the service is left alone for a moment after each failure.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self._failed_at: float | None = None

    @property
    def allows_attempt(self) -> bool:
        return self._failed_at is None or monotonic() - self._failed_at >= RETRY_AFTER_S

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Run a block that calls the service, and swallow its failure."""
        try:
            yield
        except _FAILURES as error:
            if self._failed_at is None:
                logger.warning("Going on without %s: %s", self._name, error)
            self._failed_at = monotonic()
        else:
            self._failed_at = None
