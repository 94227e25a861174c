"""Giving the space of deleted rows back to the disk, which SQLite does not do by itself.

Every change goes through the write-ahead log first, which needs room too. So on a full disk the
work is done in small steps, and the log is emptied after each.
"""

import logging
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.conf import settings
from django.db import connection

from server.installation.database import is_sqlite

logger = logging.getLogger(__name__)

_INCREMENTAL = 2  # A value of `PRAGMA auto_vacuum`.
_MOST_BYTES_TO_REWRITE = 200_000_000  # Nobody else can write meanwhile.
_LOG_BYTES_AN_ITEM = 20_000  # Five pages, for deleting a row or moving a page.
_SMALLEST_STEP = 8
_LARGEST_STEP = 2_000
_WAIT_S = 2


def free_bytes() -> int:
    """Return the free space on the data folder's disk."""
    return shutil.disk_usage(settings.DATA_DIR).free


def step_size() -> int:
    """Return how many rows to delete, or pages to move, in one transaction."""
    if not is_sqlite():
        return _LARGEST_STEP
    return min(max(free_bytes() // _LOG_BYTES_AN_ITEM, _SMALLEST_STEP), _LARGEST_STEP)


@contextmanager
def _own_connection() -> Iterator[sqlite3.Connection]:
    """Yield a connection outside Django's transactions. A failure ends the block, and is logged."""
    file = connection.settings_dict["NAME"]
    try:
        with closing(sqlite3.connect(file, timeout=_WAIT_S, isolation_level=None)) as database:
            yield database
    except sqlite3.OperationalError as error:
        logger.warning("The database keeps its unused space for now: %s", error)


def _pragma(database: sqlite3.Connection, name: str) -> int:
    return int(database.execute(f"PRAGMA {name}").fetchone()[0])


def _unused_bytes(database: sqlite3.Connection) -> int:
    return _pragma(database, "freelist_count") * _pragma(database, "page_size")


def unused_bytes() -> int:
    """Return the space inside SQLite's file that new rows will fill before the file grows."""
    if is_sqlite():
        with _own_connection() as database:
            return _unused_bytes(database)
    return 0


def _empty_log(database: sqlite3.Connection) -> None:
    # Waiting for readers holds up other writers too, so it is only done when room is short.
    mode = "PASSIVE" if step_size() == _LARGEST_STEP else "RESTART"
    database.execute(f"PRAGMA wal_checkpoint({mode})")


def empty_log() -> None:
    """Move the write-ahead log's changes into the database, so that its space is used again."""
    if is_sqlite():
        with _own_connection() as database:
            _empty_log(database)


def _make_shrinkable(database: sqlite3.Connection) -> None:
    """Rewrite a database so that it can shrink in steps, if that is quick and there is room."""
    size = _pragma(database, "page_count") * _pragma(database, "page_size")
    used = size - _unused_bytes(database)
    needed = 2.1 * used  # For a temporary copy and the log.
    if used <= _MOST_BYTES_TO_REWRITE and needed < free_bytes():
        database.execute(f"PRAGMA auto_vacuum={_INCREMENTAL}")
        database.execute("VACUUM")


def _shrink(database: sqlite3.Connection) -> None:
    while _unused_bytes(database):
        # `execute` would stop after the first page.
        database.executescript(f"PRAGMA incremental_vacuum({step_size()})")
        _empty_log(database)


def compact() -> None:
    """Shrink SQLite's file to what it holds. Call it outside any transaction.

    A file that cannot shrink in steps, as those of release 0.1.0 cannot, must be rewritten once.
    Until that is possible it keeps its unused space, for new rows.
    """
    if not is_sqlite():
        return
    with _own_connection() as database:
        if _pragma(database, "auto_vacuum") == _INCREMENTAL:
            _shrink(database)
        else:
            _make_shrinkable(database)
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
