"""A default installation in one file: a zip archive of its database and its secret key."""

import re
import shutil
import sqlite3
import zipfile
from contextlib import closing
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from evolution import InputError
from evolution.errors import shorten
from evolution.files.text import decode
from server.installation.archives import Archive, NoArchiveError
from server.installation.database import refuse_later_release
from server.installation.environment import DATABASE_FILE, SECRET_KEY_FILE

MAX_ENTRIES = 100_000

_LONGEST_KEY = 1000
_GENERATED_KEY = r"[A-Za-z0-9_-]{67}"
_LOG_FILE = f"{DATABASE_FILE}-wal"  # SQLite's log of recent changes.
_SQLITE_FILES = (_LOG_FILE, f"{DATABASE_FILE}-shm", f"{DATABASE_FILE}-journal")


def _count_runs(database: Path) -> int:
    """Check a database's integrity, and return its number of runs."""
    with closing(sqlite3.connect(database)) as opened:
        if (verdict := opened.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
            raise sqlite3.DatabaseError(verdict)
        return int(opened.execute("SELECT count(*) FROM runs_run").fetchone()[0])


def back_up(folder: Path, file: Path) -> int:
    """Write a backup of a data folder to `file`, and return its number of runs.

    It is a snapshot of one moment, though runs go on. The file appears complete or not at all.
    """
    if not (folder / DATABASE_FILE).exists():
        raise InputError(f"there is no database in {folder}; --data-dir names another folder")
    try:
        if file.exists() or file.is_symlink():
            raise InputError(f"{file} exists already; choose another name")
        if file.name in _SQLITE_FILES and file.parent.samefile(folder):
            raise InputError(f"{file} is a name that the database needs; choose another")
        with TemporaryDirectory(dir=file.parent, prefix=".backup-") as scratch:
            copy = Path(scratch, DATABASE_FILE)
            packed = Path(scratch, "backup.zip")
            with closing(sqlite3.connect(folder / DATABASE_FILE, timeout=20)) as source:
                source.execute("VACUUM INTO ?", [str(copy.absolute())])
            runs = _count_runs(copy)
            packed.touch(mode=0o600)
            with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                archive.write(copy, DATABASE_FILE)
                archive.write(folder / SECRET_KEY_FILE, SECRET_KEY_FILE)
            packed.replace(file)
    except (OSError, sqlite3.Error) as error:
        raise InputError(f"cannot back up to {file}: {getattr(error, 'strerror', error)}") from None
    return runs


def _extract_database(archive: Archive, scratch: Path) -> None:
    """Extract the database, with its log if someone had it open while they zipped it."""
    for name in (DATABASE_FILE, _LOG_FILE):
        if name not in archive:
            continue
        if archive.size(name) > shutil.disk_usage(scratch).free:
            raise InputError(f"there is no room for the {archive.size(name):,} bytes of its {name}")
        (scratch / name).touch(mode=0o600)
        with (scratch / name).open("wb") as extracted:
            extracted.writelines(archive.chunks(name))


def _extract_key(archive: Archive, scratch: Path) -> None:
    """Extract the secret key, without the byte-order mark or line end that an editor adds."""
    if archive.size(SECRET_KEY_FILE) > _LONGEST_KEY:
        raise InputError(f"its {SECRET_KEY_FILE} is longer than {_LONGEST_KEY:,} bytes")
    data = archive.read(SECRET_KEY_FILE)
    try:
        key = decode(data)
    except InputError:
        raise InputError(f"its {SECRET_KEY_FILE} is not text") from None
    if re.fullmatch(_GENERATED_KEY, key.strip()):  # A key of someone's own may end in a line end.
        key = key.strip()
    (scratch / SECRET_KEY_FILE).touch(mode=0o600)
    (scratch / SECRET_KEY_FILE).write_bytes(key.encode())


def _unpack(file: Path, scratch: Path) -> int:
    """Extract and check a backup, and return its number of runs."""
    try:
        with file.open("rb") as packed:
            archive = Archive(packed, DATABASE_FILE, MAX_ENTRIES)
            for name in (DATABASE_FILE, SECRET_KEY_FILE):
                if name not in archive:
                    raise InputError(f"it is not a backup of Formgarden, since it has no {name}")
            _extract_key(archive, scratch)
            _extract_database(archive, scratch)
        # Closing the database moves what its log holds into it.
        with closing(sqlite3.connect(scratch / DATABASE_FILE)) as opened:
            refuse_later_release(set(opened.execute("SELECT app, name FROM django_migrations")))
        return _count_runs(scratch / DATABASE_FILE)
    except (NoArchiveError, sqlite3.Error, UnicodeError) as error:
        raise InputError(f"{file} is damaged, or no backup: {shorten(str(error), 80)}") from None
    except InputError as error:
        raise InputError(f"cannot restore {file}: {error}") from None
    except OSError as error:
        raise InputError(f"cannot restore {file}: {error.strerror or error}") from None


def restore(file: Path, folder: Path) -> tuple[int, Path | None]:
    """Put a backup into a data folder. Nothing changes until the backup has been checked.

    Returns its number of runs, and the folder to which any earlier database has been moved.
    """
    with TemporaryDirectory(dir=folder, prefix=".restore-") as scratch:
        runs = _unpack(file, Path(scratch))
        aside = None
        if old := sorted(folder.glob(f"{DATABASE_FILE}*")):  # With its log of recent changes.
            aside = folder / f"replaced-{datetime.now():%Y%m%d-%H%M%S-%f}"
            aside.mkdir()
            for path in (*old, *folder.glob(SECRET_KEY_FILE)):
                path.replace(aside / path.name)
        for name in (SECRET_KEY_FILE, DATABASE_FILE):
            Path(scratch, name).replace(folder / name)
    return runs, aside
