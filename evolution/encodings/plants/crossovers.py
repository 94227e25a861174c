"""Crossovers of any two continuous systems. Each returns the first if the mate has nothing for it.

`size` says how much is taken from the mate, and is 1 for an ordinary share.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from random import Random

from evolution.encodings.plants.numbers import rounded
from evolution.encodings.plants.successors import (
    constants_of,
    names_in,
    productions,
    symbols_in,
)
from evolution.rules.continuous.commands import full_name
from evolution.rules.continuous.syntax import Expression, Number, Production, System

Crossover = Callable[[System, System, float, Random], System]

_MOST_SHARE = 0.6


def _between(own: float, mates: float, share: float) -> float:
    value = own + share * (mates - own)
    return round(value) if own == int(own) and mates == int(mates) else rounded(value)


def cross_numbers(system: System, mate: System, size: float, random: Random) -> System:
    """Move the angle, the width and each shared constant part of the way to the mate's."""
    mates_constants = dict(mate.constants)
    most = min(_MOST_SHARE * size, 1)

    def blended(name: str, value: Expression) -> Expression:
        other = mates_constants.get(name)
        if isinstance(value, Number) and isinstance(other, Number):
            return Number(_between(value.value, other.value, random.uniform(0, most)))
        return value

    return replace(
        system,
        angle=_between(system.angle, mate.angle, random.uniform(0, most)),
        width=_between(system.width, mate.width, random.uniform(0, most)),
        constants=tuple((name, blended(name, value)) for name, value in system.constants),
    )


def _head(rule: Production) -> str:
    return full_name(rule.head.name)


def _signatures(rules: Iterable[Production]) -> set[tuple[str, int]]:
    return {(_head(rule), len(rule.head.parameters)) for rule in rules}


def _reached(system: System, symbols: set[str]) -> set[str]:
    """Return some symbols, with all that they can become."""
    reached = set(symbols)
    waiting = list(productions(system))
    while found := [rule for rule in waiting if _head(rule) in reached]:
        waiting = [rule for rule in waiting if _head(rule) not in reached]
        reached.update(*(symbols_in(rule.successor) for rule in found))
    return reached


def _with_constants_for(system: System, mate: System, rules: list[Production]) -> System:
    """Return a system with the constants that some of the mate's rules need.

    A constant that the system's other rules or its start line use keeps its own value.
    """
    needed = {name for rule in rules for name in constants_of(rule)}
    for name, value in reversed(mate.constants):
        if name in needed:
            needed.update(names_in(value))
    start = replace(rules[0], successor=system.start, head=replace(rules[0].head, parameters=()))
    staying = [start, *(rule for rule in productions(system) if rule not in rules)]
    kept = {name for rule in staying for name in constants_of(rule)}
    for name, value in reversed(system.constants):
        if name in kept:
            kept.update(names_in(value))
    own = {name: value for name, value in system.constants if name in kept}
    taken = {name: value for name, value in mate.constants if name in needed and name not in own}
    return replace(system, constants=(*own.items(), *taken.items()))


def _grafted(system: System, mate: System, symbols: set[str]) -> System:
    """Return a system with the mate's rules for some symbols, and none that it no longer uses."""

    def merged(own: Iterable[Production], mates: Iterable[Production]) -> tuple[Production, ...]:
        kept = (rule for rule in own if _head(rule) not in symbols)
        return (*kept, *(rule for rule in mates if _head(rule) in symbols))

    child = replace(
        system, rules=merged(system.rules, mate.rules), drawing=merged(system.drawing, mate.drawing)
    )
    used = _reached(child, symbols_in(child.start))
    child = replace(
        child,
        rules=tuple(rule for rule in child.rules if _head(rule) in used),
        drawing=tuple(rule for rule in child.drawing if _head(rule) in used),
    )
    scion = [rule for rule in productions(child) if _head(rule) in symbols]
    return _with_constants_for(child, mate, scion) if scion else system


def cross_rules(system: System, mate: System, size: float, random: Random) -> System:
    """Graft on the mate's rules for one symbol that both rewrite, with all that those lead to.

    It is not one that both start from, if there is another.
    """
    shared = sorted({name for name, _ in _signatures(system.rules) & _signatures(mate.rules)})
    roots = symbols_in(system.start) & symbols_in(mate.start)
    inner = [name for name in shared if name not in roots]
    if not shared:
        return system
    symbol = random.choice(inner or shared)
    heads = {_head(rule) for rule in productions(mate)}
    symbols = _reached(mate, {symbol}) & heads if inner else {symbol}
    child = _grafted(system, mate, symbols)
    # The stock may take some rewrites to reach the symbol, and the scion then needs its own.
    return replace(child, rewrites=max(system.rewrites, mate.rewrites)) if inner else child


def cross_organs(system: System, mate: System, size: float, random: Random) -> System:
    """Take the mate's colours, and its way of drawing each symbol that both draw."""
    shared = {name for name, _ in _signatures(system.drawing) & _signatures(mate.drawing)}
    shared -= {_head(rule) for rule in (*system.rules, *mate.rules)}
    child = _grafted(system, mate, shared) if shared else system
    if len(mate.palette) != len(system.palette):
        return child
    return replace(child, palette=(*system.palette[:1], *mate.palette[1:]))


CROSSOVERS: dict[str, Crossover] = {
    "cross_numbers": cross_numbers,
    "cross_rules": cross_rules,
    "cross_organs": cross_organs,
}
