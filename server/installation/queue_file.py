"""The SQLite file behind the queue, which is made again if it is damaged or missing."""

import logging
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock

logger = logging.getLogger(__name__)

# A plain error is a missing table or column, or a header that names an unknown format.
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
_PRIMARY_CODE_BITS = 0xFF


def _is_damage(error: sqlite3.Error) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & _PRIMARY_CODE_BITS in _DAMAGE


class QueueFile:
    """Keeps Huey's `storage` connected to a sound file at `path`, which processes share."""

    def __init__(self, path: Path, storage: Any) -> None:
        self._path = path
        self._storage = storage
        self._opened_inode: int | None = None
        self._among_threads = threading.RLock()
        self._among_processes = FileLock(path.with_suffix(".lock"), timeout=1)

    def _inode(self) -> int | None:
        try:
            return self._path.stat().st_ino
        except FileNotFoundError:
            return None

    def _close(self) -> None:
        self._opened_inode = None
        self._storage.close()

    def _connect(self) -> None:
        """Connect to the file, and make whichever tables it lacks."""
        self._close()
        self._storage.initialize_schema()
        [(verdict,)] = self._storage.sql("PRAGMA integrity_check(1)", results=True)
        if verdict != "ok":
            damage = sqlite3.DatabaseError(verdict)
            damage.sqlite_errorcode = sqlite3.SQLITE_CORRUPT
            raise damage

    def _remove(self) -> None:
        """Delete the file and its log. On Windows this fails until every process has closed it."""
        self._close()
        for ending in ("", "-wal", "-shm"):
            Path(f"{self._path}{ending}").unlink(missing_ok=True)

    def open(self) -> None:
        """Connect to the file that is there now, or to a new one if that is damaged."""
        with self._among_threads, self._among_processes:
            if not self._path.exists():
                self._remove()  # A log that was left behind would damage the new file.
            try:
                self._connect()
            except sqlite3.Error as error:
                if not _is_damage(error):
                    raise
                self._remove()
                self._connect()
                logger.warning("%s was damaged, and is made again. No run is lost.", self._path)
            self._opened_inode = self._inode()

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Run a block that uses the storage. If it finds damage, the file is opened anew."""
        with self._among_threads:
            # Another process may have replaced the file.
            if self._opened_inode is None or self._opened_inode != self._inode():
                self.open()
            try:
                yield
            except sqlite3.Error as error:
                if not _is_damage(error):
                    raise
                self.open()
