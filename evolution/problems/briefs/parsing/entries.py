"""Taking typed values out of a document, and noting each mistake instead of stopping at it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from evolution.errors import Finding, KeyPath, shorten, suggestion
from evolution.problems.briefs.parsing.document import Document

MAX_FINDINGS = 100  # Of mistakes, and of warnings.

_MAX_NAME = 200  # Characters.
_HUGE = 10**30


@dataclass
class Findings:
    document: Document
    mistakes: list[Finding] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    out_of_reach: list[Finding] = field(default_factory=list)  # These stop a run, not measuring.

    def refuse(self, path: KeyPath, cause: str) -> None:
        if len(self.mistakes) < MAX_FINDINGS:
            self.mistakes.append(Finding(path, self.document.line_of(path), cause))

    def rule_out(self, path: KeyPath, cause: str) -> None:
        """Note a limit that no design can meet."""
        if len(self.out_of_reach) < MAX_FINDINGS:
            self.out_of_reach.append(Finding(path, self.document.line_of(path), cause))

    def warn(self, path: KeyPath, cause: str) -> None:
        if len(self.warnings) < MAX_FINDINGS:
            self.warnings.append(Finding(path, self.document.line_of(path), cause))


def described(value: Any) -> str:
    """Return a value as a message quotes it."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and abs(value) > _HUGE:
        return "a huge number"
    if isinstance(value, str):
        return f'"{shorten(repr(value)[1:-1])}"'
    if isinstance(value, list):
        return shorten(f"[{', '.join(map(described, value[:20]))}]", 60)
    return "a table" if isinstance(value, dict) else str(value)


def listed(words: Collection[str], last: str = "or") -> str:
    """Return words as in "a, b or c"."""
    *others, final = words
    return f"{', '.join(others)} {last} {final}" if others else final


def is_number(value: Any, least: float, most: float) -> bool:
    """Whether a value is a number in a range, as true, false and nan never are."""
    return type(value) in (int, float) and least <= value <= most


@dataclass(frozen=True)
class Entry:
    """One value of a document, which is None if its key is missing.

    A method that reads it notes a mistake and returns None if it is not what is expected.
    """

    value: Any
    path: KeyPath
    findings: Findings

    def __getitem__(self, key: str) -> "Entry":
        return Entry(self.value.get(key), (*self.path, key), self.findings)

    @property
    def is_given(self) -> bool:
        return self.value is not None

    def or_else(self, default: Any) -> "Entry":
        """Return this entry, with `default` as its value if its key is missing."""
        return self if self.is_given else Entry(default, self.path, self.findings)

    def refuse(self, cause: str) -> None:
        self.findings.refuse(self.path, cause)

    def rule_out(self, cause: str) -> None:
        self.findings.rule_out(self.path, cause)

    def warn(self, cause: str) -> None:
        self.findings.warn(self.path, cause)

    def expected(self, what: str, hint: str = "") -> None:
        """Note that this is not `what`."""
        if self.is_given:
            self.refuse(f"expected {what}; got {described(self.value)}{hint}")
        else:
            self.refuse(f"is missing; expected {what}")

    def items(self) -> list["Entry"]:
        """Return the items of a list. Any other value counts as a list of one."""
        if not isinstance(self.value, list):
            return [self] if self.is_given else []
        return [
            Entry(item, (*self.path, place), self.findings) for place, item in enumerate(self.value)
        ]

    def is_table(self, keys: Sequence[str], top_keys: Collection[str] = ()) -> bool:
        """Whether this is a table. Each of its keys that is not among `keys` is a mistake.

        `top_keys` are those that belong before the first table, where people forget to put them.
        """
        if not isinstance(self.value, dict):
            self.expected(f"a table with {listed(keys, 'and')}")
            return False
        for key in [key for key in self.value if key not in keys][:MAX_FINDINGS]:
            if key in top_keys:
                self[key].refuse("belongs at the top of the brief, before the first [table]")
                continue
            longer = [known for known in keys if known.startswith(f"{key.lower()}_")]
            hint = f" (did you mean '{longer[0]}'?)" if longer else suggestion(key, keys)
            self[key].refuse(f"unknown key{hint}; expected {listed(keys)}")
        return True

    def number(self, least: float, most: float, unit: str = "") -> float | None:
        if is_number(self.value, least, most):
            return float(self.value)
        self.expected(f"a number from {least:g} to {most:g} {unit}".strip())
        return None

    def numbers(self, count: int, least: float, most: float, what: str) -> list[float] | None:
        """Read a list of `count` numbers, which a message calls `what`."""
        if not isinstance(self.value, list) or len(self.value) != count:
            is_longer = isinstance(self.value, list) and len(self.value) > count
            hint = " (decimals take a point, and thousands no mark)" if is_longer else ""
            self.expected(what, hint)
            return None
        if not all(is_number(item, least, most) for item in self.value):
            self.expected(f"{what}, each a number from {least:g} to {most:g}")
            return None
        return [float(item) for item in self.value]

    def choice(self, known: Collection[str]) -> str | None:
        """Read one of some words, in either case."""
        word = self.value.strip().lower() if isinstance(self.value, str) else ""
        if word in known:
            return word
        self.expected(listed([f'"{each}"' for each in known]), suggestion(word, known))
        return None

    def name(self) -> str:
        """Read an optional name, which may be a whole number. A wrong one counts as empty."""
        if isinstance(self.value, str) and len(self.value) <= _MAX_NAME and "\0" not in self.value:
            return self.value.strip()
        if type(self.value) is int and abs(self.value) < _HUGE:
            return str(self.value)
        if self.is_given:
            self.expected(f"text in quotes, of at most {_MAX_NAME} characters")
        return ""

    def flag(self) -> bool | None:
        """Read true or false. A missing one is false."""
        if isinstance(self.value, bool | None):
            return bool(self.value)
        self.expected("true or false, without quotes")
        return None
