"""The rule language done the slow and obvious way, to check the kernels against.

It rewrites whole strings, turns real vectors, and shares nothing with them but the syntax tree.
"""

import math
import operator
from dataclasses import dataclass

from evolution.rules.syntax import Branch, Negation, Number, Parameter, Symbol

SAME = {"f": "forward", "F": "forward", "b": "backward", "L": "left", "R": "right"}
SAME |= {"/": "clockwise", "\\": "counterclockwise"}
SAME |= {"<": "left", ">": "right", "^": "up", "v": "down"}
SPINS = {
    "clockwise": (0, 1),
    "counterclockwise": (0, -1),
    "left": (1, 1),
    "right": (1, -1),
    "up": (2, 1),
    "down": (2, -1),
}
SPINS |= {f"POS{number}": spin for number, spin in enumerate(list(SPINS.values()), start=1)}
FLAT_TURNS = {"left": 1, "right": -1, "POS1": 1, "POS2": -1, "POS3": 2, "POS4": -2}
COMPASS = {
    "square": [(0, 1, 0), (-1, 0, 0), (0, -1, 0), (1, 0, 0)],
    "hex": [(1, 0, 0), (0, 1, 0), (-1, 1, 0), (-1, 0, 0), (0, -1, 0), (1, -1, 0)],
}
FILLS = {"forward": 0, "backward": 0, "F1": 1, "F2": 2, "skip": None}
COMPARE = {">": operator.gt, "<": operator.lt, ">=": operator.ge, "<=": operator.le}
PATIENCE = 60_000


class TooLongError(Exception):
    """More work than is worth doing slowly."""


@dataclass
class Letter:
    name: str
    values: tuple
    placed_by: int


@dataclass
class Block:
    letters: list
    times: int | None  # None for a branch.


def value(expression, named, arithmetic):
    if isinstance(expression, Number):
        return expression.value
    if isinstance(expression, Parameter):
        return named[expression.name]
    if isinstance(expression, Negation):
        return -value(expression.operand, named, arithmetic)
    left, right = (value(side, named, arithmetic) for side in (expression.left, expression.right))
    if expression.operator != "/":
        result = {"+": left + right, "-": left - right, "*": left * right}[expression.operator]
    else:
        result = left / right if right else 0
        if arithmetic != "real" and math.isfinite(result):
            result = math.trunc(result) if arithmetic == "integer" else math.ceil(result)
    return max(-1e6, min(1e6, result))


def spelt_out(items, named, arithmetic, placed_by):
    string = []
    for item in items:
        if isinstance(item, Symbol):
            values = tuple(value(argument, named, arithmetic) for argument in item.arguments)
            string.append(Letter(SAME.get(item.name, item.name), values, placed_by))
        else:
            times = None if isinstance(item, Branch) else int(value(item.count, named, arithmetic))
            string.append(Block(spelt_out(item.items, named, arithmetic, placed_by), times))
    return string


def replacement(letter, rule_set):
    for number, rule in enumerate(rule_set.rules, start=1):
        if (SAME.get(rule.name, rule.name), len(rule.parameters)) != (
            letter.name,
            len(letter.values),
        ):
            continue
        named = dict(zip(rule.parameters, letter.values, strict=True))
        if condition := rule.condition:
            sides = [
                value(side, named, rule_set.arithmetic)
                for side in (condition.left, condition.right)
            ]
            if not COMPARE[condition.comparison](*sides):
                continue
        return spelt_out(rule.successor, named, rule_set.arithmetic, number)
    return [letter]


def rewritten(rule_set, rewrites):
    spent = 0

    def once(string):
        nonlocal spent
        result = []
        for item in string:
            if (spent := spent + 1) > PATIENCE:
                raise TooLongError
            is_block = isinstance(item, Block)
            result += (
                [Block(once(item.letters), item.times)] if is_block else replacement(item, rule_set)
            )
        return result

    string = spelt_out(rule_set.start, {}, rule_set.arithmetic, 0)
    for _ in range(rewrites):
        string = once(string)
    return string


def unrolled(string):
    """The commands, and a None for everything else that takes time."""
    for item in string:
        if isinstance(item, Letter):
            yield item if item.name in FILLS or item.name in SPINS else None
        elif item.times is None:
            yield "["
            yield from unrolled(item.letters)
            yield "]"
        else:
            for _ in range(item.times):
                yield None
                yield from unrolled(item.letters)


def turned(lattice, heading, name, count):
    if lattice in COMPASS:
        return (heading + count * FLAT_TURNS.get(name, 0)) % len(COMPASS[lattice])
    (axis, sign), axes = SPINS[name], list(heading)
    first, second = (axis + 1) % 3, (axis + 2) % 3
    for _ in range(sign * count % 4):
        axes[first], axes[second] = axes[second], tuple(-part for part in axes[first])
    return tuple(axes)


def step_of(lattice, heading):
    if lattice in COMPASS:
        return COMPASS[lattice][heading]
    return heading[0] if lattice == "cubic" else tuple(map(operator.add, heading[0], heading[1]))


def drawn(rule_set, rewrites, limits):
    """(commands, cells) with so many rewrites, or None if that breaks the limits."""
    lattice, site = rule_set.lattice, limits.site or (math.inf,) * 3
    heading = 0 if lattice in COMPASS else ((1, 0, 0), (0, 1, 0), (0, 0, 1))
    at = low = high = (0, 0, 0)
    cells, saved, commands, spent = {at: (0, 0, 0)}, [], 0, 0
    for command in unrolled(rewritten(rule_set, rewrites)):
        commands += command is not None
        if commands > limits.max_commands:
            return None
        if (spent := spent + 1) > PATIENCE:
            raise TooLongError
        if command == "[":
            saved.append((at, heading))
        elif command == "]":
            at, heading = saved.pop()
        elif command is not None:
            count = int(command.values[0]) if command.values else 1
            if command.name in SPINS:
                heading = turned(lattice, heading, command.name, count)
                continue
            sign = -1 if (count < 0) != (command.name == "backward") else 1
            step = [sign * part for part in step_of(lattice, heading)]
            for _ in range(abs(count)):
                if (spent := spent + 1) > PATIENCE:
                    raise TooLongError
                ahead = tuple(map(operator.add, at, step))
                if FILLS[command.name] is not None:
                    box = tuple(map(min, low, ahead)), tuple(map(max, high, ahead))
                    if any(b - a >= side for a, b, side in zip(*box, site, strict=True)):
                        if limits.overflow == "clip":
                            break
                        return None
                    low, high = box
                    cells.setdefault(ahead, (FILLS[command.name], len(saved), command.placed_by))
                at = ahead
    return commands, [[*place, *marks] for place, marks in cells.items()]


def grown(rule_set, limits):
    """(rewrites, commands, cells) under the limits' policy, or None if nothing fits."""
    fewest = rule_set.rewrites if limits.overflow == "reject" else 0
    for rewrites in range(rule_set.rewrites, fewest - 1, -1):
        if result := drawn(rule_set, rewrites, limits):
            return rewrites, *result
    return None
