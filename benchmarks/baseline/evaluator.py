"""A table's fitness in plain Python. It stops as soon as a limit is broken, as the kernels do."""

import operator
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from evolution.rules.syntax import (
    Branch,
    Expression,
    Negation,
    Number,
    Parameter,
    Repeat,
    RuleSet,
    Successor,
    Symbol,
)

Point = tuple[int, ...]
Values = dict[str, float]

_MAX_COMMANDS, _MAX_CALLS = 20_000, 160_000
_MOVES = {"forward": 1, "backward": -1}
_TURNS = {"clockwise": (0, 1), "left": (1, 1), "up": (2, 1)}
_TURNS |= {"counterclockwise": (0, -1), "right": (1, -1), "down": (2, -1)}
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class _TooLargeError(Exception):
    pass


def _value(expression: Expression, named: Values) -> float:
    if isinstance(expression, Number):
        return expression.value
    if isinstance(expression, Parameter):
        return named[expression.name]
    if isinstance(expression, Negation):
        return -_value(expression.operand, named)
    left, right = _value(expression.left, named), _value(expression.right, named)
    if expression.operator == "/" and not right:
        return 0
    return float(max(-1e6, min(1e6, _ARITHMETIC[expression.operator](left, right))))


class _Turtle:
    def __init__(self, genome: RuleSet, site: Point) -> None:
        self.cells: set[Point] = {(0, 0, 0)}
        self.used: set[int] = set()
        self._at: Point = (0, 0, 0)
        self._axes: list[Point] = [(1, 0, 0), (0, 1, 0), (0, 0, 1)]
        self._low, self._high, self._site = [0, 0, 0], [0, 0, 0], site
        self._commands = self._calls = 0
        self._rules = defaultdict(list)
        for place, rule in enumerate(genome.rules):
            self._rules[rule.name].append((place, rule))

    def run(self, items: Successor, named: Values, rewrites: int) -> None:
        for item in items:
            if isinstance(item, Branch):
                at, axes = self._at, self._axes[:]
                self.run(item.items, named, rewrites)
                self._at, self._axes, self._commands = at, axes, self._commands + 2
            elif isinstance(item, Repeat):
                for _ in range(int(_value(item.count, named))):
                    self._calls += 1
                    self.run(item.items, named, rewrites)
            elif item.name in _MOVES:
                self._move(_MOVES[item.name] * int(_value(item.arguments[0], named)))
            elif item.name in _TURNS:
                self._turn(*_TURNS[item.name], int(_value(item.arguments[0], named)))
            elif rewrites:
                self._call(item, named, rewrites)
            if self._commands > _MAX_COMMANDS or self._calls > _MAX_CALLS:
                raise _TooLargeError

    def _call(self, symbol: Symbol, named: Values, rewrites: int) -> None:
        values = [_value(argument, named) for argument in symbol.arguments]
        for place, rule in self._rules[symbol.name]:
            self._calls += 1
            own, test = dict(zip(rule.parameters, values, strict=True)), rule.condition
            if test is None or _value(test.left, own) > _value(test.right, own):
                self.used.add(place)
                self.run(rule.successor, own, rewrites - 1)
                return

    def _turn(self, axis: int, sign: int, count: int) -> None:
        self._commands += 1
        first, second, axes = (axis + 1) % 3, (axis + 2) % 3, self._axes
        for _ in range(sign * count % 4):
            x, y, z = axes[first]
            axes[first], axes[second] = axes[second], (-x, -y, -z)

    def _move(self, count: int) -> None:
        self._commands += 1
        (x, y, z), (dx, dy, dz) = self._at, self._axes[0]
        self._at = x + count * dx, y + count * dy, z + count * dz
        axis = 0 if dx else 1 if dy else 2
        self._low[axis] = min(self._low[axis], self._at[axis])
        self._high[axis] = max(self._high[axis], self._at[axis])
        if self._high[axis] - self._low[axis] >= self._site[axis]:
            raise _TooLargeError
        steps = range(min(count, 0), max(count, 0) + 1)
        self.cells.update([(x + step * dx, y + step * dy, z + step * dz) for step in steps])


def _doubled_area_under(points: Iterable[Point]) -> int:
    """Half of Andrew's monotone chain."""
    chain: list[Point] = []
    for x, z in points:
        while len(chain) > 1:
            (ax, az), (bx, bz) = chain[-2:]
            if (bx - ax) * (z - az) > (bz - az) * (x - ax):
                break
            chain.pop()
        chain.append((x, z))
    return sum(a[0] * b[1] - a[1] * b[0] for a, b in pairwise(chain))


def _fitness(cells: set[Point]) -> float:
    layers = defaultdict(list)
    for x, y, z in cells:
        layers[y].append((x, z))
    height = max(layers) - min(layers) + 1
    surface, stability = len(layers.pop(max(layers))), 0.0
    for layer in layers.values():
        corners = sorted({(x + i, z + j) for x, z in layer for i in (0, 1) for j in (0, 1)})
        stability += (_doubled_area_under(corners) + _doubled_area_under(corners[::-1])) / 2
    return height * surface * stability / max(len(cells) - surface, 1)


def evaluate(genome: RuleSet, site: Point) -> tuple[float, RuleSet, set[int]]:
    """The fitness, the genome with the rewrites that fit, and the places of the rules it used."""
    for rewrites in range(genome.rewrites, -1, -1):
        turtle = _Turtle(genome, site)
        try:
            turtle.run(genome.start, {}, rewrites)
        except _TooLargeError:
            continue
        return _fitness(turtle.cells), replace(genome, rewrites=rewrites), turtle.used
    return 0, genome, set()
