"""Keeping worker processes alive."""

import logging
import signal
import subprocess
import threading
from typing import Self

from django.conf import settings

from server.commands.children import start_child

logger = logging.getLogger(__name__)

_CHECK_EVERY_S = 0.5
_EXIT_WITHIN_S = 5


def ending_of(status: int) -> str:
    """Say how a process ended, in words that follow its name."""
    if status >= 0:
        return f"exited with status {status}"
    return f"was ended by the system ({signal.strsignal(-status)})"


class Supervisor:
    """Starts workers on entry, replaces any that die, and ends them on exit."""

    def __init__(self, count: int, threads: int) -> None:
        self._count = count
        self._threads = threads
        self._workers: list[subprocess.Popen[bytes]] = []
        self._stopping = threading.Event()
        self._watcher = threading.Thread(target=self._replace_dead_workers, daemon=True)

    def _spawn(self, *options: str) -> subprocess.Popen[bytes]:
        arguments = ["worker", "--child", f"--threads={self._threads}", *options]
        return start_child("server", *arguments, niceness=settings.WORKER_NICENESS)

    def _replace_dead_workers(self) -> None:
        while not self._stopping.wait(_CHECK_EVERY_S):
            for slot, worker in enumerate(self._workers):
                if (status := worker.poll()) is not None:
                    if status:
                        logger.warning(
                            "Worker %d %s; starting another", worker.pid, ending_of(status)
                        )
                    self._workers[slot] = self._spawn("--replaces", str(worker.pid), str(status))

    def __enter__(self) -> Self:
        self._workers = [self._spawn() for _ in range(self._count)]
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
