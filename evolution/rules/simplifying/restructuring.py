"""Changes that touch several rules at once: dropping parameters, inlining and renaming."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import count
from typing import TypeVar

from evolution.rules.commands import is_command
from evolution.rules.simplifying.values import Head, head_of, parameters_in
from evolution.rules.syntax import (
    Branch,
    Condition,
    Expression,
    Item,
    Negation,
    Operation,
    Parameter,
    Repeat,
    Rule,
    RuleSet,
    Successor,
    Symbol,
    negated,
)

Value = TypeVar("Value")

_RULE_LETTERS = "ABCDEGHJKMNPQSTUVWXYZ"  # F, L and R are commands; I and O look like digits.
_PARAMETER_LETTERS = "nmpqrstu"
_MOST_INLINED = 3  # Items in a rule that is not worth a name.


def _with_symbols(items: Successor, change: Callable[[Symbol], Successor]) -> Successor:
    changed: list[Item] = []
    for item in items:
        if isinstance(item, Symbol):
            changed += change(item)
        else:
            changed.append(replace(item, items=_with_symbols(item.items, change)))
    return tuple(changed)


def _everywhere(rule_set: RuleSet, change: Callable[[Symbol], Successor]) -> RuleSet:
    """Return the rules with each symbol of the start line and the successors changed."""
    rules = (
        replace(rule, successor=_with_symbols(rule.successor, change)) for rule in rule_set.rules
    )
    return replace(rule_set, start=_with_symbols(rule_set.start, change), rules=tuple(rules))


def _substituted(expression: Expression, given: Mapping[str, Expression]) -> Expression:
    if isinstance(expression, Operation):
        left = _substituted(expression.left, given)
        return Operation(left, expression.operator, _substituted(expression.right, given))
    if isinstance(expression, Negation):
        return negated(_substituted(expression.operand, given))
    return given[expression.name] if isinstance(expression, Parameter) else expression


def _bound(items: Successor, given: Mapping[str, Expression]) -> Successor:
    """Return items with an expression in place of each parameter."""
    bound: list[Item] = []
    for item in items:
        if isinstance(item, Symbol):
            arguments = tuple(_substituted(each, given) for each in item.arguments)
            bound.append(replace(item, arguments=arguments))
        elif isinstance(item, Branch):
            bound.append(Branch(_bound(item.items, given)))
        else:
            bound.append(Repeat(_bound(item.items, given), _substituted(item.count, given)))
    return tuple(bound)


def own_heads(rule_set: RuleSet) -> list[Head]:
    """Return the heads of rules that are not commands, each once."""
    heads = dict.fromkeys(map(head_of, rule_set.rules))
    return [head for head in heads if not is_command(head[0])]


def _reads(rule: Rule, position: int) -> bool:
    """Whether a rule needs a parameter for more than working out its own next value."""
    expressions = [rule.condition.left, rule.condition.right] if rule.condition else []
    for item in RuleSet(rule.successor).items():
        if isinstance(item, Repeat):
            expressions.append(item.count)
        elif isinstance(item, Symbol):
            is_recursive = head_of(item) == head_of(rule)
            expressions += _without(item.arguments, position) if is_recursive else item.arguments
    return any(rule.parameters[position] in parameters_in(each) for each in expressions)


def _without(values: tuple[Value, ...], position: int) -> tuple[Value, ...]:
    return values[:position] + values[position + 1 :]


def without_parameter(rule_set: RuleSet, head: Head, position: int) -> RuleSet | None:
    """Return the rules without one parameter of a symbol, or None if any of its rules reads it."""
    if any(_reads(rule, position) for rule in rule_set.rules if head_of(rule) == head):
        return None

    def shortened(symbol: Symbol) -> Successor:
        if head_of(symbol) != head:
            return (symbol,)
        return (replace(symbol, arguments=_without(symbol.arguments, position)),)

    rules = (
        replace(rule, parameters=_without(rule.parameters, position))
        if head_of(rule) == head
        else rule
        for rule in rule_set.rules
    )
    return _everywhere(replace(rule_set, rules=tuple(rules)), shortened)


def inlined(rule_set: RuleSet, head: Head) -> RuleSet | None:
    """Return the rules with a trivial one written out where it is called, or else None."""
    cases = [rule for rule in rule_set.rules if head_of(rule) == head]
    if len(cases) != 1 or cases[0].condition:
        return None
    [rule] = cases
    body = RuleSet(rule.successor)
    size = sum(1 for _ in body.items())
    calls = [symbol for symbol in rule_set.symbols() if head_of(symbol) == head]
    is_short = size <= 1 or (size <= _MOST_INLINED and len(calls) <= 2)
    is_whole_start = list(rule_set.start) == calls and len(calls) == 1
    if not (is_short or is_whole_start) or head in map(head_of, body.symbols()):
        return None

    def written_out(symbol: Symbol) -> Successor:
        if head_of(symbol) != head:
            return (symbol,)
        return _bound(rule.successor, dict(zip(rule.parameters, symbol.arguments, strict=True)))

    others = tuple(other for other in rule_set.rules if other is not rule)
    rewrites = max(rule_set.rewrites - is_whole_start, 0)
    return _everywhere(replace(rule_set, rules=others, rewrites=rewrites), written_out)


def with_own_name(rule_set: RuleSet, head: Head) -> RuleSet:
    """Return the rules with a name of its own for a rule that a command heads.

    The start line and the other rules call it by that name. In its own successors it is a command.
    """
    name = "_"  # Only until the rules are renamed.

    def called(symbol: Symbol) -> Successor:
        return (replace(symbol, name=name) if head_of(symbol) == head else symbol,)

    rules = (
        replace(rule, name=name)
        if head_of(rule) == head
        else replace(rule, successor=_with_symbols(rule.successor, called))
        for rule in rule_set.rules
    )
    start = _with_symbols(rule_set.start, called)
    return renamed(replace(rule_set, start=start, rules=tuple(rules)))


def _new_names() -> Iterator[str]:
    yield from _RULE_LETTERS
    yield from (f"{letter}{number}" for number in count(2) for letter in _RULE_LETTERS)


def _in_calling_order(rule_set: RuleSet) -> list[Rule]:
    """Return the rules that can be reached, callers first. A symbol's cases keep their order."""
    cases: dict[Head, list[Rule]] = {}
    for rule in rule_set.rules:
        cases.setdefault(head_of(rule), []).append(rule)
    ordered = [Rule("start", (), None, rule_set.start)]
    for rule in ordered:  # The list grows until every symbol has been reached.
        for symbol in RuleSet(rule.successor).symbols():
            ordered += cases.pop(head_of(symbol), ())
    return ordered[1:]


def renamed(rule_set: RuleSet) -> RuleSet:
    """Return the rules in the order of calling, named A, B, C, with parameters n, m, p.

    Letters cannot be mistaken for the P0 and P1 of the full genome. Idle symbols are dropped.
    """
    ordered = replace(rule_set, rules=tuple(_in_calling_order(rule_set)))
    names = dict(zip(own_heads(ordered), _new_names(), strict=False))

    def with_new_name(symbol: Symbol) -> Successor:
        if head_of(symbol) in names:
            return (replace(symbol, name=names[head_of(symbol)]),)
        return (symbol,) if is_command(symbol.name) else ()

    rules = []
    for rule in ordered.rules:
        letters = tuple(_PARAMETER_LETTERS[: len(rule.parameters)])
        given = dict(zip(rule.parameters, map(Parameter, letters), strict=True))
        condition = rule.condition and Condition(
            _substituted(rule.condition.left, given),
            rule.condition.comparison,
            _substituted(rule.condition.right, given),
        )
        name = names.get(head_of(rule), rule.name)
        rules.append(Rule(name, letters, condition, _bound(rule.successor, given)))
    return _everywhere(replace(ordered, rules=tuple(rules)), with_new_name)
