"""Working out expressions in plain Python, and the values that each rule is applied to."""

from collections.abc import Iterable, Iterator, Mapping

from evolution.rules.commands import full_name
from evolution.rules.rewriting import OPERATIONS, value_of
from evolution.rules.syntax import (
    Arithmetic,
    Branch,
    Expression,
    Negation,
    Operation,
    Parameter,
    Rule,
    RuleSet,
    Successor,
    Symbol,
)

Head = tuple[str, int]  # A symbol's full name, and its number of parameters.
Bindings = Mapping[str, float]  # A value for each parameter of a rule.

_MOST_STEPS = 20_000  # Calls and conditions that one survey follows.


def head_of(named: Rule | Symbol) -> Head:
    values = named.parameters if isinstance(named, Rule) else named.arguments
    return full_name(named.name), len(values)


def parameters_in(expression: Expression) -> set[str]:
    if isinstance(expression, Operation):
        return parameters_in(expression.left) | parameters_in(expression.right)
    if isinstance(expression, Negation):
        return parameters_in(expression.operand)
    return {expression.name} if isinstance(expression, Parameter) else set()


def _applies(rule: Rule, bindings: Bindings, arithmetic: Arithmetic) -> bool:
    if rule.condition is None:
        return True
    left = value_of(rule.condition.left, bindings, arithmetic)
    right = value_of(rule.condition.right, bindings, arithmetic)
    return bool(OPERATIONS[rule.condition.comparison](left, right))


def _reached(items: Successor, bindings: Bindings, arithmetic: Arithmetic) -> Iterator[Symbol]:
    """Yield each symbol once, except those in repeats that have no passes."""
    for item in items:
        if isinstance(item, Symbol):
            yield item
        elif isinstance(item, Branch) or value_of(item.count, bindings, arithmetic) >= 1:
            yield from _reached(item.items, bindings, arithmetic)


def survey(variants: Iterable[RuleSet]) -> dict[int, list[Bindings]]:
    """Return the different values that each rule is applied to, by its index.

    The variants differ only in their start lines and rewrites. The survey of a vast derivation is
    cut short, so whatever is concluded from it must be checked by growing.
    """
    found: dict[int, dict[tuple[float, ...], Bindings]] = {}
    steps = 0
    for rule_set in variants:
        arithmetic = rule_set.arithmetic
        cases: dict[Head, list[tuple[int, Rule]]] = {}
        for index, rule in enumerate(rule_set.rules):
            cases.setdefault(head_of(rule), []).append((index, rule))

        # Breadth first, so that a call is first met where it has the most rewrites left.
        waiting: list[tuple[Successor, Bindings, int]] = [(rule_set.start, {}, rule_set.rewrites)]
        met = set()
        for items, bindings, rewrites in waiting:
            if not rewrites or steps > _MOST_STEPS:
                break
            for symbol in _reached(items, bindings, arithmetic):
                steps += 1
                values = tuple(value_of(each, bindings, arithmetic) for each in symbol.arguments)
                head = head_of(symbol)
                if (head, values) in met:
                    continue
                met.add((head, values))
                for index, rule in cases.get(head, ()):
                    steps += 1
                    given = dict(zip(rule.parameters, values, strict=True))
                    if _applies(rule, given, arithmetic):
                        found.setdefault(index, {})[values] = given
                        waiting.append((rule.successor, given, rewrites - 1))
                        break
    return {index: list(bindings.values()) for index, bindings in found.items()}
