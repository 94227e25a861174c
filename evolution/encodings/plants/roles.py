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
    Pattern,
    Production,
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
    """What can be said of an argument, or of a repeat's count, from its own rule alone."""

    path: Path
    item: Item
    position: int
    slot: Slot | None  # None for a repeat's count.
    compounds: bool
    is_in_polygon: bool
    fed_by: list[Slot]  # Those of the rule's parameters that it uses.
    constants: list[tuple[str, bool]]  # Those that it uses, and whether each compounds in it.


def factors_of(expression: Expression) -> Iterator[Expression]:
    """Yield the names and numbers of which an expression is the product or the quotient."""
    if isinstance(expression, Binary) and expression.operator in "*/":
        for operand in operands(expression):
            yield from factors_of(operand)
    elif isinstance(expression, Name | Number):
        yield expression


@lru_cache(256)
def _arguments_in(rule: Production) -> list[_Argument]:
    """Return the arguments in a rule. A child has most of its parent's, so recent ones are kept."""
    slots = {
        name: (full_name(pattern.name), position)
        for pattern in (*rule.left, rule.head, *rule.right)
        for position, name in enumerate(pattern.parameters)
    }
    is_polygon = draws_polygon(rule.successor)
    arguments = []
    for path, item in items_in(rule.successor):
        for position, expression in enumerate(expressions_of(item)):
            names = names_in(expression)
            slot = None if isinstance(item, Repeat) else (full_name(item.name), position)
            fed_by = [slots[name] for name in names if name in slots]
            compounds = slot is not None and (slot in fed_by or slot[0] in _SCALINGS)
            constants = [
                (name, compounds and Name(name) in factors_of(expression))
                for name in names
                if name not in slots
            ]
            arguments.append(
                _Argument(path, item, position, slot, compounds, is_polygon, fed_by, constants)
            )
    return arguments


def _role_of(argument: _Argument, slot_roles: dict[Slot, Role]) -> Role | None:
    if argument.slot is None:
        return Role.COUNT
    role = slot_roles.get(argument.slot)
    return Role.LEAF if role is not None and argument.is_in_polygon else role


def _slot_roles(arguments: list[_Argument]) -> dict[Slot, Role]:
    """Give parameters the roles of the arguments that they are in, until none is new."""
    slot_roles = dict(_COMMAND_ROLES)
    known = 0
    while len(slot_roles) > known:
        known = len(slot_roles)
        for argument in arguments:
            if (role := _role_of(argument, slot_roles)) is not None:
                for slot in argument.fed_by:
                    slot_roles.setdefault(slot, role)
    return slot_roles


def _names_tested(rule: Production) -> list[str]:
    """Return the constants in a rule's condition and its chance."""
    tests = (each for each in (rule.condition, rule.chance) if each is not None)
    return [name for test in tests for name in names_in(test) if name not in rule.parameters]


@lru_cache(32)
def _traced(rules: tuple[Production, ...]) -> Roles:
    lines = [_arguments_in(rule) for rule in rules]
    slot_roles = _slot_roles([each for line in lines for each in line if each.fed_by])
    uses = []
    found: list[tuple[str, Role, bool]] = []
    for line, arguments in enumerate(lines):
        for argument in arguments:
            role = _role_of(argument, slot_roles)
            if role is None:
                continue
            if not argument.is_in_polygon:
                uses.append(Use(line, *argument[:3], role, argument.compounds))
            for name, compounds in argument.constants:
                found.append((name, role, compounds))
    found += [(name, Role.LIMIT, False) for rule in rules for name in _names_tested(rule)]

    constants: dict[str, Constant] = {}
    for name, role, compounds in found:
        before = constants.get(name, (role, compounds))
        constants[name] = Constant(min(role, before[0]), compounds or before[1])
    return Roles(uses, constants)


def roles_in(system: System) -> Roles:
    """Return the arguments and the constants that have a bearing on what a system draws."""
    # Roles follow from the rules alone, which most mutations leave as they are.
    return _traced((Production(Pattern(""), system.start), *productions(system)))
