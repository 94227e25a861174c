"""A default installation in one file: a zip archive of its database and its secret key."""

import shutil
import sqlite3
import zipfile
import zlib
from contextlib import closing
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from evolution import InputError
from evolution.errors import shorten
from server.installation.database import refuse_later_release
from server.installation.environment import DATABASE_FILE, SECRET_KEY_FILE

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, sqlite3.Error)
_LONGEST_KEY = 1000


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
    if file.exists():
        raise InputError(f"{file} exists already; choose another name")
    try:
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


def _unpack(file: Path, scratch: Path) -> int:
    """Extract and check a backup, and return its number of runs."""
    try:
        with zipfile.ZipFile(file) as archive:
            if not {DATABASE_FILE, SECRET_KEY_FILE} <= set(archive.namelist()):
                raise InputError(f"{file} is not a backup of Formgarden")
            most_bytes = {
                DATABASE_FILE: shutil.disk_usage(scratch).free,
                SECRET_KEY_FILE: _LONGEST_KEY,
            }
            for name, most in most_bytes.items():
                if (size := archive.getinfo(name).file_size) > most:
                    raise InputError(f"there is no room for the {size:,} bytes of its {name}")
                Path(archive.extract(name, scratch)).chmod(0o600)
        with closing(sqlite3.connect(scratch / DATABASE_FILE)) as opened:
            refuse_later_release(set(opened.execute("SELECT app, name FROM django_migrations")))
        return _count_runs(scratch / DATABASE_FILE)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot restore {file}: {error.strerror or error}") from None
    except _DAMAGE as error:
        raise InputError(f"{file} is damaged, or no backup: {shorten(str(error), 80)}") from None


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
