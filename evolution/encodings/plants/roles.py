"""What each number in a system is for, found by following it to the command that uses it."""

from collections.abc import Iterator
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from evolution.encodings.plants.successors import (
    Path,
    draws_polygon,
    expressions_of,
    items_in,
    names_in,
    operands,
    productions,
)
from evolution.rules.continuous.commands import full_name
from evolution.rules.continuous.syntax import (
    Binary,
    Expression,
    Item,
    Name,
    Number,
    Repeat,
    System,
)


class Role(IntEnum):
    """A number with several uses has the first of these."""

    COUNT = 0  # Of a repeat.
    ANGLE = 1
    BEND = 2  # The strength of a tropism.
    LENGTH = 3
    WIDTH = 4
    LEAF = 5  # Any number that shapes a polygon.
    LIMIT = 6  # In a condition or a chance.


_TURNS = ("left", "right", "up", "down", "clockwise", "counterclockwise", "wiggle")
_STEPS = ("forward", "backward", "stroke", "skip", "glide", "set_step", "scale_step")

Slot = tuple[str, int]  # A symbol, and the position of one of its arguments.

_COMMAND_ROLES: dict[Slot, Role] = {
    **{(name, 0): Role.ANGLE for name in (*_TURNS, "set_angle", "scale_angle", "add_angle")},
    **{(name, 0): Role.LENGTH for name in _STEPS},
    **{(name, 0): Role.WIDTH for name in ("set_width", "scale_width")},
    **{(name, 3): Role.BEND for name in ("tropism", "bend")},
}
_SCALINGS = ("scale_step", "scale_width", "scale_angle")


class Use(NamedTuple):
    """One argument of a module, or the count of a repeat."""

    line: int  # As in `successors`.
    path: Path
    item: Item
    position: int
    role: Role
    compounds: bool  # Whether its factors apply again at each level of branching.

    @property
    def expression(self) -> Expression:
        return expressions_of(self.item)[self.position]


class Constant(NamedTuple):
    role: Role
    compounds: bool


class Roles(NamedTuple):
    uses: list[Use]  # Those outside polygons, whose own numbers must agree for them to close.
    constants: dict[str, Constant]


class _Argument(NamedTuple):
    line: int
    path: Path
    item: Item
    position: int
    names: list[str]


def factors_of(expression: Expression) -> Iterator[Expression]:
    """Yield the names and numbers of which an expression is the product or the quotient."""
    if isinstance(expression, Binary) and expression.operator in "*/":
        for operand in operands(expression):
            yield from factors_of(operand)
    elif isinstance(expression, Name | Number):
        yield expression


class _Tracer:
    def __init__(self, system: System) -> None:
        self._rules = productions(system)
        lines = [system.start, *(rule.successor for rule in self._rules)]
        self._is_polygon = [draws_polygon(successor) for successor in lines]
        self._arguments = [
            _Argument(line, path, item, position, names_in(expression))
            for line, successor in enumerate(lines)
            for path, item in items_in(successor)
            for position, expression in enumerate(expressions_of(item))
        ]
        self._slots_by_line: list[dict[str, Slot]] = [{}]
        for rule in self._rules:
            self._slots_by_line.append(
                {
                    name: (full_name(pattern.name), position)
                    for pattern in (*rule.left, rule.head, *rule.right)
                    for position, name in enumerate(pattern.parameters)
                }
            )
        self._slot_roles = dict(_COMMAND_ROLES)
        while self._spread():
            pass

    def _role_of(self, argument: _Argument) -> Role | None:
        if isinstance(argument.item, Repeat):
            return Role.COUNT
        role = self._slot_roles.get((full_name(argument.item.name), argument.position))
        return Role.LEAF if role is not None and self._is_polygon[argument.line] else role

    def _spread(self) -> bool:
        """Give parameters the roles of the arguments that they are in. Say whether any was new."""
        known = len(self._slot_roles)
        for argument in self._arguments:
            slots = self._slots_by_line[argument.line]
            if argument.names and (role := self._role_of(argument)) is not None:
                for name in argument.names:
                    if name in slots:
                        self._slot_roles.setdefault(slots[name], role)
        return len(self._slot_roles) > known

    def _compounds(self, argument: _Argument) -> bool:
        if isinstance(argument.item, Repeat):
            return False
        symbol = full_name(argument.item.name)
        slots = self._slots_by_line[argument.line]
        is_fed_back = any(slots.get(name) == (symbol, argument.position) for name in argument.names)
        return is_fed_back or symbol in _SCALINGS

    def roles(self) -> Roles:
        uses = []
        found: dict[str, list[Constant]] = {}
        for argument in self._arguments:
            role = self._role_of(argument)
            if role is None:
                continue
            use = Use(*argument[:4], role, self._compounds(argument))
            if not self._is_polygon[argument.line]:
                uses.append(use)
            for name in argument.names:
                if name not in self._slots_by_line[argument.line]:
                    compounds = use.compounds and Name(name) in factors_of(use.expression)
                    found.setdefault(name, []).append(Constant(role, compounds))
        for rule in self._rules:
            tests = (each for each in (rule.condition, rule.chance) if each is not None)
            for name in (name for test in tests for name in names_in(test)):
                if name not in rule.parameters:
                    found.setdefault(name, []).append(Constant(Role.LIMIT, False))
        constants = {
            name: Constant(min(each.role for each in own), any(each.compounds for each in own))
            for name, own in found.items()
        }
        return Roles(uses, constants)


@lru_cache(16)
def _traced(system: System) -> Roles:
    return _Tracer(system).roles()


def roles_in(system: System) -> Roles:
    """Return the arguments and the constants that have a bearing on what a system draws."""
    # Roles follow from the rules alone, which most mutations leave as they are.
    return _traced(System(system.start, system.rules, system.drawing))
