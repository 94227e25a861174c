"""The syntax tree of a continuous system. Trees are equal if they say the same."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from evolution.rules.syntax import NOWHERE, Place

OPEN, CLOSE = "[", "]"  # Modules like any other, since they need only pair up in the grown word.


@dataclass(frozen=True, slots=True)
class Number:
    value: float


@dataclass(frozen=True, slots=True)
class Name:
    """A parameter of the rule or, if it has none of that name, a constant."""

    name: str


@dataclass(frozen=True, slots=True)
class Unary:
    operator: str  # - or !
    operand: "Expression"


@dataclass(frozen=True, slots=True)
class Binary:
    left: "Expression"
    operator: str
    right: "Expression"


@dataclass(frozen=True, slots=True)
class Call:
    function: str
    arguments: tuple["Expression", ...]


Expression = Number | Name | Unary | Binary | Call


@dataclass(frozen=True, slots=True)
class Module:
    """A symbol with its arguments, or a bracket."""

    name: str
    arguments: tuple[Expression, ...] = ()
    place: Place = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class Repeat:
    items: "Successor"
    count: Expression


Item = Module | Repeat
Successor = tuple[Item, ...]


@dataclass(frozen=True, slots=True)
class Pattern:
    """A symbol with names for its parameters, or in a right context a bracket."""

    name: str
    parameters: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Production:
    head: Pattern
    successor: Successor
    condition: Expression | None = None
    left: tuple[Pattern, ...] = ()
    right: tuple[Pattern, ...] = ()
    chance: Expression | None = None

    def __hash__(self) -> int:
        """Hash only its outline, since breeding looks up the same long rules again and again."""
        return hash((self.head.name, len(self.successor)))

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names that it binds, from left to right."""
        patterns = (*self.left, self.head, *self.right)
        return tuple(name for pattern in patterns for name in pattern.parameters)


@dataclass(frozen=True, slots=True)
class System:
    start: Successor
    rules: tuple[Production, ...] = ()
    drawing: tuple[Production, ...] = ()  # Applied once, after the last rewrite.
    rewrites: int = 0
    angle: float = 90
    width: float = 0.1
    seed: int = 0
    palette: tuple[str, ...] = ()  # Each is six hexadecimal digits.
    constants: tuple[tuple[str, Expression], ...] = ()
    ignored: tuple[str, ...] = ()

    def modules(self) -> Iterator[Module]:
        """Yield every module of the start line and of each successor."""
        yield from modules_in(self.start)
        for rule in (*self.rules, *self.drawing):
            yield from modules_in(rule.successor)


def modules_in(items: Successor) -> Iterator[Module]:
    for item in items:
        if isinstance(item, Repeat):
            yield from modules_in(item.items)
        else:
            yield item
