"""What `serve` and `worker` both do before they start."""

from argparse import Namespace

from django.conf import settings

from evolution import InputError
from server.installation import compaction, database

_MAX_WORKERS = 64


def check_counts(options: Namespace, least_workers: int) -> None:
    """Raise `InputError` if `--threads` or `--workers` is out of range."""
    if not 1 <= options.threads <= 256:
        raise InputError(f"--threads should be 1 to 256; got {options.threads}")
    if not least_workers <= options.workers <= _MAX_WORKERS:
        cause = f"should be {least_workers} to {_MAX_WORKERS}; got {options.workers}"
        raise InputError(f"--workers {cause}")


def prepare_database() -> None:
    """Migrate the database. Compact SQLite's, or take the hosts' secret key from PostgreSQL."""
    with database.migrated():
        if database.is_sqlite():
            compaction.compact()
        else:
            from server.accounts.queries import shared_secret_key  # Needs Django to be set up.

            settings.SECRET_KEY = shared_secret_key()
