"""`--scheduler` for the commands that evolve by themselves."""

import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager

from evolution.problems.base import Problem
from evolution.spreading.address import scheduler_address
from evolution.spreading.evaluator import gains_from_spreading
from evolution.spreading.scheduler import Scheduler


def _say(text: str) -> None:
    print(text, file=sys.stderr)


def mention_if_in_vain(address: str | None, problem: Problem) -> None:
    if address is not None and not gains_from_spreading(problem):
        _say("These designs are quick to measure, so this is likely faster without --scheduler.")


@contextmanager
def connected(address: str | None, must_answer: bool = True) -> Iterator[Scheduler | None]:
    """Connect to the flag's scheduler, if it has one, or raise `InputError`."""
    if address is None:
        yield None
        return
    scheduler = Scheduler(scheduler_address(address, "--scheduler"), _say, is_strict=True)
    with closing(scheduler):
        if must_answer:
            scheduler.connect()
        else:
            scheduler.try_connecting()
        yield scheduler
