"""From the text of a continuous system to a checked `System`."""

import re
from collections.abc import Collection
from functools import lru_cache
from itertools import islice
from typing import Any

from evolution.errors import RuleError, shorten, suggestion
from evolution.garbage import collector_paused
from evolution.numerals import counted
from evolution.randomness import MAX_SEED
from evolution.rules.continuous.commands import ARITIES, COMMANDS, KEYWORDS, full_name, is_command
from evolution.rules.continuous.folding import constant_value
from evolution.rules.continuous.line_parser import LineParser
from evolution.rules.continuous.syntax import Expression, Module, Production, System
from evolution.rules.limits import MAX_NAMES, MAX_RULES
from evolution.rules.parser import Remark, code_lines

_LATTICE_LINE = re.compile(r"\s*+lattice\s*+(?::|=|->)?\s*+continuous\s*+")
_FIRST_WORD = re.compile(r"\s*+(\w*+)")
_COLOUR = re.compile(r"[0-9a-fA-F]{6}")
_MAX_COLOURS = 256
_MAX_REMARKS = 10
_LONGEST_KEPT_LINE = 1_000
_MOST_CONSTANTS_OF_A_KEPT_LINE = 100


def recognises(text: str) -> bool:
    """Whether text has the line `lattice continuous`."""
    return "continuous" in text and any(
        _LATTICE_LINE.fullmatch(code) for _, code in code_lines(text)
    )


def _first_word(code: str) -> str:
    found = _FIRST_WORD.match(code)
    return found[1] if found else ""


def _palette(code: str, number: int) -> tuple[str, ...]:
    colours = code.partition("palette")[2].lstrip(" \t:=").replace(",", " ").split()
    if not 1 <= len(colours) <= _MAX_COLOURS or not all(map(_COLOUR.fullmatch, colours)):
        cause = f"a palette is 1 to {_MAX_COLOURS} colours such as 8a5a2b, with no # before them"
        raise RuleError(cause, number, 1)
    return tuple(colour.lower() for colour in colours)


@lru_cache(1024)
def _kept_rule(code: str, number: int, constants: frozenset[str]) -> Production:
    """Read a line that is a rule. A child has most of its parent's, so recent ones are kept."""
    line = LineParser(code, number, set(constants))
    line.keyword()
    rule = line.production()
    line.end()
    return rule


class _Reader:
    """Gathers a system's lines."""

    def __init__(self) -> None:
        self._headers: dict[str, Any] = {}
        self._rules: list[Production] = []
        self._drawing: list[Production] = []
        self._ignored: list[str] = []
        self._constants: dict[str, Expression] = {}
        self._values: dict[str, float] = {}
        self._names: set[str] = set()  # Of the constants.

    def add(self, code: str, number: int) -> None:
        word = _first_word(code)
        is_small = (
            len(code) <= _LONGEST_KEPT_LINE and len(self._names) <= _MOST_CONSTANTS_OF_A_KEPT_LINE
        )
        if is_small and (word == "draw" or word not in KEYWORDS):
            rule = _kept_rule(code, number, frozenset(self._names))
            self._add_rule(rule, word == "draw", number)
            return
        line = LineParser(code, number, self._names)
        keyword = line.keyword()
        if keyword in self._headers:
            raise RuleError(f"there is already a '{keyword}' line", number, 1)
        if keyword == "palette":
            self._headers[keyword] = _palette(code, number)
            return
        if keyword is None or keyword == "draw":
            self._add_rule(line.production(), keyword == "draw", number)
        elif keyword == "define":
            self._define(line, number)
        elif keyword == "ignore":
            while not line.has_ended:
                self._ignored.append(line.name("a symbol to ignore"))
        else:
            self._headers[keyword] = self._header(keyword, line, number)
        line.end()

    def _add_rule(self, rule: Production, is_for_drawing: bool, number: int) -> None:
        if len(self._rules) + len(self._drawing) == MAX_RULES:
            raise RuleError(f"there may be at most {MAX_RULES:,} rules", number, 1)
        (self._drawing if is_for_drawing else self._rules).append(rule)

    def _value_of(self, expression: Expression, number: int) -> float:
        value = constant_value(expression, self._values)
        if value is None:
            raise RuleError("random may be used only in the start line and in rules", number, 1)
        return value

    def _define(self, line: LineParser, number: int) -> None:
        name = line.name("the constant's name")
        if name in self._names:
            raise RuleError(f"'{shorten(name)}' is defined twice", number, 1)
        if len(self._names) == MAX_NAMES:
            raise RuleError(f"there may be at most {MAX_NAMES:,} constants", number, 1)
        line.separator()
        self._constants[name] = line.expression()
        self._values[name] = self._value_of(self._constants[name], number)
        self._names.add(name)

    def _header(self, keyword: str, line: LineParser, number: int) -> Any:
        if keyword == "lattice":
            if line.name("the name of the lattice") != "continuous":
                raise RuleError("these rules need lattice continuous", number, 1)
            return None
        if keyword == "start":
            return line.successor()
        if keyword in ("angle", "width"):
            return self._value_of(line.expression(), number)
        count = line.whole_number(keyword)
        if keyword == "seed" and count > MAX_SEED:
            raise RuleError(f"the seed may be at most {MAX_SEED}", number, 1)
        return count

    def system(self) -> System:
        if "start" not in self._headers:
            raise RuleError(
                "the rules need a line that says what to grow from, such as: start F", 1, 1
            )
        self._headers.pop("lattice", None)
        return System(
            rules=tuple(self._rules),
            drawing=tuple(self._drawing),
            constants=tuple(self._constants.items()),
            ignored=tuple(dict.fromkeys(self._ignored)),
            **self._headers,
        )


@collector_paused()
def parse(text: str) -> System:
    """Read a system, or raise `RuleError` with the place and cause of a mistake."""
    reader = _Reader()
    # Constants come first, so that any line may use them.
    for number, code in sorted(code_lines(text), key=lambda line: _first_word(line[1]) != "define"):
        reader.add(code, number)
    system = reader.system()
    _check_modules(system)
    return system


def _signature(module: Module) -> tuple[str, int]:
    return full_name(module.name), len(module.arguments)


def _matched(system: System) -> set[tuple[str, int]]:
    """Return the name and count of parameters of each head, and of each symbol in a context."""
    return {
        (full_name(pattern.name), len(pattern.parameters))
        for rule in (*system.rules, *system.drawing)
        for pattern in (*rule.left, rule.head, *rule.right)
    }


def _check_modules(system: System) -> None:
    matched = _matched(system)
    names = {name for name, _ in matched}
    if len(names) > MAX_NAMES:
        raise RuleError(f"there may be at most {MAX_NAMES:,} different symbols", 1, 1)
    for module in system.modules():
        name, count = _signature(module)
        names.add(name)
        if len(names) > MAX_NAMES:
            raise RuleError(f"there may be at most {MAX_NAMES:,} different symbols", *module.place)
        if name in ARITIES and count not in ARITIES[name] and (name, count) not in matched:
            allowed = " or ".join(map(str, ARITIES[name]))
            allowed += " value" if allowed == "1" else " values"
            raise RuleError(f"'{module.name}' takes {allowed}; got {count}", *module.place)


def remarks(system: System, other_commands: Collection[str] = ()) -> list[Remark]:
    """Return a remark for each symbol that can never do anything."""
    matched = _matched(system)
    idle: dict[str, Module] = {}
    for module in system.modules():
        is_obeyed = is_command(module.name) or module.name in other_commands
        if not is_obeyed and _signature(module) not in matched:
            idle.setdefault(module.name, module)
    return [
        Remark(module.place, _why_idle(module, matched))
        for module in islice(idle.values(), _MAX_REMARKS)
    ]


def _why_idle(module: Module, matched: set[tuple[str, int]]) -> str:
    cause = f"'{shorten(module.name)}' draws nothing"
    if counts := sorted(count for name, count in matched if name == module.name):
        in_rules = " or ".join(map(str, counts))
        given = counted(len(module.arguments), "parameter")
        return f"{cause}: it has {given} here and {in_rules} in its rules"
    cause += ": it is not a command and has no rule"
    if all(map(is_command, module.name)):
        return f"{cause} (did you mean '{' '.join(shorten(module.name))}'?)"
    return cause + suggestion(module.name, COMMANDS)
