"""A TOML text with its values and the place of each, which `tomllib` does not give."""

import re
import tomllib
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from evolution.errors import BriefError, Finding, KeyPath, shorten
from evolution.problems.briefs.parsing.typography import LONG_STRING, SHORT_STRING, as_toml

MAX_CHARACTERS = 500_000

_MAX_DEPTH = 16  # Of brackets, and of dots in a key. The parser's work grows faster than either.
_TOKEN = re.compile(rf"#.*|{LONG_STRING}|{SHORT_STRING}|[\[\]{{}},=\n]|[^\s\[\]{{}},=#\"']++")
_BARE_KEY = re.compile(r"[\w-]+", re.ASCII)
_PARSER_PLACE = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)$")
_HINTS = (
    (r"^\s*+date\s*+=\s*+\d", 'write a date in quotes, as "03-21"'),
    (r"^[^\[\"']*=\s*-?\d++,\d", "decimals take a point, and thousands no mark"),
    (r"\d \d{3}\b", "write thousands without a space"),
    (r"=[^\"'#]*\d\s*[a-df-zA-DF-Z]", "write a number without its unit"),
    (r"=\s*(True|False|TRUE|FALSE|yes|no)\s*$", "write true or false"),
    (r"=\s*+\[?\s*+(?!true|false)[^\W\d]", "text goes in quotes"),
    (r"^[^\"'#]*(?<!\d)\.\d", "write a 0 before the point"),
    (r"^\s*+\w++\s*+:", "write key = value"),
)


@dataclass
class Statement:
    """A table's header, or a key with its value. Places are offsets into the text."""

    start: int
    end: int
    value_start: int | None = None  # None for a header.
    key_end: int = 0
    items: list[int] = field(default_factory=list)  # Where each item starts, if it is a list.
    path: KeyPath = ()

    @property
    def is_header(self) -> bool:
        return self.value_start is None


def comments_in(text: str) -> list[str]:
    return [token for token in _TOKEN.findall(text) if token.startswith("#")]


def _too_deep(text: str, offset: int) -> BriefError:
    line = text.count("\n", 0, offset) + 1
    cause = f"expected brackets and dotted keys at most {_MAX_DEPTH} deep; is a bracket left open?"
    return BriefError([Finding((), line, cause)])


def _statements(text: str) -> Iterator[Statement]:
    """Split a text into statements, which have no paths yet. It need not be valid."""
    statement = None
    previous = ""
    depth = 0
    dots = 0
    for match in _TOKEN.finditer(text + "\n"):
        token = match[0]
        if token in "[]{},=\n":
            dots = 0
        elif token[0] not in "#\"'":
            dots += token.count(".")
        if token == "\n" and depth <= 0 and statement:
            yield statement
            statement = None
        if token[0] in "#\n":
            continue

        statement = statement or Statement(match.start(), match.end())
        if previous == "=" and depth == 0:
            statement.value_start = match.start()
        elif token == "=" and depth == 0:
            statement.key_end = match.start()
        elif depth == 1 and previous in "[," and token != "]":
            statement.items.append(match.start())
        statement.end = match.end()
        previous = token
        depth += (token in "[{") - (token in "]}")
        if max(depth, dots) > _MAX_DEPTH:
            raise _too_deep(text, match.start())


def _keys(dotted: str) -> KeyPath:
    """Return the parts of a valid key, which may be dotted or quoted."""
    if _BARE_KEY.fullmatch(dotted.strip()):
        return (dotted.strip(),)
    keys = []
    nested = tomllib.loads(f"{dotted} = 0")
    while nested:
        key, nested = nested.popitem()
        keys.append(key)
    return tuple(keys)


def _name_statements(text: str, statements: list[Statement]) -> None:
    """Give each statement of a valid text its path."""
    table: KeyPath = ()
    last_places: dict[KeyPath, int] = {}  # For each list of tables.
    for statement in statements:
        if not statement.is_header:
            statement.path = table + _keys(text[statement.start : statement.key_end])
            continue
        header = text[statement.start : statement.end]
        keys = _keys(header.strip("[]"))
        table = ()
        for count, key in enumerate(keys, 1):
            table += (key,)
            if count == len(keys) and header.startswith("[["):
                last_places[table] = last_places.get(table, -1) + 1
            if table in last_places:
                table += (last_places[table],)
        statement.path = table


def _syntax_mistake(text: str, message: str) -> Finding:
    lines = text.split("\n")
    place = _PARSER_PLACE.search(message)
    line = int(place[1]) if place and place[1] else text.rstrip().count("\n") + 1
    reason = shorten(_PARSER_PLACE.sub("", message), 100)
    reason = reason.replace("Cannot overwrite a value", "This key is given twice")
    reason = reason.replace("Illegal character '\\n'", "A quote is left open")
    reason = reason.replace("Unclosed array", "Expected a comma or a ] here or on the line before")
    written = lines[line - 1].strip()
    hint = next((f"; {hint}" for sign, hint in _HINTS if re.search(sign, written[:200])), "")
    cause = f"this is not TOML: {reason[0].lower()}{reason[1:]}; got '{shorten(written, 60)}'{hint}"
    return Finding((), line, cause)


class Document:
    """A brief's text, parsed. Raises `BriefError` if it is too long or is not TOML."""

    def __init__(self, text: str) -> None:
        if len(text) > MAX_CHARACTERS:
            cause = f"a brief may have at most {MAX_CHARACTERS:,} characters; got {len(text):,}"
            raise BriefError([Finding((), None, cause)])
        self.text = as_toml(text)
        self.statements = list(_statements(self.text))
        try:
            self.content: dict[str, Any] = tomllib.loads(self.text)
        except tomllib.TOMLDecodeError as error:
            raise BriefError([_syntax_mistake(self.text, str(error))]) from None
        except ValueError:
            cause = "a number has thousands of digits"
            raise BriefError([Finding((), None, cause)]) from None
        _name_statements(self.text, self.statements)

    @cached_property
    def _offsets(self) -> dict[KeyPath, int]:
        offsets: dict[KeyPath, int] = {}
        for statement in self.statements:
            for length in range(1, len(statement.path) + 1):
                offsets.setdefault(statement.path[:length], statement.start)
            if not statement.is_header:
                for place, offset in enumerate(statement.items):
                    offsets[(*statement.path, place)] = offset
        return offsets

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def line_of(self, path: KeyPath) -> int | None:
        """Return the line of a key, or else that of the nearest table or list around it."""
        while path and path not in self._offsets:
            path = path[:-1]
        return bisect_right(self._line_starts, self._offsets[path]) if path else None
