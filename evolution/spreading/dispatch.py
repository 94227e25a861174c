"""Dealing a generation's designs out as tasks, and collecting the replies."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import suppress
from math import ceil
from time import monotonic
from typing import Any

from evolution.problems.user_code import RowError
from evolution.spreading.assessor import Method
from evolution.spreading.errors import RefusalError, SpreadingError
from evolution.spreading.tasks import Packer, Reply, read_reply
from evolution.spreading.workers import Workers

SHORTEST_TASK_S = 0.02  # Sending a task costs a few milliseconds.
LONGEST_TASK_S = 1.0  # A task that has begun cannot be cancelled, and is redone if its worker dies.
_TASKS_A_SLOT = 2  # One runs, and the next is at hand.
_WATCH_S = 0.5
_MEMORY = 0.7  # The weight of earlier tasks in the estimate of a design's cost.


def task_size(designs_left: int, slots: int, seconds_a_design: float | None) -> int:
    """Return how many designs the next task should have.

    This is guided self-scheduling: tasks shrink as the work runs out, so that few are sent and yet
    all workers end together. Until a design's cost is known, each has one.
    """
    if seconds_a_design is None:
        return 1
    seconds = max(seconds_a_design, 1e-6)
    share = ceil(designs_left / (2 * _TASKS_A_SLOT * slots))  # Half is kept back, to even out.
    size = min(max(share, round(SHORTEST_TASK_S / seconds)), int(LONGEST_TASK_S / seconds))
    return min(max(size, 1), designs_left)


def _executor_failure(error: BaseException) -> SpreadingError:
    """Return what to say of an error that a task's own code cannot have raised."""
    described = f"{type(error).__name__}: {error}".removesuffix(": ")
    if isinstance(error, ImportError):
        return RefusalError(
            f"A worker lacks this version of Formgarden ({described}). "
            "Install the same on every worker, and restart them."
        )
    if isinstance(error, CancelledError):
        return SpreadingError("The executor cancelled a task, as when it closes or is cut off.")
    return SpreadingError(f"The executor could not do a task ({described}).")


def _reply_of(future: Future[Any]) -> Reply:
    try:
        sent = future.result()
    except Exception as error:
        raise _executor_failure(error) from error
    return read_reply(sent)


class Dispatcher:
    """Keeps workers busy with one run's tasks. `watch` is called often, and may raise to stop."""

    def __init__(self, workers: Workers, packer: Packer, watch: Callable[[], object]) -> None:
        self._workers = workers
        self._packer = packer
        self._watch = watch
        self._seconds_a_design: dict[Method, float] = {}
        self._slots = 1
        self._watch_at = 0.0

    def map(
        self,
        method: Method,
        designs: list[int],
        arguments_for: Callable[[list[int]], tuple[Any, ...]],
    ) -> list[Any]:
        """Return a method's answer for each design. `arguments_for` packs some of the designs.

        If several fail, the first one's error is raised, as on one thread. However this ends,
        no task is left waiting.
        """
        answers: list[Any] = [None] * len(designs)
        running: dict[Future[Any], slice] = {}
        sent = 0
        first_error: Exception | None = None
        end = len(designs)  # After an error, only the designs before it still matter.

        def send(part: slice, was_recipe_asked: bool = False) -> None:
            task = self._packer.pack(method, arguments_for(designs[part]), was_recipe_asked)
            running[self._submit(task)] = part

        try:
            while sent < end or any(part.start < end for part in running.values()):
                self._look_around()
                while sent < end and len(running) < self._most_running(method, end - sent):
                    size = task_size(end - sent, self._slots, self._seconds_a_design.get(method))
                    send(slice(sent, sent + size))
                    sent += size
                wait(running, _WATCH_S, FIRST_COMPLETED)
                # `wait` overlooks a future that an executor has cancelled as it shut down.
                for future in [future for future in running if future.done()]:
                    part = running.pop(future)
                    reply = _reply_of(future)
                    if reply.lacks_recipe:
                        send(part, was_recipe_asked=True)
                    elif reply.error is None:
                        answers[part] = reply.rows
                        self._note_cost(method, reply.seconds / len(reply.rows))
                    elif part.start < end:
                        first_error = reply.error
                        end = part.start
        finally:
            for future in running:
                with suppress(Exception):  # Its scheduler may be gone.
                    future.cancel()
        if isinstance(first_error, RowError):
            first_error.row = designs[end + first_error.row]
        if first_error is not None:
            raise first_error
        if designs:
            self._workers.note_success()
        return answers

    def _most_running(self, method: Method, designs_left: int) -> int:
        """Return how many tasks may be out at once.

        The last slow designs wait here for whichever worker is free first, and not behind one.
        """
        is_slow = self._seconds_a_design.get(method, 0) > SHORTEST_TASK_S
        is_near_end = designs_left <= self._slots
        return self._slots if is_slow and is_near_end else _TASKS_A_SLOT * self._slots

    def _submit(self, task: bytes) -> Future[Any]:
        try:
            return self._workers.submit(task)
        except SpreadingError:
            raise
        except Exception as error:
            raise _executor_failure(error) from error

    def _look_around(self) -> None:
        """Now and then, ask whether the run is still wanted and how many workers there are."""
        if monotonic() >= self._watch_at:
            self._watch()
            self._slots = self._workers.slots()
            self._watch_at = monotonic() + _WATCH_S

    def _note_cost(self, method: Method, seconds: float) -> None:
        earlier = self._seconds_a_design.get(method, seconds)
        # The first designs also wait for kernels to load, which must soon be forgotten.
        earlier = min(earlier, 4 * seconds)
        self._seconds_a_design[method] = _MEMORY * earlier + (1 - _MEMORY) * seconds
