"""Errors that a user's input causes. Anything else that is raised is a fault of ours."""

from collections.abc import Iterable
from difflib import get_close_matches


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


class ProblemError(InputError):
    """A user's own problem or fitness has failed, or the plugin that a run needs is missing."""


def shorten(text: str, length: int = 40) -> str:
    """Cut a user's text to a length that a message can quote."""
    return text if len(text) <= length else text[: length - 1] + "…"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A ' (did you mean ...?)' to append to a message, or nothing if no known word is close."""
    close = get_close_matches(word[:100].lower(), list(known), n=1, cutoff=0.75)
    return f" (did you mean '{close[0]}'?)" if close else ""
