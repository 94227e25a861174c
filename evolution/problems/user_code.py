"""Calling a user's own functions: reading what they return, and reporting how they fail."""

import math
import numbers
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from reprlib import repr as short_repr
from typing import Any

import numpy as np

from evolution.encodings.genomes import Genomes
from evolution.errors import ProblemError
from evolution.problems.measures import UNSCORED

_MOST_FRAMES = 20  # Of a traceback, counted from where it was raised.


class RowError(Exception):
    """A user's function has failed on one row of a batch. `blaming` finds that row's rules."""

    def __init__(self, cause: str, row: int) -> None:
        super().__init__(cause)
        self.row = row


@contextmanager
def blaming(genomes: Genomes, first_row: int = 0) -> Iterator[None]:
    """Turn a `RowError` into a `ProblemError` that gives the rules of the design."""
    try:
        yield
    except RowError as error:
        rules = genomes.genome(first_row + error.row).text()
        message = f"{error}\n\nThe design's rules:\n{rules.rstrip()}"
        raise ProblemError(message) from error.__cause__


def traceback_of(error: BaseException) -> str:
    """Return the traceback of a user's code, without our own frame that called it."""
    frames = error.__traceback__ and error.__traceback__.tb_next
    lines = traceback.format_exception(type(error), error, frames, limit=-_MOST_FRAMES)
    text = "".join(lines).rstrip().replace("\0", "\\0")  # Databases cannot store NUL.
    return text.encode(errors="backslashreplace").decode()


def _call(function: Callable[[Any], Any], argument: Any, subject: str, row: int) -> Any:
    try:
        return function(argument)
    except (Exception, SystemExit) as error:  # sys.exit() must not end a worker.
        cause = f"{subject} raised {type(error).__name__}.\n\n{traceback_of(error)}"
        raise RowError(cause, row) from error


def _as_number(value: Any, subject: str, row: int) -> float:
    """Return a value as a float. None, NaN and the infinities all become NaN."""
    if isinstance(value, np.ndarray) and value.shape == ():
        value = value.item()
    if value is None:
        return math.nan
    if not isinstance(value, numbers.Real | Decimal | np.bool_):
        found = f"{type(value).__name__} {short_repr(value)}"
        raise RowError(f"{subject} should be a number or None; got the {found}.", row)
    try:
        number = float(value)
    except OverflowError:
        return math.nan
    return number if math.isfinite(number) else math.nan


def call_fitness(function: Callable[[Any], Any], argument: Any, subject: str, row: int) -> float:
    """Return the fitness that a user's function gives, or `UNSCORED` if it gives none."""
    fitness = _as_number(_call(function, argument, subject, row), subject, row)
    return UNSCORED if math.isnan(fitness) else fitness


def call_measure(
    function: Callable[[Any], Any], argument: Any, names: Sequence[str], subject: str, row: int
) -> list[float]:
    """Return the measures that a user's function gives, in the order of `names`."""
    values = _call(function, argument, subject, row)
    if not isinstance(values, Mapping) or set(values) != set(names):
        expected = f"a dict with the keys {', '.join(names)}"
        raise RowError(f"{subject} should return {expected}; got {short_repr(values)}.", row)
    return [_as_number(values[name], f"The measure {name}", row) for name in names]
