"""Mutating a system's numbers. `size` scales every step, and is 1 for an ordinary one."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from math import exp
from random import Random

from evolution.encodings.plants.roles import Role, Use, roles_in
from evolution.encodings.plants.successors import (
    expressions_of,
    spliced,
    successors,
    with_successor,
)
from evolution.rules.continuous.syntax import (
    Binary,
    Call,
    Expression,
    Number,
    Repeat,
    System,
    Unary,
)
from evolution.rules.limits import MAX_VALUE

# An ordinary step, as the logarithm of its factor.
_STEPS = {
    Role.COUNT: 0.25,
    Role.ANGLE: 0.3,
    Role.BEND: 0.6,
    Role.LENGTH: 0.22,
    Role.WIDTH: 0.25,
    Role.LEAF: 0.22,
    Role.LIMIT: 0.15,
}
_COMPOUND_STEP = 0.04
_MOST_DEGREES = 14  # The ordinary step of a wide angle.
_NEARLY_ONE = 0.99
_LITERAL_WEIGHT = 0.2  # A number that its author has named is more likely to matter.


def rounded(value: float) -> float:
    """Return a value with few enough digits to be read."""
    return float(f"{min(value, MAX_VALUE):.3g}")


def step(size: float, random: Random) -> float:
    """Return a step either way of about `size`, and never one too small to see."""
    return random.choice((-1, 1)) * size * random.uniform(0.4, 1.4)


def stepped(value: float, role: Role, compounds: bool, size: float, random: Random) -> float:
    """Return a value that is not negative, changed as suits its role.

    A ratio that shrinks each level of branching goes on shrinking it, so that growth still ends.
    """
    change = step(size, random)
    if compounds:
        changed = value * exp(_COMPOUND_STEP * change)
        return rounded(min(changed, _NEARLY_ONE) if value < 1 else changed)
    if role == Role.COUNT and value == int(value):
        whole = max(round(value * _STEPS[role] * abs(change)), 1)
        return max(value + whole if change > 0 else value - whole, 1)
    if role == Role.ANGLE and value * _STEPS[role] > _MOST_DEGREES:
        return rounded(abs(value + _MOST_DEGREES * change))
    return rounded(value * exp(_STEPS[role] * change))


def _is_free(expression: Expression) -> bool:
    """Whether it has a number that is worth changing. Half turns and whole turns are not."""
    if isinstance(expression, Number):
        return expression.value % 180 != 0
    if isinstance(expression, Unary):
        return _is_free(expression.operand)
    if isinstance(expression, Binary) and expression.operator in "*/":
        return _is_free(expression.left) or _is_free(expression.right)
    return isinstance(expression, Call) and expression.function == "random"


def _changed(
    expression: Expression, role: Role, compounds: bool, size: float, random: Random
) -> Expression:
    """Return an expression that `_is_free` with one of its numbers stepped."""

    def change(inner: Expression) -> Expression:
        return _changed(inner, role, compounds, size, random) if _is_free(inner) else inner

    if isinstance(expression, Number):
        sign = -1 if expression.value < 0 else 1
        return Number(sign * stepped(abs(expression.value), role, compounds, size, random))
    if isinstance(expression, Unary):
        return replace(expression, operand=change(expression.operand))
    if isinstance(expression, Call):
        return replace(expression, arguments=tuple(map(change, expression.arguments)))
    assert isinstance(expression, Binary)
    if _is_free(expression.right):
        return replace(expression, right=change(expression.right))
    return replace(expression, left=change(expression.left))


def _with_use_changed(system: System, use: Use, size: float, random: Random) -> System:
    expressions = list(expressions_of(use.item))
    expressions[use.position] = _changed(use.expression, use.role, use.compounds, size, random)
    if isinstance(use.item, Repeat):
        item = replace(use.item, count=expressions[0])
        successor = spliced(successors(system)[use.line], use.path, 1, (item,))
    else:
        module = replace(use.item, arguments=tuple(expressions))
        successor = spliced(successors(system)[use.line], use.path, 1, (module,))
    return with_successor(system, use.line, successor)


def mutate_number(system: System, wanted: Collection[Role], size: float, random: Random) -> System:
    """Change one constant or one written number that has a wanted role, if there is any."""
    roles = roles_in(system)
    values = dict(system.constants)
    names = [
        name
        for name, constant in roles.constants.items()
        if constant.role in wanted and _is_free(values[name])
    ]
    uses = [use for use in roles.uses if use.role in wanted and _is_free(use.expression)]
    if not names and not uses:
        return system
    candidates: list[str | Use] = [*names, *uses]
    [chosen] = random.choices(candidates, [1.0] * len(names) + [_LITERAL_WEIGHT] * len(uses))
    if isinstance(chosen, Use):
        return _with_use_changed(system, chosen, size, random)
    values[chosen] = _changed(values[chosen], *roles.constants[chosen], size, random)
    return replace(system, constants=tuple(values.items()))


def step_constants(
    system: System, chances: Mapping[Role, float], size: float, random: Random
) -> dict[str, float]:
    """Return new values for some plain constants. Each changes with the chance for its role."""
    roles = roles_in(system).constants
    values = {}
    for name, value in system.constants:
        is_free = name in roles and isinstance(value, Number) and _is_free(value)
        if is_free and random.random() < chances[roles[name].role]:
            changed = _changed(value, *roles[name], size, random)
            if isinstance(changed, Number) and changed != value:
                values[name] = changed.value
    return values
