"""From rule text to a checked `RuleSet`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from evolution.errors import RuleError, shorten, suggestion
from evolution.numerals import counted
from evolution.rules.commands import ALIASES, COMMANDS, full_name, is_command
from evolution.rules.limits import MAX_CHARACTERS, MAX_NAMES, MAX_RULES
from evolution.rules.line_parser import Header, parse_line
from evolution.rules.syntax import Place, Rule, RuleSet, Symbol

# What word processors make of the characters that people type.
_TYPOGRAPHY = str.maketrans(
    {
        "−": "-",
        "–": "-",
        "—": "-",
        "≥": ">=",
        "≤": "<=",
        "×": "*",
        "\ufeff": " ",
        "\u200b": " ",
        "\x1a": " ",
    }
)
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")  # Databases cannot store these, even in a comment.
_MAX_REMARKS = 10


class Remark(NamedTuple):
    """Something legal that is probably a slip."""

    place: Place
    cause: str

    def __str__(self) -> str:
        return f"line {self.place.line}, column {self.place.column}: {self.cause}"


@dataclass
class Section:
    """The lines of one rule set, gathered as they are read."""

    line: int = 1
    headers: dict[str, Any] = field(default_factory=dict)
    rules: list[Rule] = field(default_factory=list)

    def add(self, parsed: Header | Rule, number: int) -> None:
        if isinstance(parsed, Header):
            if parsed.keyword == "species":
                raise RuleError("expected one rule set; 'species' begins another", number, 1)
            if parsed.keyword in self.headers:
                raise RuleError(f"there is already a '{parsed.keyword}' line", number, 1)
            self.headers[parsed.keyword] = parsed.value
        elif len(self.rules) == MAX_RULES:
            raise RuleError(f"there may be at most {MAX_RULES:,} rules", number, 1)
        else:
            self.rules.append(parsed)

    def rule_set(self, whose: str, inherited: dict[str, Any]) -> RuleSet:
        headers = inherited | self.headers
        if "start" not in headers:
            cause = f"{whose} need a line that says what to grow from, such as: start F"
            raise RuleError(cause, self.line, 1)
        rule_set = RuleSet(rules=tuple(self.rules), **headers)
        _check_symbols(rule_set)
        return rule_set


def code_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that say something, with their numbers and without their comments."""
    if len(text) > MAX_CHARACTERS:
        cause = f"rules may have at most {MAX_CHARACTERS:,} characters; these have {len(text):,}"
        raise RuleError(cause, 1, 1)
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text.translate(_TYPOGRAPHY)), start=1):
        if stray := _NOT_TEXT.search(line):
            raise RuleError(f"{stray[0]!r} is not text", number, stray.end())
        code = line.partition("#")[0]
        if code.strip():
            yield number, code


def parse(text: str) -> RuleSet:
    """Read one rule set, or raise `RuleError` with the place and cause of the first mistake."""
    section = Section()
    for number, code in code_lines(text):
        section.add(parse_line(code, number), number)
    return section.rule_set("the rules", {})


def _heads(rule_set: RuleSet) -> dict[str, set[int]]:
    """For each name that heads a rule, its numbers of parameters."""
    heads: dict[str, set[int]] = {}
    for rule in rule_set.rules:
        heads.setdefault(full_name(rule.name), set()).add(len(rule.parameters))
    return heads


def _has_rule(symbol: Symbol, heads: dict[str, set[int]]) -> bool:
    return len(symbol.arguments) in heads.get(full_name(symbol.name), ())


def _check_symbols(rule_set: RuleSet) -> None:
    heads = _heads(rule_set)
    names = set(heads)
    for symbol in rule_set.symbols():
        names.add(full_name(symbol.name))
        if len(names) > MAX_NAMES:
            raise RuleError(f"there may be at most {MAX_NAMES:,} different symbols", *symbol.place)
        if len(symbol.arguments) > 1 and is_command(symbol.name) and not _has_rule(symbol, heads):
            cause = f"'{symbol.name}' takes one count; got {len(symbol.arguments)}"
            raise RuleError(f"{cause} (decimals are written with a point)", *symbol.place)


def remarks(rule_set: RuleSet) -> list[Remark]:
    """Symbols that can never draw anything, once for each."""
    heads = _heads(rule_set)
    idle: dict[str, Symbol] = {}
    for symbol in rule_set.symbols():
        if not is_command(symbol.name) and not _has_rule(symbol, heads):
            idle.setdefault(symbol.name, symbol)
    return [
        Remark(symbol.place, _why_idle(symbol, heads))
        for symbol in islice(idle.values(), _MAX_REMARKS)
    ]


def _why_idle(symbol: Symbol, heads: dict[str, set[int]]) -> str:
    name = shorten(symbol.name)
    if symbol.name in heads:
        counts = " or ".join(map(str, sorted(heads[symbol.name])))
        given = counted(len(symbol.arguments), "parameter")
        return f"'{name}' draws nothing: it has {given} here and {counts} in its rules"
    cause = f"'{name}' draws nothing: it is not a command and has no rule"
    if all(letter in ALIASES or letter in heads for letter in symbol.name):
        return f"{cause} (did you mean '{' '.join(name)}'?)"
    return cause + suggestion(symbol.name, COMMANDS)
