"""A skeleton taken apart for operators: its members, its settings and its productions."""

from dataclasses import dataclass, replace
from itertools import count
from typing import Self

from evolution.encodings.skeleton.genomes import SkeletonGenome
from evolution.encodings.skeleton.turtle import COMMANDS, Point
from evolution.rules.syntax import Branch, Item, Number, Rule, RuleSet, Successor, Symbol

Member = Successor  # The successor of a rule with no parameters that the start line names.


def command(name: str, *numbers: float) -> Symbol:
    return Symbol(name, tuple(Number(float(number)) for number in numbers))


def numbers_of(item: Item) -> list[float] | None:
    """Return a symbol's arguments, if the item is one and they are all plain numbers."""
    if not isinstance(item, Symbol):
        return None
    numbers = [argument.value for argument in item.arguments if isinstance(argument, Number)]
    return numbers if len(numbers) == len(item.arguments) else None


def point_of(item: Item) -> Point | None:
    """Return the point that an item names, if it is a symbol with three plain numbers."""
    numbers = numbers_of(item) or []
    return (numbers[0], numbers[1], numbers[2]) if len(numbers) == COMMANDS["to"] else None


def points_of(member: Member) -> list[Point]:
    """Return the points that a member names, in order."""
    points = []
    for item in member:
        if isinstance(item, Branch):
            points += points_of(item.items)
        elif point := point_of(item):
            points.append(point)
    return points


@dataclass(frozen=True)
class Parts:
    opening: Successor  # All of the start line but the members' names.
    members: tuple[Member, ...]
    productions: tuple[Rule, ...]  # All other rules.
    rewrites: int

    @classmethod
    def of(cls, genome: SkeletonGenome) -> Self:
        [rule_set] = genome.rule_sets
        mentions = [symbol.name for symbol in rule_set.symbols()]
        heads = [rule.name for rule in rule_set.rules]
        members = {
            Symbol(rule.name): rule
            for rule in rule_set.rules
            if Symbol(rule.name) in rule_set.start
            and not (rule.parameters or rule.condition)
            and mentions.count(rule.name) == heads.count(rule.name) == 1
        }
        return cls(
            opening=tuple(item for item in rule_set.start if item not in members),
            members=tuple(rule.successor for rule in members.values()),
            productions=tuple(rule for rule in rule_set.rules if Symbol(rule.name) not in members),
            rewrites=rule_set.rewrites,
        )

    def with_setting(self, name: str, value: float) -> Self:
        """Return it with a command of the start line, such as `blur`, set to a value."""
        names = [item.name if isinstance(item, Symbol) else "" for item in self.opening]
        opening = [
            command(name, value) if own == name else item
            for own, item in zip(names, self.opening, strict=True)
        ]
        if name not in names:
            opening.append(command(name, value))
        return replace(self, opening=tuple(opening))

    def with_member(self, place: int, *members: Member) -> Self:
        """Return it with any number of members in place of one."""
        return replace(self, members=(*self.members[:place], *members, *self.members[place + 1 :]))

    def _used_productions(self) -> tuple[Rule, ...]:
        used: tuple[Rule, ...] = ()
        drawn = (*self.opening, *(item for member in self.members for item in member))
        while True:
            names = {symbol.name for symbol in RuleSet(drawn, used).symbols()}
            reached = tuple(rule for rule in self.productions if rule.name in names)
            if len(reached) == len(used):
                return used
            used = reached

    def genome(self) -> SkeletonGenome:
        """Put it together again, with members named M1, M2 and so on, and no idle rule."""
        productions = self._used_productions()
        taken = {rule.name for rule in productions}
        names = (name for number in count(1) if (name := f"M{number}") not in taken)
        members = [Rule(next(names), (), None, member) for member in self.members]
        start = (*self.opening, *(Symbol(rule.name) for rule in members))
        return SkeletonGenome((RuleSet(start, (*members, *productions), self.rewrites),))
