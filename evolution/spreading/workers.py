"""The workers behind a `concurrent.futures.Executor`."""

import logging
import pickle
from concurrent.futures import Executor, Future
from typing import Any

from evolution.spreading.errors import SpreadingError

logger = logging.getLogger(__name__)

ANSWER_S = 5  # How long a Dask scheduler has to answer.
_UNKNOWN_SLOTS = 64  # Guessing too many only makes tasks smaller.
_LOST = "The connection to the Dask scheduler was lost."


class _SilenceError(SpreadingError):
    """A scheduler is connected, but has not answered in time."""


class Workers:
    """Takes packed tasks. If it fails, so does the run."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor

    def slots(self) -> int:
        """Return how many tasks can run at once, or raise `SpreadingError`.

        It is asked twice a second. `Executor` has no way to tell, but the standard pools and loky's
        keep the number under one name.
        """
        slots = getattr(self._executor, "_max_workers", None)
        return slots if isinstance(slots, int) else _UNKNOWN_SLOTS

    def submit(self, task: bytes) -> Future[Any]:
        return self._executor.submit(pickle.loads, task)

    def note_success(self) -> None:
        """Take note that all the tasks of a batch were done."""

    def fall_back(self, error: SpreadingError) -> None:
        """Return if the run's own process should do what the workers could not, or else raise."""
        raise error


class DaskWorkers(Workers):
    """The workers of a Dask client. While there are none, or its scheduler is slow, tasks wait."""

    def __init__(self, executor: Executor, client: Any) -> None:
        super().__init__(executor)
        self._client = client
        self._connection = client.scheduler_comm
        self._trouble = ""

    def threads(self) -> int:
        """Return the workers' count of threads, or raise `SpreadingError` if there is no answer."""
        client = self._client
        # A client connects again by itself, but the tasks that it had sent are then gone.
        if client.status != "running" or client.scheduler_comm is not self._connection:
            raise SpreadingError(_LOST)
        try:
            threads = client.sync(client.scheduler.ncores, callback_timeout=ANSWER_S)
        except TimeoutError:
            raise _SilenceError("The Dask scheduler has stopped answering.") from None
        except Exception as error:
            raise SpreadingError(_LOST) from error
        return int(sum(threads.values()))

    def slots(self) -> int:
        try:
            threads = self.threads()
            trouble = "" if threads else "The Dask scheduler has no workers."
        except _SilenceError as error:
            threads = 0
            trouble = str(error)
        if trouble and trouble != self._trouble:
            logger.warning("%s The run waits.", trouble)
        self._trouble = trouble
        return max(threads, 1)


def workers_of(executor: Executor | Workers) -> Workers:
    """Return the workers behind any executor, or those of a Dask client."""
    if isinstance(executor, Workers):
        return executor
    if get_executor := getattr(executor, "get_executor", None):
        return workers_of(get_executor())
    client = getattr(executor, "_client", None)
    is_dask = hasattr(client, "scheduler_comm")
    return DaskWorkers(executor, client) if is_dask else Workers(executor)
