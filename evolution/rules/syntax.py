"""The syntax tree of rule text. Trees are equal if they say the same, wherever they stood."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from evolution.geometry.boxes import Box
from evolution.geometry.lattices import LatticeName

Arithmetic = Literal["real", "integer", "ceiling"]
SPECIES = ("enclosure", "space")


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


class Bits(NamedTuple):
    """Boxes, and a 0 or a 1 for each cell that they are cut into."""

    boxes: tuple[Box, ...]
    visible: str


@dataclass(frozen=True, slots=True)
class RuleSet:
    """In a pair, this is the enclosure and `partner` is the space. `bits` replaces all else."""

    start: Successor
    rules: tuple[Rule, ...] = ()
    rewrites: int = 0
    lattice: LatticeName = "cubic"
    arithmetic: Arithmetic = "real"
    partner: "RuleSet | None" = None
    bits: Bits | None = None

    def species(self) -> "tuple[RuleSet, ...]":
        """Itself, or each partner on its own."""
        return (replace(self, partner=None), self.partner) if self.partner else (self,)

    def with_rewrites(self, *counts: int) -> "RuleSet":
        """With one count for all species, or one for each."""
        partner = self.partner and replace(self.partner, rewrites=counts[-1])
        return replace(self, rewrites=counts[0], partner=partner)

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
