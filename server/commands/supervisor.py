"""Keeping worker processes alive."""

import logging
import signal
import subprocess
import threading
from time import monotonic
from typing import Self

from django.conf import settings

from evolution.warming import is_compiled
from server.commands.children import start_child

logger = logging.getLogger(__name__)

_CHECK_EVERY_S = 0.5
_EXIT_WITHIN_S = 5
_FIRST_WORKER_ALONE_S = 15  # About as long as the first run takes to compile.


def ending_of(status: int) -> str:
    """Say how a process ended, in words that follow its name."""
    if status >= 0:
        return f"exited with status {status}"
    return f"was ended by the system ({signal.strsignal(-status)})"


class Supervisor:
    """Starts workers on entry, replaces any that die, and ends them on exit.

    While the kernels have yet to be compiled, all but one start later, and leave the cores to that.
    """

    def __init__(self, count: int, threads: int) -> None:
        self._count = count
        self._threads = threads
        self._workers: list[subprocess.Popen[bytes]] = []
        self._start_all_at = monotonic() + (0 if is_compiled() else _FIRST_WORKER_ALONE_S)
        self._stopping = threading.Event()
        self._watcher = threading.Thread(target=self._keep_workers_alive, daemon=True)

    def _spawn(self, *options: str) -> subprocess.Popen[bytes]:
        arguments = ["worker", "--child", f"--threads={self._threads}", *options]
        return start_child("server", *arguments, niceness=settings.WORKER_NICENESS)

    def _start_due_workers(self) -> None:
        due = self._count if monotonic() >= self._start_all_at else min(self._count, 1)
        while len(self._workers) < due:
            self._workers.append(self._spawn())

    def _keep_workers_alive(self) -> None:
        while not self._stopping.wait(_CHECK_EVERY_S):
            self._start_due_workers()
            for slot, worker in enumerate(self._workers):
                if (status := worker.poll()) is not None:
                    if status:
                        logger.warning(
                            "Worker %d %s; starting another", worker.pid, ending_of(status)
                        )
                    self._workers[slot] = self._spawn("--replaces", str(worker.pid), str(status))

    def __enter__(self) -> Self:
        self._start_due_workers()
        self._watcher.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._watcher.join()
        for worker in self._workers:
            if worker.stdin:
                worker.stdin.close()
        for worker in self._workers:
            try:
                worker.wait(_EXIT_WITHIN_S)
            except subprocess.TimeoutExpired:
                worker.kill()
