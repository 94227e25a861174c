"""Reading a brief's `[goal]`."""

import re
from collections.abc import Collection
from itertools import product
from typing import Literal

from evolution.errors import InputError, shorten, suggestion
from evolution.numerals import typed_decimal
from evolution.problems.briefs.goals import Aim, Comparison, Limit
from evolution.problems.briefs.parsing.entries import Entry, listed
from evolution.problems.briefs.parsing.typography import plain

MAX_AIMS = 10  # As many as trade-offs take.
MAX_LIMITS = 40

_DIRECTIONS: dict[str, Literal["higher", "lower"]] = {
    "minimise": "lower",
    "maximise": "higher",
    "minimize": "lower",
    "maximize": "higher",
}
_COMPARISONS: dict[str, Comparison] = {
    "<=": "<=",
    ">=": ">=",
    "≤": "<=",
    "≥": ">=",
    "<": "<",
    ">": ">",
}
_LIMIT = re.compile(r"([^<>≤≥=]++)(<=|>=|[<>≤≥])([^<>≤≥=]++)")
_LARGEST = 1e15

GOAL_KEYS = (*_DIRECTIONS, "limits")


def _read_measure(entry: Entry, written: str, measures: Collection[str]) -> str | None:
    name = written.strip().lower().replace("ization", "isation")
    if name in measures:
        return name
    longer = [known for known in measures if known.startswith(f"{name}_")]
    hint = f" (did you mean '{longer[0]}'?)" if longer else suggestion(name, measures)
    entry.refuse(f"unknown measure '{shorten(written.strip())}'{hint}; expected {listed(measures)}")
    return None


def read_aims(goal: Entry, measures: Collection[str]) -> dict[Aim, Entry]:
    """Return the aims in the order in which they are written, each with its entry."""
    written = [
        (item, _DIRECTIONS[key])
        for key in goal.value
        if key in _DIRECTIONS
        for item in goal[key].items()
    ]
    if not 1 <= len(written) <= MAX_AIMS:
        goal.refuse(
            f"expected 1 to {MAX_AIMS} measures under minimise or maximise; got {len(written)}"
        )
        return {}
    aims: dict[Aim, Entry] = {}
    for item, better in written:
        if not isinstance(item.value, str):
            item.expected(f"a measure's name in quotes: {listed(measures)}")
        elif measure := _read_measure(item, item.value, measures):
            if any(aim.measure == measure for aim in aims):
                item.refuse(f"expected each measure once; got {measure} again")
            else:
                aims[Aim(measure, better)] = item
    return aims


def _read_limit(entry: Entry, measures: Collection[str]) -> Limit | None:
    parts = _LIMIT.fullmatch(plain(entry.value)) if isinstance(entry.value, str) else None
    if parts is None:
        entry.expected('a measure, then <=, >=, < or >, then a number, as in "cells <= 720"')
        return None
    measure = _read_measure(entry, parts[1], measures)
    try:
        value = typed_decimal(re.sub(r"(?<=\d)_(?=\d)", "", parts[3]))
    except InputError as error:
        entry.refuse(str(error))
        return None
    if abs(value) > _LARGEST:
        entry.expected(f"a number of at most {_LARGEST:g}")
        return None
    return Limit(measure, _COMPARISONS[parts[2]], value) if measure else None


def read_limits(goal: Entry, measures: Collection[str]) -> dict[Limit, Entry]:
    """Return the limits, each with its entry. Two that no value meets together are a mistake."""
    items = goal["limits"].items()
    if len(items) > MAX_LIMITS:
        goal["limits"].refuse(f"expected at most {MAX_LIMITS} limits; got {len(items):,}")
        return {}
    limits = {limit: item for item in items if (limit := _read_limit(item, measures))}
    for upper, lower in product(limits, limits):
        is_pair = upper.measure == lower.measure and upper.is_upper and not lower.is_upper
        if is_pair and not (upper.is_met(lower.value) and lower.is_met(upper.value)):
            limits[lower].refuse(f"no design can meet both {lower} and {upper}")
    return limits
