"""Real PostgreSQL, Redis, web and worker processes on free loopback ports."""

import os
import shutil
import signal
import socket
import subprocess
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psycopg
import redis

from tests import programs
from tests.live import PATIENCE_S, Server, Worker, until


class Service:
    """It has one port for life."""

    url: str

    def __init__(self, folder: Path) -> None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.folder = folder
        self._command: list[str] = []
        self._how: dict[str, Any] = {"cwd": folder, "stdout": subprocess.DEVNULL}

    def _ping(self) -> object:
        raise NotImplementedError

    def _answers(self) -> object:
        if self.process.poll() is not None:
            raise RuntimeError(f"{self._command[0]} did not start")
        with suppress(psycopg.OperationalError, redis.RedisError):
            return self._ping()
        return False

    def start(self) -> None:
        self.process = subprocess.Popen(self._command, **self._how)
        until(self._answers, self._command[0])

    def stop(self, how: int = signal.SIGINT) -> None:
        self.process.send_signal(how)
        self.process.wait(PATIENCE_S)


class Postgres(Service):
    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self.url = f"postgresql://formgarden@127.0.0.1:{self.port}/postgres"
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            shutil.chown(folder, "nobody")
            self._how["user"] = "nobody"
        new = ["--username=formgarden", "--auth=trust", "--encoding=UTF8", "--locale=C", "-N"]
        new.append("--wal-segsize=1")  # In megabytes, so that its log fits on a small disk.
        subprocess.run([programs.postgresql() / "initdb", *new, "data"], check=True, **self._how)
        where = ["-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        self._command = [
            str(programs.postgresql() / "postgres"),
            *where,
            "-c",
            "log_min_messages=panic",
        ]
        self._command += ["-c", "min_wal_size=2MB", "-c", "max_wal_size=16MB"]

    def rows(self, query: str, *values: object) -> list[tuple[Any, ...]]:
        with psycopg.connect(self.url) as connection:
            return connection.execute(query, values).fetchall()

    def _ping(self) -> object:
        return self.rows("SELECT 1")


class Redis(Service):
    """It saves nothing, so it always starts empty."""

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self.url = f"redis://127.0.0.1:{self.port}/0"
        where = ["--bind", "127.0.0.1", "--port", str(self.port)]
        self._command = [str(programs.redis()), *where, "--save", ""]

    def _ping(self) -> object:
        with redis.Redis.from_url(self.url) as client:
            return client.ping()


@dataclass
class Cluster:
    postgres: Postgres
    redis: Redis
    webs: list[Server]
    workers: list[Worker]
    lease_s: float

    def rows(self, query: str, *values: object) -> list[tuple[Any, ...]]:
        return self.postgres.rows(query, *values)


@contextmanager
def cluster(lease_s: float = 6, **environment: str) -> Iterator[Cluster]:
    """Two web processes and two workers, each with its own data folder, as on four hosts."""
    with TemporaryDirectory() as disk, cluster_on(Path(disk), lease_s, **environment) as own:
        yield own


@contextmanager
def cluster_on(disk: Path, lease_s: float, **environment: str) -> Iterator[Cluster]:
    """A `cluster` whose PostgreSQL keeps its data in the folder `disk`."""
    with ExitStack() as stack, ThreadPoolExecutor() as pool:

        def folder() -> Path:
            return Path(stack.enter_context(TemporaryDirectory()))

        postgres, queue = Postgres(disk), Redis(folder())
        for service in (postgres, queue):
            service.start()
            stack.callback(service.stop)
        environment |= {"DATABASE_URL": postgres.url, "REDIS_URL": queue.url}
        environment["FORMGARDEN_LEASE_S"] = str(lease_s)
        plain: dict[str, Any] = environment
        webs = [Server(folder(), "--workers=0", **plain) for _ in range(2)]
        workers = [Worker(folder(), **plain) for _ in range(2)]
        # All at once, so that they race to migrate.
        for started in [pool.submit(stack.enter_context, each) for each in (*webs, *workers)]:
            started.result()
        yield Cluster(postgres, queue, webs, workers, lease_s)
