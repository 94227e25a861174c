"""Keeping slow breeding out of the database's locks.

A round is bred inside the transaction that closes it. Where designs are costly, that would hold up
every other writer. So the transaction is rolled back, the same generation is bred with no lock
held, and the action is tried again. The engine remembers its designs, so the second time is quick.
"""

import threading
from collections.abc import Callable, Hashable
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

_MOST_REHEARSALS = 3  # Votes that arrive during one call for another.

_rehearsed: ContextVar[set[Hashable] | None] = ContextVar("rehearsed", default=None)
_stage = threading.Semaphore(2)  # Each rehearsal uses several cores.


class _Unrehearsed(BaseException):
    """It is no `Exception`, so that no handler of errors on the way takes it for one."""

    def __init__(self, work: Callable[[], object]) -> None:
        self.work = work


def rehearse(key: Hashable, work: Callable[[], object]) -> None:
    """Leave the action that is under way, to do `work` and try again, unless that has been done."""
    rehearsed = _rehearsed.get()
    if rehearsed is not None and key not in rehearsed and len(rehearsed) < _MOST_REHEARSALS:
        rehearsed.add(key)
        raise _Unrehearsed(work)


def with_rehearsals(action: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """Let an action call `rehearse`. All that it changes before must be in its transaction."""

    @wraps(action)
    def attempt(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Answer:
        if _rehearsed.get() is not None:  # The action that called this one holds the lock.
            return action(*arguments, **keywords)
        token = _rehearsed.set(set())
        try:
            while True:
                try:
                    return action(*arguments, **keywords)
                except _Unrehearsed as unrehearsed:
                    with _stage:
                        unrehearsed.work()
        finally:
            _rehearsed.reset(token)

    return attempt
