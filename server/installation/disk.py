"""Noticing that the database's disk is full, with room left to say so."""

import shutil
import sqlite3
from contextlib import suppress

from django.conf import settings

from server.installation.database import is_sqlite

FULL = "The server's disk is full. Everything so far is kept; go on when there is room again."

_BALLAST, _BALLAST_BYTES = "ballast", 500_000
_POSTGRESQL_DISK_FULL = "53100"


def is_nearly_full() -> bool:
    """PostgreSQL's disk may be on another host, so only its own errors can tell."""
    return is_sqlite() and shutil.disk_usage(settings.DATA_DIR).free < settings.CAPS.free_mb * 1e6


def is_full(error: BaseException) -> bool:
    cause = error.__cause__
    return (
        getattr(cause, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
        or getattr(cause, "sqlstate", None) == _POSTGRESQL_DISK_FULL
        or is_nearly_full()
    )


def keep_reserve() -> None:
    """Another program can fill the disk at a stroke. Dropping this file lets runs be paused."""
    ballast = settings.DATA_DIR / _BALLAST
    with suppress(OSError):
        if is_nearly_full():
            ballast.unlink()
        elif is_sqlite() and not ballast.exists():
            ballast.write_bytes(b"." * _BALLAST_BYTES)
