"""Making the database ready, and living through its outages."""

import secrets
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

_MIGRATING = int.from_bytes(b"formgrdn")  # PostgreSQL's advisory locks are named by numbers.


def is_sqlite() -> bool:
    return connection.vendor == "sqlite"


def location() -> str:
    if is_sqlite():
        return str(data_folder())
    own = connection.settings_dict
    return f"the PostgreSQL database {own['NAME']} on {own['HOST'] or 'this machine'}"


def drop_dead_connections() -> None:
    """After PostgreSQL has restarted, idle connections are dead without knowing it."""
    pool: Any = getattr(connection, "pool", None)
    if pool and not pool.closed:
        pool.check()


def reconnect() -> None:
    """After an outage, let this thread's next query begin afresh."""
    with suppress(Error):
        connection.close()
    drop_dead_connections()


def first_line(error: BaseException) -> str:
    return str(error).partition("\n")[0]


@contextmanager
def _migrating_alone() -> Iterator[None]:
    if is_sqlite():
        with FileLock(data_folder() / "migrate.lock"):
            yield
        return
    # Outside the pool, which would hide why it cannot connect.
    database: Any = connection
    parameters = database.get_connection_params() | {"autocommit": True, "options": ""}
    with database.wrap_database_errors, database.Database.connect(**parameters) as own:
        own.execute("SELECT pg_advisory_lock(%s)", [_MIGRATING])
        yield


def refuse_later_release(applied: set[tuple[str, str]]) -> None:
    """`applied` holds a database's migrations, each as its app and its name."""
    known = MigrationLoader(None).disk_migrations
    if applied - known.keys():
        raise InputError("this database is from a later Formgarden, or another program's")


def prepare() -> None:
    """Migrate. With PostgreSQL, all hosts take their secret key from the database."""
    try:
        django.setup()
        with _migrating_alone():
            refuse_later_release(set(MigrationLoader(connection).applied_migrations))
            call_command("migrate", verbosity=0)
            if not is_sqlite():
                from server.accounts.models import SharedSecret

                new = {"key": secrets.token_urlsafe(50)}
                settings.SECRET_KEY = SharedSecret.objects.get_or_create(defaults=new)[0].key
    except (OSError, Error) as error:
        place = location() if settings.configured else data_folder()
        raise InputError(f"cannot keep data in {place}: {first_line(error)}") from None
    connection.close()
