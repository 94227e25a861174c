"""The default set-up beside the cluster, and a pace for the workers of either."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from tests.cluster import Cluster
from tests.live import PATIENCE_S, ROOT, Server

# Python runs it at start-up. Workers then hold runs for long and use little of the processor.
# They also linger between a checkpoint and its generations, where a fault could do most harm.
_PACE = """
import sys
import time

def slowed(function, seconds):
    def after_a_pause(*arguments, **keywords):
        time.sleep(seconds)
        return function(*arguments, **keywords)
    return after_a_pause

if "--child" in sys.orig_argv:
    from django.db.models import QuerySet
    from evolution.search.evolver import Evolver

    Evolver.step = slowed(Evolver.step, 0.3)
    QuerySet.bulk_create = slowed(QuerySet.bulk_create, 0.06)
"""


@contextmanager
def paced() -> Iterator[dict[str, str]]:
    """Yield the environment in which workers breed about three generations a second."""
    with TemporaryDirectory() as folder:
        Path(folder, "sitecustomize.py").write_text(_PACE)
        yield {"PYTHONPATH": f"{folder}{os.pathsep}{ROOT}"}


@dataclass
class Default:
    """`serve` on SQLite. It is both the one web process and the parent of the workers."""

    server: Server
    lease_s: float

    @property
    def webs(self) -> list[Server]:
        return [self.server]

    @property
    def workers(self) -> list[Server]:
        return [self.server]

    def connect(self, mode: str) -> closing[sqlite3.Connection]:
        address = f"{(self.server.data / 'formgarden.sqlite3').as_uri()}?mode={mode}"
        return closing(sqlite3.connect(address, PATIENCE_S, isolation_level=None, uri=True))

    def rows(self, query: str, *values: object) -> list[tuple[Any, ...]]:
        with self.connect("ro") as database:
            return database.execute(query.replace("%s", "?"), values).fetchall()


SetUp = Default | Cluster


@contextmanager
def default(data: Path, lease_s: float, **environment: Any) -> Iterator[Default]:
    """Serve from the folder `data`, with two workers."""
    with Server(data, "--workers=2", FORMGARDEN_LEASE_S=str(lease_s), **environment) as server:
        yield Default(server, lease_s)
