"""`restore`: put a backup into a data folder."""

from argparse import Namespace

import django

from evolution.folders import data_folder
from server.commands.backup import require_sqlite
from server.installation.backups import restore
from server.installation.folder_locks import alone_in_data_folder


def run(options: Namespace) -> None:
    require_sqlite("pg_restore")
    with alone_in_data_folder():
        django.setup()
        runs, aside = restore(options.file, data_folder())
    print(f"Restored {runs:,} run{'s' * (runs != 1)} to {data_folder()}.")
    if aside:
        print(f"What was there before is now in {aside}, which --data-dir can open.")
