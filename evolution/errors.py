"""Errors that a user's input causes. Anything else that is raised is a fault of ours."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple

KeyPath = tuple[str | int, ...]  # Keys, and places in lists from 0, that lead to a value.

_NAMED_MISTAKES = 10


class InputError(ValueError):
    """Something a user gave cannot be used; the message says what and why."""


class RuleError(InputError):
    """A mistake in rule text. Lines and columns count from 1."""

    def __init__(self, cause: str, line: int, column: int) -> None:
        super().__init__(f"line {line}, column {column}: {cause}")
        self.cause = cause
        self.line = line
        self.column = column


class SettingsError(InputError):
    """Settings that cannot be used. `causes` maps each setting's name to what is wrong."""

    def __init__(self, causes: dict[str, str]) -> None:
        super().__init__("; ".join(f"{name}: {cause}" for name, cause in causes.items()))
        self.causes = causes


class Finding(NamedTuple):
    """A mistake in a brief, or a warning about it. Lines count from 1."""

    path: KeyPath  # Empty if it concerns no one key.
    line: int | None
    cause: str

    @property
    def key(self) -> str:
        """The path as people count: `load[2].force_n` is the second load's force."""
        parts = (
            f"[{part + 1}]" if isinstance(part, int) else f".{shorten(part)}" for part in self.path
        )
        return "".join(parts).removeprefix(".")

    def __str__(self) -> str:
        place = ", ".join(filter(None, [f"line {self.line}" if self.line else "", self.key]))
        return f"{place}: {self.cause}" if place else self.cause


class BriefError(InputError):
    """A brief that cannot be used. `mistakes` has all that were found."""

    def __init__(self, mistakes: Iterable[Finding]) -> None:
        self.mistakes = tuple(mistakes)
        super().__init__(self.mistakes)

    def __str__(self) -> str:
        lines = [str(mistake) for mistake in self.mistakes[:_NAMED_MISTAKES]]
        if unnamed := len(self.mistakes) - len(lines):
            lines.append(f"and {unnamed} more")
        return "\n".join(lines)


class ProblemError(InputError):
    """A user's own problem or fitness has failed, or the plugin that a run needs is missing."""


def shorten(text: str, length: int = 40) -> str:
    """Cut a user's text to a length that a message can quote."""
    return text if len(text) <= length else text[: length - 1] + "…"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A ' (did you mean ...?)' to append to a message, or nothing if no known word is close."""
    close = get_close_matches(word[:100].lower(), list(known), n=1, cutoff=0.75)
    return f" (did you mean '{close[0]}'?)" if close else ""
