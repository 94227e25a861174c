"""Splitting an LParser axiom or successor into characters and their arguments."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from evolution.errors import shorten
from evolution.files.lsystems.letters import Code

_WORD = re.compile(r"\(([^()]*+)\)|(.)")
_NUMBER = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]{1,2})?")
_LONGEST_ARGUMENT = 40

Argument = float | str  # A number, or an expression of our language.


class Word(NamedTuple):
    letter: str
    argument: Argument | None = None


def _read_argument(code: Code, rules: Mapping[str, Code], notes: list[str]) -> float:
    """Read what stands in parentheses, where a letter may have a rule that gives its number."""
    place = f"line {code.line}: '({shorten(code.text)})'"
    text = code.text[:_LONGEST_ARGUMENT]
    if _NUMBER.fullmatch(text):
        if rules.keys() & set(text):
            notes.append(f"{place} is kept as it is, where LParser's rules would rewrite it")
        return float(text)
    rewritten = "".join(
        rules[letter].text[:_LONGEST_ARGUMENT] if letter in rules else letter for letter in text
    )
    number = _NUMBER.match(rewritten[:_LONGEST_ARGUMENT])
    value = float(number[0]) if number else 0
    notes.append(f"{place} is no plain number, and is read as {value:g}")
    return value


def words_of(code: Code, rules: Mapping[str, Code], notes: list[str]) -> list[Word]:
    """Split a line up to its first blank, where LParser stops reading."""
    text, *rest = code.text.split(maxsplit=1) or [""]
    if rest:
        notes.append(f"line {code.line}: LParser stops at a blank, and omits '{shorten(rest[0])}'")
    words = list[Word]()
    for found in _WORD.finditer(text):
        if found[2]:
            words.append(Word(found[2]))
        elif words and words[-1].argument is None:
            argument = _read_argument(Code(code.line, found[1]), rules, notes)
            words[-1] = Word(words[-1].letter, argument)
        else:
            notes.append(
                f"line {code.line}: '{shorten(found[0])}' follows no command, and is passed over"
            )
    return words
