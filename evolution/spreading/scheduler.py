"""A Dask scheduler that the operator has named, and that runs can do without for a while."""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from time import monotonic
from typing import Any

from evolution.spreading.errors import RefusalError, SpreadingError
from evolution.spreading.workers import ANSWER_S, DaskWorkers, Workers

RETRY_S = 10  # After any trouble, runs measure by themselves for this long.


class _WaitingError(SpreadingError):
    """The scheduler is being left alone or connected to, for a reason that has been told."""


class Scheduler(Workers):
    """The workers of the scheduler at an address.

    While they cannot be used, a run measures in its own process, and `trouble` says why.
    `on_change` is told when that begins and ends. If `is_strict`, a worker's refusal ends the run.
    """

    def __init__(
        self, address: str, on_change: Callable[[str], object], is_strict: bool = False
    ) -> None:
        self.trouble = ""
        self._address = address
        self._on_change = on_change
        self._is_strict = is_strict
        self._client: Any = None
        self._workers: DaskWorkers | None = None
        self._connecting = threading.Lock()
        self._retry_at = 0.0

    def connect(self) -> None:
        """Connect afresh, or raise `SpreadingError` within a few seconds."""
        from distributed import Client

        # Dask would log a traceback for each task that a lost connection ends.
        for name in ("distributed", "distributed.client", "tornado.application"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        self.close()
        try:
            client = Client(self._address, timeout=ANSWER_S, set_as_default=False)
        except Exception as error:
            cause = "" if isinstance(error, OSError) else f" ({type(error).__name__}: {error})"
            raise SpreadingError(f"No Dask scheduler answers at {self._address}{cause}.") from error
        self._client = client
        self._workers = DaskWorkers(client.get_executor(pure=False), client)

    def try_connecting(self) -> None:
        """Connect, or else let runs begin without it."""
        try:
            self.connect()
        except SpreadingError as error:
            self.fall_back(error)

    def close(self) -> None:
        """Disconnect, at which the scheduler drops this process's tasks."""
        client = self._client
        self._client = None
        self._workers = None
        if client is not None:
            with suppress(Exception):
                client.close(timeout=1)

    def slots(self) -> int:
        workers = self._connected()
        try:
            threads = workers.threads()
        except SpreadingError:
            self._workers = None
            raise
        if not threads:
            raise SpreadingError(f"The Dask scheduler at {self._address} has no workers.")
        return threads

    def submit(self, task: bytes) -> Future[Any]:
        return self._connected().submit(task)

    def note_success(self) -> None:
        if self.trouble:
            self.trouble = ""
            self._on_change("The Dask workers are measuring again.")

    def fall_back(self, error: SpreadingError) -> None:
        if isinstance(error, _WaitingError):
            return
        if self._is_strict and isinstance(error, RefusalError):
            raise error
        self._retry_at = monotonic() + RETRY_S
        if str(error) != self.trouble:
            self._on_change(f"{error} Measuring goes on in this process meanwhile.")
        self.trouble = str(error)

    def _connected(self) -> DaskWorkers:
        """Return the workers. If there is no connection, try for one without holding the run up."""
        workers = self._workers
        if monotonic() >= self._retry_at:
            if workers is not None:
                return workers
            if self._connecting.acquire(blocking=False):
                threading.Thread(target=self._reconnect, daemon=True).start()
        raise _WaitingError

    def _reconnect(self) -> None:
        try:
            self.try_connecting()
        finally:
            self._connecting.release()
