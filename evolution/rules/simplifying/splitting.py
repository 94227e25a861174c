"""Giving the parts of a long successor rules of their own, since a rule must fit on one line."""

from collections.abc import Iterator
from dataclasses import replace

from evolution.rules.simplifying.restructuring import renamed
from evolution.rules.simplifying.values import parameters_in
from evolution.rules.syntax import Item, Parameter, Repeat, Rule, RuleSet, Successor, Symbol

_LONGEST = 30  # Items in a successor that is left whole, at any depth.
_SHORTEST_PART = 8


def _size(items: Successor) -> int:
    return sum(1 for _ in RuleSet(items).items())


def _parameters_of(items: Successor) -> tuple[str, ...]:
    names: set[str] = set()
    for item in RuleSet(items).items():
        if isinstance(item, Repeat):
            names |= parameters_in(item.count)
        elif isinstance(item, Symbol):
            names = names.union(*map(parameters_in, item.arguments))
    return tuple(sorted(names))


def _pieces(items: Successor) -> Iterator[Successor]:
    """Cut items into consecutive pieces of about equal size, none much longer than `_LONGEST`."""
    total = _size(items)
    wanted = total / -(-total // _LONGEST)
    first = size = 0
    for end, item in enumerate(items, start=1):
        size += _size((item,))
        if size >= wanted or end == len(items):
            yield items[first:end]
            first = end
            size = 0


def split(rule_set: RuleSet) -> RuleSet:
    """Return rules with no long successor. They need more rewrites to grow the same."""
    parts: list[Rule] = []

    def call_of(items: Successor) -> Symbol:
        parameters = _parameters_of(items)
        parts.append(Rule(f"_{len(parts)}", parameters, None, items))
        return Symbol(parts[-1].name, tuple(map(Parameter, parameters)))

    def with_named_inside(item: Item) -> Item:
        if isinstance(item, Symbol) or _size(item.items) < _SHORTEST_PART:
            return item
        return replace(item, items=(call_of(shortened(item.items)),))

    def shortened(items: Successor) -> Successor:
        if _size(items) <= _LONGEST:
            return items
        if len(items) == 1 and not isinstance(items[0], Symbol):
            return (replace(items[0], items=shortened(items[0].items)),)
        items = tuple(map(with_named_inside, items))
        while _size(items) > _LONGEST:
            items = tuple(map(call_of, _pieces(items)))
        return items

    start = shortened(rule_set.start)
    rules = [replace(rule, successor=shortened(rule.successor)) for rule in rule_set.rules]
    return renamed(replace(rule_set, start=start, rules=(*rules, *parts))) if parts else rule_set
