"""Making the database ready, and living through its outages."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import django
from django.conf import settings
from django.core.management import call_command
from django.db import Error, InterfaceError, InternalError, OperationalError, connection
from django.db.migrations.loader import MigrationLoader
from filelock import FileLock

from evolution import InputError
from evolution.folders import data_folder

# What says that the database is away, busy or full, as opposed to a mistake of ours.
OUTAGES = (OperationalError, InterfaceError, InternalError)

_MIGRATION_LOCK_ID = int.from_bytes(
    b"formgrdn"
)  # PostgreSQL's advisory locks are named by numbers.


def is_sqlite() -> bool:
    return connection.vendor == "sqlite"


def location() -> str:
    """Say where the data is kept, in words that fit into a message."""
    if is_sqlite():
        return str(data_folder())
    config = connection.settings_dict
    return f"the PostgreSQL database {config['NAME']} on {config['HOST'] or 'this machine'}"


def drop_dead_connections() -> None:
    """Test the pool's idle connections, which die unnoticed when PostgreSQL restarts."""
    pool: Any = getattr(connection, "pool", None)
    if pool and not pool.closed:
        pool.check()


def reconnect() -> None:
    """Make this thread's next query open a new connection, as it must after an outage."""
    with suppress(Error):
        connection.close()
    drop_dead_connections()


def first_line(error: BaseException) -> str:
    return str(error).partition("\n")[0]


@contextmanager
def _migration_lock() -> Iterator[None]:
    if is_sqlite():
        with FileLock(data_folder() / "migrate.lock"):
            yield
        return
    # Outside the pool, which would hide why it cannot connect.
    database: Any = connection
    parameters = database.get_connection_params() | {"autocommit": True, "options": ""}
    with database.wrap_database_errors, database.Database.connect(**parameters) as direct:
        direct.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK_ID])
        yield


def refuse_later_release(applied: set[tuple[str, str]]) -> None:
    """Raise `InputError` if a database has migrations that this release does not know.

    `applied` holds the database's migrations, each as its app and its name.
    """
    known = MigrationLoader(None).disk_migrations
    if applied - known.keys():
        raise InputError("this database is from a later Formgarden, or another program's")


@contextmanager
def migrated() -> Iterator[None]:
    """Set Django up and migrate the database. The block runs while no other process may migrate.

    Raises `InputError` if the database cannot be used, whether here or in the block.
    """
    try:
        django.setup()
        with _migration_lock():
            refuse_later_release(set(MigrationLoader(connection).applied_migrations))
            call_command("migrate", verbosity=0)
            yield
    except (OSError, Error) as error:
        place = location() if settings.configured else data_folder()
        raise InputError(f"cannot keep data in {place}: {first_line(error)}") from None
    connection.close()
