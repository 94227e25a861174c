"""A Dask scheduler and its workers as real processes, on loopback, for tests and benchmarks."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Self

import psutil
from distributed import Client

from evolution.kernel_cache import cache_folder
from tests.live import ROOT, until

# Each also serves its health over HTTP, by default on every interface.
_ON_LOOPBACK = ("--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0")


class DaskCluster:
    """Its scheduler has a free port, and the same one when started again."""

    def __init__(self, folder: Path, workers: int) -> None:
        self.workers: list[psutil.Popen] = []
        self._folder = folder
        self._first_workers = workers
        self._port = 0
        self._started: list[psutil.Popen] = []

    def _launch(self, program: str, *options: str, **environment: str) -> psutil.Popen:
        with (self._folder / "dask.log").open("ab") as log:
            process = psutil.Popen(
                [sys.executable, "-m", f"distributed.cli.{program}", *_ON_LOOPBACK, *options],
                cwd=self._folder,
                env={**os.environ, "DASK_TEMPORARY_DIRECTORY": str(self._folder), **environment},
                stdout=log,
                stderr=subprocess.STDOUT,
            )
        self._started.append(process)
        return process

    def start_scheduler(self) -> None:
        file = self._folder / "scheduler.json"
        file.unlink(missing_ok=True)
        options = (f"--port={self._port}", f"--scheduler-file={file}")
        self.scheduler = self._launch("dask_scheduler", *options)
        until(lambda: file.exists() and file.read_text().endswith("}"), "the scheduler")
        self.address: str = json.loads(file.read_text())["address"]
        self._port = int(self.address.rpartition(":")[2])
        self.client = Client(self.address, set_as_default=False)

    def kill_scheduler(self) -> None:
        """Kill it, and the workers, which would end without it."""
        self.client.close()
        for process in (self.scheduler, *self.workers):
            process.kill()
            process.wait()
        self.workers.clear()

    def add_workers(self, count: int) -> None:
        engine = {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(cache_folder().parent)}
        for _ in range(count):
            options = (self.address, "--nthreads=1", "--no-nanny")
            self.workers.append(self._launch("dask_worker", *options, **engine))
        until(lambda: len(self.client.nthreads()) == len(self.workers), "the workers")

    def __enter__(self) -> Self:
        try:
            self.start_scheduler()
            self.add_workers(self._first_workers)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(AttributeError):
            self.client.close()
        for process in self._started:
            with suppress(psutil.NoSuchProcess):
                process.kill()
            process.wait()
