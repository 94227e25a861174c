"""What Fractint's and LParser's systems share: every symbol is one character."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from evolution.errors import shorten
from evolution.numerals import counted
from evolution.rules.continuous.commands import is_reserved

_SHORTEST_REPEAT = 4
_MOST_NOTES = 20


class Code(NamedTuple):
    """A piece of the other program's text."""

    line: int
    text: str


class Drawing(NamedTuple):
    """A system in the continuous language, with notes on how it was read."""

    text: str
    source: str
    notes: tuple[str, ...]


def symbol_name(letter: str) -> str:
    """Return a name for a character that means nothing to our turtle."""
    if not letter.isascii() or not letter.isalpha():
        return f"S{ord(letter)}"
    return f"{letter}_" if is_reserved(letter) else letter


def numeral(value: float) -> str:
    """Write a number with no exponent, to fifteen significant digits."""
    return np.format_float_positional(value, precision=15, fractional=False, trim="-")


def successor_text(modules: Iterable[str]) -> str:
    """Join modules with spaces, and write a long run of one module as a repeat."""
    pieces = list[str]()
    for module, run in groupby(filter(None, modules)):
        count = len(list(run))
        if count >= _SHORTEST_REPEAT and module not in ("[", "]"):
            pieces.append(f"{{ {module} }}({count})")
        else:
            pieces += [module] * count
    return " ".join(pieces)


def rule_text(head: str, modules: Iterable[str]) -> str:
    return f"{head} -> {successor_text(modules)}".strip()


def distinct_notes(notes: Iterable[str]) -> tuple[str, ...]:
    """Return each note once. Those past a page's worth are only counted."""
    distinct = tuple(dict.fromkeys(notes))
    if len(distinct) <= _MOST_NOTES:
        return distinct
    more = len(distinct) - _MOST_NOTES
    there = "there is" if more == 1 else "there are"
    return (*distinct[:_MOST_NOTES], f"{there} {counted(more, 'more such note')}")


def idle_notes(letters: Sequence[str], program: str) -> list[str]:
    """Return a note that names the characters with neither a rule nor a command, if any."""
    if not letters:
        return []
    named = shorten(", ".join(map(repr, dict.fromkeys(letters))), 200)
    return [f"these have no rule and are no command of {program}, so they do nothing: {named}"]
