"""The syntax tree of rule text. Trees are equal if they say the same, wherever they stood."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from evolution.geometry.lattices import LatticeName

Arithmetic = Literal["real", "integer", "ceiling"]


class Place(NamedTuple):
    line: int
    column: int


NOWHERE = Place(0, 0)


@dataclass(frozen=True, slots=True)
class Number:
    value: float


@dataclass(frozen=True, slots=True)
class Parameter:
    name: str


@dataclass(frozen=True, slots=True)
class Negation:
    """The minus sign before anything but a number, which carries its own."""

    operand: "Expression"


@dataclass(frozen=True, slots=True)
class Operation:
    left: "Expression"
    operator: str
    right: "Expression"


Expression = Number | Parameter | Negation | Operation


def negated(operand: Expression) -> Expression:
    return Number(-operand.value) if isinstance(operand, Number) else Negation(operand)


@dataclass(frozen=True, slots=True)
class Symbol:
    name: str
    arguments: tuple[Expression, ...] = ()
    place: Place = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class Branch:
    items: "Successor"


@dataclass(frozen=True, slots=True)
class Repeat:
    items: "Successor"
    count: Expression


Item = Symbol | Branch | Repeat
Successor = tuple[Item, ...]


@dataclass(frozen=True, slots=True)
class Condition:
    left: Expression
    comparison: str
    right: Expression


@dataclass(frozen=True, slots=True)
class Rule:
    name: str
    parameters: tuple[str, ...]
    condition: Condition | None
    successor: Successor


@dataclass(frozen=True, slots=True)
class RuleSet:
    """One L-system: a start line and rules, with how they are to be grown."""

    start: Successor
    rules: tuple[Rule, ...] = ()
    rewrites: int = 0
    lattice: LatticeName = "cubic"
    arithmetic: Arithmetic = "real"

    def items(self) -> Iterator[Item]:
        """Every item of the start and of each successor, at any depth."""
        yield from _walk(self.start)
        for rule in self.rules:
            yield from _walk(rule.successor)

    def symbols(self) -> Iterator[Symbol]:
        return (item for item in self.items() if isinstance(item, Symbol))


def _walk(items: Successor) -> Iterator[Item]:
    for item in items:
        yield item
        if not isinstance(item, Symbol):
            yield from _walk(item.items)
