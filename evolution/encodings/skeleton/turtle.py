"""The turtle that draws a skeleton's struts.

Points are in percent of the site along x, y and z, with Z up.
docs/structures.md lists the commands.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from evolution.rules.rewriting import Rewriter, clamp
from evolution.rules.syntax import (
    RuleSet,
)

Point = tuple[float, float, float]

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


class _Turtle(Rewriter):
    commands = COMMANDS
    subject = "a skeleton"
    most_rewrites = 12

    def __init__(self, rule_set: RuleSet) -> None:
        super().__init__(rule_set)
        self.skeleton = Skeleton()
        self._point: Point = (50, 50, 0)
        self._width = 1.0

    @contextmanager
    def branch(self) -> Iterator[None]:
        saved = self._point, self._width
        yield
        self._point, self._width = saved

    def leave(self, values: list[float]) -> None:
        if len(values) == COMMANDS["to"]:
            self.obey("to", values)

    def obey(self, command: str, values: list[float]) -> None:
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
    turtle = _Turtle(rule_set)
    turtle.run()
    return turtle.skeleton
