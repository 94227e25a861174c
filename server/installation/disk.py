"""Noticing that the database's disk is full, with space left to say so."""

import sqlite3
from contextlib import suppress

from django.conf import settings

from server.installation.compaction import free_bytes, unused_bytes
from server.installation.database import is_sqlite

FULL = (
    "The server's disk is full. Everything so far is kept; go on when there is room again. "
    "To make some, delete runs and empty Recently deleted in My projects."
)

_RESERVE_FILE = "ballast"
_RESERVE_BYTES = 500_000
_LOG_BYTES = 8_000_000  # Twice the size at which SQLite empties its write-ahead log.
_POSTGRESQL_DISK_FULL = "53100"


def is_nearly_full() -> bool:
    """Return whether SQLite's disk has less free space than it must keep.

    Unused space inside the database counts as free, as long as its log has room outside it.
    It is False with PostgreSQL, whose disk may be on another host; only its errors can tell.
    """
    if not is_sqlite():
        return False
    needed: float = settings.CAPS.free_mb * 1e6
    free = free_bytes()
    if free >= needed:
        return False
    return free < min(_LOG_BYTES, needed / 2) or free + unused_bytes() < needed


def is_full(error: BaseException) -> bool:
    """Return whether a database error was caused by a full disk."""
    cause = error.__cause__
    return (
        getattr(cause, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
        or getattr(cause, "sqlstate", None) == _POSTGRESQL_DISK_FULL
        or is_nearly_full()
    )


def keep_reserve() -> None:
    """Keep a file that reserves disk space, and delete it when the disk is nearly full.

    Another program can fill the disk at a stroke. The freed space then lets runs be paused.
    """
    reserve = settings.DATA_DIR / _RESERVE_FILE
    with suppress(OSError):
        if is_nearly_full():
            reserve.unlink()
        elif is_sqlite() and not reserve.exists():
            reserve.write_bytes(b"." * _RESERVE_BYTES)
