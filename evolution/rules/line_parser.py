"""Reading one line of rule text, and saying in plain words what is wrong with it."""

import re
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, get_args

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken, v_args
from lark.exceptions import VisitError
from lark.visitors import Transformer_NonRecursive

from evolution.errors import RuleError, shorten, suggestion
from evolution.garbage import collector_paused
from evolution.geometry.lattices import LATTICES
from evolution.rules.limits import MAX_NESTING, MAX_OPERATORS, MAX_PARAMETERS, MAX_VALUE
from evolution.rules.syntax import (
    Arithmetic,
    Branch,
    Condition,
    Expression,
    Item,
    Negation,
    Number,
    Operation,
    Parameter,
    Place,
    Repeat,
    Rule,
    Successor,
    Symbol,
    negated,
)

KEYWORDS = ("lattice", "arithmetic", "start", "rewrites", "species")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Header(NamedTuple):
    """A line that begins with one of the keywords."""

    keyword: str
    value: Any


class _LineError(Exception):
    def __init__(self, cause: str, column: int | None) -> None:
        self.cause = cause
        self.column = column or 1


@v_args(inline=True)
class _Builder(Transformer_NonRecursive[Token, Header | Rule]):
    """Turns lark's tree of one line into ours, from left to right."""

    def __init__(self, line_number: int) -> None:
        super().__init__(visit_tokens=False)
        self._line_number = line_number
        self._parameters: tuple[str, ...] = ()
        self._operators = 0

    def lattice(self, name: Token) -> Header:
        return _choice("lattice", name, tuple(LATTICES))

    def arithmetic(self, name: Token) -> Header:
        return _choice("arithmetic", name, get_args(Arithmetic))

    def species(self, name: Token) -> Header:
        return Header("species", str(name))

    def rewrites(self, count: Token) -> Header:
        if not float(count).is_integer():
            raise _LineError(f"rewrites must be a whole number; got {shorten(count)}", count.column)
        return Header("rewrites", int(float(count)))

    def start_line(self, items: Successor) -> Header:
        return Header("start", items)

    def rule(self, name: str, condition: Condition | None, successor: Successor) -> Rule:
        return Rule(name, self._parameters, condition, successor)

    def head(self, name: Token, *parameters: Token) -> str:
        _check_count(name, len(parameters))
        for position, parameter in enumerate(parameters):
            if parameter in parameters[:position]:
                cause = f"the parameter '{shorten(parameter)}' is named twice"
                raise _LineError(cause, parameter.column)
        self._parameters = tuple(map(str, parameters))
        return str(name)

    def condition(self, left: Expression, comparison: Token, right: Expression) -> Condition:
        return Condition(left, str(comparison), right)

    def successor(self, *items: Item) -> Successor:
        return items

    def symbol(self, name: Token, *arguments: Expression) -> Symbol:
        _check_count(name, len(arguments))
        return Symbol(str(name), arguments, Place(self._line_number, name.column or 1))

    def branch(self, items: Successor) -> Branch:
        return Branch(items)

    def repeat(self, items: Successor, count: Expression) -> Repeat:
        return Repeat(items, count)

    def expression(self, whole: Expression) -> Expression:
        self._operators = 0
        return whole

    def operation(self, left: Expression, operator: Token, right: Expression) -> Operation:
        self._count(operator)
        return Operation(left, str(operator), right)

    def signed(self, sign: Token, operand: Expression) -> Expression:
        result = negated(operand) if sign == "-" else operand
        if sign == "-" and isinstance(result, Negation):
            self._count(sign)
        return result

    def number(self, digits: Token) -> Number:
        return Number(min(float(digits), MAX_VALUE))

    def parameter(self, name: Token) -> Parameter:
        if name not in self._parameters:
            known = shorten(", ".join(self._parameters), 80) or "none"
            cause = f"'{shorten(name)}' is not a parameter; this line has {known}"
            raise _LineError(cause, name.column)
        return Parameter(str(name))

    def _count(self, operator: Token) -> None:
        self._operators += 1
        if self._operators > MAX_OPERATORS:
            cause = f"an expression may have at most {MAX_OPERATORS} operators"
            raise _LineError(cause, operator.column)


def _choice(keyword: str, name: Token, known: tuple[str, ...]) -> Header:
    if name not in known:
        cause = f"{keyword} must be one of {', '.join(known)}; got '{shorten(name)}'"
        raise _LineError(cause + suggestion(name, known), name.column)
    return Header(keyword, str(name))


def _check_count(name: Token, count: int) -> None:
    if count > MAX_PARAMETERS:
        cause = f"a symbol may have at most {MAX_PARAMETERS} parameters; this has {count}"
        raise _LineError(cause, name.column)


def _check_brackets(line: str) -> None:
    """The grammar would blame the end of the line for a bracket that is never closed."""
    opened: list[re.Match[str]] = []
    for mark in re.finditer(r"[][(){}]", line):
        if mark[0] in _CLOSERS:
            opened.append(mark)
            if len(opened) > MAX_NESTING:
                raise _LineError(f"brackets may nest at most {MAX_NESTING} deep", mark.end())
        elif not opened:
            raise _LineError(f"this '{mark[0]}' closes nothing", mark.end())
        elif mark[0] != _CLOSERS[(last := opened.pop())[0]]:
            cause = (
                f"expected '{_CLOSERS[last[0]]}' to close the '{last[0]}' at column {last.end()}"
            )
            raise _LineError(f"{cause}; got '{mark[0]}'", mark.end())
    if opened:
        last = opened[-1]
        raise _LineError(f"this '{last[0]}' has no '{_CLOSERS[last[0]]}' on its line", last.end())


def check_brackets(line: str, line_number: int) -> None:
    """Raise `RuleError` unless a line's brackets, braces and parentheses nest properly."""
    try:
        _check_brackets(line)
    except _LineError as error:
        raise RuleError(error.cause, line_number, error.column) from None


def _expectation(before: str, accepted: set[str]) -> str:
    """What could have come after the text `before`, given the terminals that the grammar takes."""
    words = before.split()
    if len(words) == 1 and words[0] in KEYWORDS:
        accepted -= {"COLON", "_ARROW"}  # Either may follow a keyword, but neither is needed.
    if accepted == {"LPAR"}:
        return "the repeat's count, as in { F }(4)"
    if accepted == {"NUMBER"}:
        return "a whole number, 0 or more"
    if accepted == {"NAME"}:
        return "a parameter's name" if "(" in before else f"the name of the {words[0]}"
    if accepted == {"$END"}:
        return "the end of the line"
    if "NUMBER" in accepted:
        return "a number or a parameter"
    if "_ARROW" in accepted:
        return "'->' and the rule's successor"
    if "OR_EQUAL" in accepted:
        return "a comparison: >, <, >= or <="
    if "RPAR" in accepted:
        return "an operator, ',' or ')'" if "PLUS" in accepted else "',' or ')'"
    return "a symbol, '[' or '{'" if words else f"a rule, or one of {', '.join(KEYWORDS)}"


def _explain(line: str, error: UnexpectedToken | UnexpectedCharacters) -> _LineError:
    if isinstance(error, UnexpectedCharacters):
        return _LineError(f"{error.char!r} has no meaning here", error.column)
    ended = error.token.type == "$END"
    column = len(line.rstrip()) + 1 if ended else error.column
    cause = f"expected {_expectation(line[: column - 1], set(error.accepts))}; got "
    cause += "the end of the line" if ended else f"'{shorten(error.token)}'"
    first_word = line.split()[0]
    if "->" not in line and first_word not in KEYWORDS:
        cause += suggestion(first_word, KEYWORDS)
    return _LineError(cause, column)


@cache
def _grammar() -> Lark:
    text = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr", start="line")


@collector_paused()
def parse_line(line: str, line_number: int) -> Header | Rule:
    """Parse a line that has no comment and is not blank."""
    try:
        _check_brackets(line)
        return _Builder(line_number).transform(_grammar().parse(line))
    except _LineError as error:
        problem = error
    except (UnexpectedToken, UnexpectedCharacters) as error:
        problem = _explain(line, error)
    except VisitError as error:
        if not isinstance(error.orig_exc, _LineError):
            raise
        problem = error.orig_exc
    raise RuleError(problem.cause, line_number, problem.column)
