"""Splitting a word such as `Fl+A(x,y)` into its symbols."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from evolution.errors import shorten
from evolution.files.lsystems.textbook.typography import (
    closing_parentheses,
    split_outside_parentheses,
    unquoted,
)
from evolution.files.lsystems.translation import refusal

_EMPTY_WORDS = ("ε", "λ", "Λ", "∅", "Ø", "*", "(empty)", "empty", "(nothing)", "nothing", "nil")
_LONG_NAME = re.compile(r"[a-z]{3,}")
_SUBSCRIPTED = re.compile(r"[A-Z]_?[a-eg-z0-9]")
_SCALING = re.compile(r"@(\d*\.\d+|\d+)")


class Symbol(NamedTuple):
    name: str
    arguments: tuple[str, ...] = ()  # As they were written.


def plain_name(written: str) -> str:
    """Return the name that `F_l`, `F l` and `Fl` share."""
    return written if len(written) == 1 else written.replace("_", "").replace(" ", "")


class Splitter:
    """A symbol is one character, unless the heads of the rules show that some are longer."""

    def __init__(self, heads: Iterable[str], has_arguments: bool) -> None:
        self._heads = set(heads)
        self._has_arguments = has_arguments
        names = [head for head in self._heads if len(head) > 1]
        self._spellings = {written for name in names for written in self._spellings_of(name)}
        self._lengths = sorted(set(map(len, self._spellings)), reverse=True)
        self._has_long_names = any(_LONG_NAME.fullmatch(name) for name in names)
        self._bases = {name[0] for name in names if _SUBSCRIPTED.fullmatch(name)}

    def _spellings_of(self, name: str) -> list[str]:
        spellings = [name, f"{name[0]}_{name[1:]}", f"{name[:-1]}_{name[-1]}"]
        may_be_spaced = len(name) == 2 and name[1] not in self._heads
        return [*spellings, " ".join(name)] if may_be_spaced else spellings

    def _written_name(self, text: str, at: int) -> str:
        """Return the name that begins at a place in a text."""
        for length in self._lengths:
            if text[at : at + length] in self._spellings:
                return text[at : at + length]
        if self._has_long_names and (long_name := _LONG_NAME.match(text, at)):
            return long_name[0]
        subscripted = _SUBSCRIPTED.match(text, at)
        if subscripted and text[at] in self._bases and subscripted[0][-1] not in self._heads:
            return subscripted[0]
        return text[at]

    def split(self, text: str, line: int) -> list[Symbol]:
        closings = closing_parentheses(text) if self._has_arguments else {}
        symbols: list[Symbol] = []
        at = 0
        while at < len(text):
            if text[at] == " ":
                at += 1
            elif scaling := _SCALING.match(text, at):
                symbols.append(Symbol('"', (scaling[1],)))
                at = scaling.end()
            elif at in closings and symbols and not symbols[-1].arguments:
                inside = text[at + 1 : closings[at]]
                arguments = split_outside_parentheses(inside, ",") if inside.strip() else []
                symbols[-1] = Symbol(symbols[-1].name, tuple(map(str.strip, arguments)))
                at = closings[at] + 1
            elif text[at] in "()" and self._has_arguments:
                raise refusal(
                    f"the parenthesis at '{shorten(text[at:], 20)}' encloses no symbol's arguments;"
                    " if ( and ) change the angle, add a line such as: angle increment 5",
                    line,
                )
            else:
                written = self._written_name(text, at)
                symbols.append(Symbol(plain_name(written)))
                at += len(written)
        return symbols

    def successor(self, text: str, line: int) -> list[Symbol]:
        """Split a word that may be in quotes, or be a sign for the empty word."""
        text = unquoted(text)
        return [] if text in _EMPTY_WORDS and text not in self._heads else self.split(text, line)
