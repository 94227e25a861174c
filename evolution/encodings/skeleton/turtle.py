"""Rewriting a skeleton's rules, and the turtle that draws its struts.

Points are in percent of the site along x, y and z, with Z up.
docs/structures.md lists the commands.
"""

import math
import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from evolution.errors import RuleError, shorten, suggestion
from evolution.rules.limits import MAX_VALUE
from evolution.rules.syntax import (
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

Point = tuple[float, float, float]

MAX_STEPS = 20_000  # Symbols, brackets, repeats and rules tried, over all rewrites.
MAX_REWRITES = 12
MAX_ROUNDS = 200
MAX_WIDTH = 12
MAX_BLUR = 4

# Each command's count of arguments.
COMMANDS = {
    "from": 3,
    "to": 3,
    "toward": 4,
    "width": 1,
    "rounds": 1,
    "blur": 1,
    "tension": 1,
    "prune": 1,
    "cells": 1,
}

_OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda left, right: left / right if right else 0.0,
    ">": operator.gt,
    "<": operator.lt,
    ">=": operator.ge,
    "<=": operator.le,
}


class Strut(NamedTuple):
    start: Point
    end: Point
    width: float  # In cells.


@dataclass
class Skeleton:
    """What the turtle has drawn, and how the rules ask for it to be adapted."""

    struts: list[Strut] = field(default_factory=list)
    rounds: int = 40
    blur: float = 1  # How far strain is spread, in cells.
    tension: float = 0.5  # From 0 to 1: how much thick members are favoured over thin ones.
    prune: float = 0.1  # Up to 1: how readily an idle member is cut through.
    cells: int = 0  # How many it adapts to. With 0, as many as its brief calls for.
    commands: int = 0


def clamp(value: float, least: float, most: float) -> float:
    return min(max(value, least), most)


def _value(expression: Expression, parameters: Mapping[str, float]) -> float:
    if isinstance(expression, Number):
        return expression.value
    if isinstance(expression, Parameter):
        return parameters[expression.name]
    if isinstance(expression, Negation):
        return -_value(expression.operand, parameters)
    left = _value(expression.left, parameters)
    right = _value(expression.right, parameters)
    return clamp(_OPERATIONS[expression.operator](left, right), -MAX_VALUE, MAX_VALUE)


def _holds(rule: Rule, parameters: Mapping[str, float]) -> bool:
    if rule.condition is None:
        return True
    left = _value(rule.condition.left, parameters)
    right = _value(rule.condition.right, parameters)
    return bool(_OPERATIONS[rule.condition.comparison](left, right))


def _check_symbols(rule_set: RuleSet) -> None:
    """Raise `RuleError` at the first symbol that is no command and heads no rule."""
    known = {*COMMANDS.items(), *((rule.name, len(rule.parameters)) for rule in rule_set.rules)}
    names = dict(sorted(known))
    for symbol in rule_set.symbols():
        name = shorten(symbol.name)
        given = len(symbol.arguments)
        if (symbol.name, given) in known:
            continue
        if symbol.name in names:
            cause = f"'{name}' takes {names[symbol.name]} number(s); got {given}"
        else:
            commands = ", ".join(COMMANDS)
            cause = f"'{name}' has no rule, and a skeleton's commands are {commands}"
            cause += suggestion(symbol.name, names)
        raise RuleError(cause, *symbol.place)


class _Turtle:
    def __init__(self, rule_set: RuleSet) -> None:
        self.skeleton = Skeleton()
        self._point: Point = (50, 50, 0)
        self._width = 1.0
        self._steps = 0
        self._rules: dict[tuple[str, int], list[Rule]] = {}
        for rule in rule_set.rules:
            self._rules.setdefault((rule.name, len(rule.parameters)), []).append(rule)

    def _count_step(self) -> None:
        self._steps += 1
        if self._steps > MAX_STEPS:
            raise RuleError(f"a skeleton may take at most {MAX_STEPS:,} steps to draw", 1, 1)

    def walk(self, items: Successor, parameters: Mapping[str, float], rewrites: int) -> None:
        """Draw items as they stand after so many more rewrites."""
        for item in items:
            self._count_step()
            if isinstance(item, Branch):
                saved = self._point, self._width
                self.walk(item.items, parameters, rewrites)
                self._point, self._width = saved
            elif isinstance(item, Repeat):
                for _ in range(math.trunc(_value(item.count, parameters))):
                    self._count_step()
                    self.walk(item.items, parameters, rewrites)
            else:
                self._rewrite(item, [_value(each, parameters) for each in item.arguments], rewrites)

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
            self.walk(rule.successor, parameters, rewrites - 1)
        elif COMMANDS.get(symbol.name) == len(values):
            self._obey(symbol.name, values)
        elif len(values) == COMMANDS["to"]:
            self._obey("to", values)

    def _obey(self, command: str, values: list[float]) -> None:
        skeleton = self.skeleton
        skeleton.commands += 1
        if command == "from":
            self._point = self._toward(*values, 1)
        elif command in ("to", "toward"):
            end = self._toward(*values) if command == "toward" else self._toward(*values, 1)
            skeleton.struts.append(Strut(self._point, end, self._width))
            self._point = end
        elif command == "width":
            self._width = clamp(values[0], 1, MAX_WIDTH)
        elif command == "rounds":
            skeleton.rounds = int(clamp(values[0], 0, MAX_ROUNDS))
        elif command == "blur":
            skeleton.blur = clamp(values[0], 0.05, MAX_BLUR)
        elif command == "tension":
            skeleton.tension = clamp(values[0], 0, 1)
        elif command == "prune":
            skeleton.prune = clamp(values[0], 0.001, 1)
        else:
            skeleton.cells = max(int(values[0]), 0)

    def _toward(self, *target_and_share: float) -> Point:
        """Return the point that lies a share of the way to a target, kept within the site."""
        *target, share = target_and_share
        x, y, z = (
            clamp(own * (1 - share) + far * share, 0, 100)
            for own, far in zip(self._point, target, strict=True)
        )
        return x, y, z


def draw(rule_set: RuleSet) -> Skeleton:
    """Return what a skeleton's rules draw, or raise `RuleError` if they are wrong or explode."""
    _check_symbols(rule_set)
    if rule_set.rewrites > MAX_REWRITES:
        cause = f"a skeleton has at most {MAX_REWRITES} rewrites; got {rule_set.rewrites:,}"
        raise RuleError(cause, 1, 1)
    turtle = _Turtle(rule_set)
    turtle.walk(rule_set.start, {}, rule_set.rewrites)
    return turtle.skeleton
