"""Rewriting small rule sets in plain Python, for genomes that have commands of their own."""

import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import ClassVar

from evolution.errors import RuleError, shorten, suggestion
from evolution.numerals import counted
from evolution.rules.limits import MAX_VALUE
from evolution.rules.syntax import (
    Arithmetic,
    Branch,
    Expression,
    Negation,
    Number,
    Parameter,
    Repeat,
    Rule,
    RuleSet,
    Successor,
    Symbol,
)

MAX_STEPS = 20_000  # Symbols, brackets, repeats and rules tried, over all rewrites.

OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda left, right: left / right if right else 0.0,
    ">": operator.gt,
    "<": operator.lt,
    ">=": operator.ge,
    "<=": operator.le,
}


def clamp(value: float, least: float, most: float) -> float:
    return min(max(value, least), most)


def value_of(
    expression: Expression, parameters: Mapping[str, float], arithmetic: Arithmetic = "real"
) -> float:
    """Return an expression's value, as the turtle works it out."""
    if isinstance(expression, Number):
        return expression.value
    if isinstance(expression, Parameter):
        return parameters[expression.name]
    if isinstance(expression, Negation):
        return -value_of(expression.operand, parameters, arithmetic)
    left = value_of(expression.left, parameters, arithmetic)
    right = value_of(expression.right, parameters, arithmetic)
    result = clamp(OPERATIONS[expression.operator](left, right), -MAX_VALUE, MAX_VALUE)
    if expression.operator != "/" or arithmetic == "real":
        return result
    return math.trunc(result) if arithmetic == "integer" else math.ceil(result)


def _holds(rule: Rule, parameters: Mapping[str, float]) -> bool:
    if rule.condition is None:
        return True
    left = value_of(rule.condition.left, parameters)
    right = value_of(rule.condition.right, parameters)
    return bool(OPERATIONS[rule.condition.comparison](left, right))


class Rewriter(ABC):
    """Rewrites a rule set depth first, and obeys each command that is left."""

    commands: ClassVar[Mapping[str, int]]  # Each one's count of arguments.
    subject: ClassVar[str]  # What messages call such rules.
    most_rewrites: ClassVar[int]

    def __init__(self, rule_set: RuleSet) -> None:
        self._rule_set = rule_set
        self._steps = 0
        self._rules: dict[tuple[str, int], list[Rule]] = {}
        for rule in rule_set.rules:
            self._rules.setdefault((rule.name, len(rule.parameters)), []).append(rule)

    @abstractmethod
    def obey(self, command: str, values: list[float]) -> None:
        """Carry out a command."""

    def branch(self) -> AbstractContextManager[None]:
        """Return what surrounds the commands between two square brackets."""
        return nullcontext()

    def leave(self, values: list[float]) -> None:  # noqa: B027 (by default it draws nothing)
        """Deal with a symbol that is left after the last rewrite, and is no command."""

    def run(self) -> None:
        """Obey the rules, or raise `RuleError` if they are wrong or explode."""
        self._check_symbols()
        rewrites = self._rule_set.rewrites
        if rewrites > self.most_rewrites:
            cause = f"{self.subject} has at most {self.most_rewrites} rewrites; got {rewrites:,}"
            raise RuleError(cause, 1, 1)
        self._walk(self._rule_set.start, {}, rewrites)

    def _check_symbols(self) -> None:
        known = {*self.commands.items(), *self._rules}
        counts = dict(sorted(known))
        for symbol in self._rule_set.symbols():
            name = shorten(symbol.name)
            given = len(symbol.arguments)
            if (symbol.name, given) in known:
                continue
            if symbol.name in counts:
                cause = f"'{name}' takes {counted(counts[symbol.name], 'number')}; got {given}"
            else:
                commands = ", ".join(self.commands)
                cause = f"'{name}' has no rule, and the commands of {self.subject} are {commands}"
                cause += suggestion(symbol.name, counts)
            raise RuleError(cause, *symbol.place)

    def _count_step(self) -> None:
        self._steps += 1
        if self._steps > MAX_STEPS:
            raise RuleError(f"{self.subject} may take at most {MAX_STEPS:,} steps to draw", 1, 1)

    def _walk(self, items: Successor, parameters: Mapping[str, float], rewrites: int) -> None:
        """Obey items as they stand after so many more rewrites."""
        for item in items:
            self._count_step()
            if isinstance(item, Branch):
                with self.branch():
                    self._walk(item.items, parameters, rewrites)
            elif isinstance(item, Repeat):
                for _ in range(math.trunc(value_of(item.count, parameters))):
                    self._count_step()
                    self._walk(item.items, parameters, rewrites)
            else:
                self._rewrite(
                    item, [value_of(each, parameters) for each in item.arguments], rewrites
                )

    def _matches(self, name: str, values: list[float]) -> Iterator[tuple[Rule, dict[str, float]]]:
        for rule in self._rules.get((name, len(values)), ()):
            self._count_step()
            parameters = dict(zip(rule.parameters, values, strict=True))
            if _holds(rule, parameters):
                yield rule, parameters

    def _rewrite(self, symbol: Symbol, values: list[float], rewrites: int) -> None:
        match = next(self._matches(symbol.name, values), None) if rewrites else None
        if match:
            rule, parameters = match
            self._walk(rule.successor, parameters, rewrites - 1)
        elif self.commands.get(symbol.name) == len(values):
            self.obey(symbol.name, values)
        else:
            self.leave(values)
