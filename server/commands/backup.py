"""`backup`: the default installation as one file."""

import os
from argparse import Namespace

from evolution import InputError
from evolution.folders import data_folder
from server.installation.backups import back_up


def require_sqlite(tool: str) -> None:
    if os.environ.get("DATABASE_URL"):
        raise InputError(f"DATABASE_URL is set; for PostgreSQL, use its own {tool}")


def run(options: Namespace) -> None:
    require_sqlite("pg_dump")
    runs = back_up(data_folder(), options.file)
    print(f"Saved {runs:,} run{'s' * (runs != 1)} in {options.file}. Keep it private.")
