"""Tidying one successor: folding constants, merging moves and turns, dropping idle brackets."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby, product

from evolution.geometry.lattices import LATTICES, MAX_HEADINGS, NAMED_TURNS, TURN_PERIOD, TURNS
from evolution.rules.commands import COMMANDS, MOVES, full_name
from evolution.rules.limits import MAX_VALUE
from evolution.rules.rewriting import value_of
from evolution.rules.simplifying.sums import collected
from evolution.rules.simplifying.values import Bindings, Head, head_of
from evolution.rules.syntax import (
    Branch,
    Expression,
    Item,
    Negation,
    Number,
    Operation,
    Repeat,
    RuleSet,
    Successor,
    Symbol,
    negated,
)

Turn = tuple[str, int]  # A name and a count.

_LEAST_SAVED = 3  # Items. Fewer are easier to read again than in a repeat.
_LONGEST_PERIOD = 8  # Of a series of items that is rolled into a repeat.


def _rotation(lattice: str, turns: Sequence[Turn]) -> int:
    """Return the heading that turns lead to from heading 0, which names their joint effect."""
    heading = 0
    for name, count in turns:
        row = TURNS.index(name) * TURN_PERIOD + count % TURN_PERIOD
        heading = int(LATTICES[lattice].turns[row * MAX_HEADINGS + heading])
    return heading


@cache
def _shortest_turns(lattice: str) -> dict[int, tuple[Turn, ...]]:
    """Return the fewest named turns for each rotation. Two are enough on every lattice."""
    names = sorted(NAMED_TURNS, key=len)
    single = [(name, count) for count in (1, 2, 3) for name in names]
    shortest: dict[int, tuple[Turn, ...]] = {}
    for length in range(3):
        for turns in product(single, repeat=length):
            shortest.setdefault(_rotation(lattice, turns), turns)
    return shortest


@dataclass(frozen=True)
class Tidier:
    """Rewrites the successors of one rule set into shorter ones that do the same."""

    rule_set: RuleSet
    heads: Collection[Head]
    forward: str  # How the rules spell that command.

    @classmethod
    def of(cls, rule_set: RuleSet) -> "Tidier":
        is_terse = any(symbol.name == "F" for symbol in rule_set.symbols())
        return cls(rule_set, set(map(head_of, rule_set.rules)), "F" if is_terse else "forward")

    def tidied(self, items: Successor, seen: Sequence[Bindings]) -> Successor:
        """Return items that do the same for each of the values that their rule was `seen` with."""
        flat = [new for item in items for new in self._tidied_item(item, seen)]
        return _rolled(self._merged(flat))

    def count_of(self, item: Item, among: Collection[str]) -> int | None:
        """Return the count of one of some commands, unless it varies or a rule rewrites it."""
        if not isinstance(item, Symbol) or full_name(item.name) not in among:
            return None
        if head_of(item) in self.heads:
            return None
        if not item.arguments:
            return 1
        count = item.arguments[0]
        return math.trunc(count.value) if isinstance(count, Number) else None

    def steps_of(self, item: Item) -> tuple[str, int] | None:
        """Return a constant move's name and steps. A move backward is one forward, negated."""
        count = self.count_of(item, MOVES)
        if count is None or not isinstance(item, Symbol):
            return None
        name = full_name(item.name)
        return ("forward", -count) if name == "backward" else (name, count)

    def move(self, name: str, steps: int) -> Successor:
        """Return the shortest way to write a move, which is nothing if it has no steps."""
        if name == "forward" and steps < 0:
            return (self._command("backward", -steps),)
        return (self._command(name, steps),) if steps else ()

    def _command(self, name: str, count: int) -> Symbol:
        needs_no_count = count == 1 and (name, 0) not in self.heads
        spelling = self.forward if name == "forward" else name
        return Symbol(spelling, () if needs_no_count else (Number(count),))

    def _values(self, expression: Expression, seen: Sequence[Bindings]) -> Iterator[float]:
        return (value_of(expression, each, self.rule_set.arithmetic) for each in seen)

    def folded(self, expression: Expression, seen: Sequence[Bindings]) -> Expression:
        """Return an expression in which each part that has only one value is that number."""
        if (only := _only(self._values(expression, seen))) is not None:
            return Number(only + 0.0)  # Adding 0 makes -0 plain 0.
        if isinstance(expression, Negation):
            return negated(self.folded(expression.operand, seen))
        if not isinstance(expression, Operation):
            return expression
        left = self.folded(expression.left, seen)
        right = self.folded(expression.right, seen)
        sign = expression.operator
        if sign in "+-" and isinstance(right, Number) and right.value < 0:
            return collected(Operation(left, "+" if sign == "-" else "-", negated(right)))
        return collected(Operation(left, sign, right))

    def _folded_count(self, count: Expression, seen: Sequence[Bindings]) -> Expression:
        only = _only(map(math.trunc, self._values(count, seen)))
        return self.folded(count, seen) if only is None else Number(only)

    def _tidied_item(self, item: Item, seen: Sequence[Bindings]) -> Successor:
        if isinstance(item, Branch):
            return self._tidied_branch(self.tidied(item.items, seen))
        if isinstance(item, Repeat):
            count = self._folded_count(item.count, seen)
            return self._tidied_repeat(self.tidied(item.items, seen), count)
        if head_of(item) in self.heads:
            arguments = tuple(self.folded(each, seen) for each in item.arguments)
            return (replace(item, arguments=arguments),)
        if full_name(item.name) not in COMMANDS or len(item.arguments) > 1:
            return ()
        counts = tuple(self._folded_count(each, seen) for each in item.arguments)
        return (replace(item, arguments=counts),)

    def _tidied_branch(self, items: Successor) -> Successor:
        """The end of a branch restores the turtle, which undoes a last turn or inner branch."""
        while items:
            last = items[-1]
            if isinstance(last, Branch):
                items = items[:-1] + last.items
            elif self.count_of(last, TURNS) is not None:
                items = items[:-1]
            else:
                return (Branch(items),)
        return ()

    def _tidied_repeat(self, items: Successor, count: Expression) -> Successor:
        if not items or not isinstance(count, Number):
            return (Repeat(items, count),) if items else ()
        passes = int(count.value)
        if passes < 1:
            return ()
        if passes == 1:
            return items
        if all(self.count_of(item, TURNS) is not None for item in items):
            return items * (passes % TURN_PERIOD)
        move = self.steps_of(items[0])
        if len(items) == 1 and move and abs(move[1] * passes) <= MAX_VALUE:
            return self.move(move[0], move[1] * passes)
        return (Repeat(items, count),)

    def _merged(self, items: Sequence[Item]) -> Successor:
        """Return items with each series of turns, and of moves one way, made as short as can be."""
        moving = [item for item in items if self.count_of(item, MOVES) != 0]
        merged: list[Item] = []
        for are_turns, series in groupby(moving, lambda it: self.count_of(it, TURNS) is not None):
            if are_turns:
                merged += self._merged_turns(list(series))
                continue
            for item in series:
                self._append(merged, item)
        return tuple(merged)

    def _merged_turns(self, series: Sequence[Item]) -> list[Symbol]:
        lattice = self.rule_set.lattice
        symbols = [item for item in series if isinstance(item, Symbol)]
        turns = [(full_name(each.name), self.count_of(each, TURNS) or 0) for each in symbols]
        shortest = [
            self._command(*turn) for turn in _shortest_turns(lattice)[_rotation(lattice, turns)]
        ]
        return symbols if any(head_of(each) in self.heads for each in shortest) else shortest

    def _append(self, merged: list[Item], item: Item) -> None:
        """Append an item. A move joins the one before it if it goes on the same way."""
        move = self.steps_of(item)
        if move is None:
            merged.append(item)
            return
        name, steps = move
        before = self.steps_of(merged[-1]) if merged else None
        goes_on = before is not None and before[0] == name and before[1] * steps > 0
        if before and goes_on and abs(before[1] + steps) <= MAX_VALUE:
            merged.pop()
            steps += before[1]
        merged += self.move(name, steps)


def _rolled(items: Successor) -> Successor:
    """Return items with each series that is written out again and again as a repeat."""
    rolled: list[Item] = []
    at = 0
    while at < len(items):
        for period in range(1, _LONGEST_PERIOD + 1):
            series = items[at : at + period]
            passes = 1
            while items[at + passes * period : at + (passes + 1) * period] == series:
                passes += 1
            if passes > 1 and (passes - 1) * period >= _LEAST_SAVED:
                rolled.append(Repeat(series, Number(passes)))
                at += passes * period
                break
        else:
            rolled.append(items[at])
            at += 1
    return tuple(rolled)


def _only(values: Iterator[float]) -> float | None:
    """Return the value that all are equal to, if there is one."""
    first = next(values, None)
    return first if all(value == first for value in values) else None
