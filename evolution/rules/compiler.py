"""Between syntax trees and tokens. Tokens keep no names: symbols come back as P0, P1 and so on."""

import re
from collections.abc import Iterator
from itertools import count

import numpy as np

from evolution.rules import tokens as t
from evolution.rules.batches import Pool, RuleBatch
from evolution.rules.commands import COMMANDS, FORWARD, full_name
from evolution.rules.limits import MAX_NAMES, MAX_REWRITES
from evolution.rules.syntax import (
    Branch,
    Condition,
    Expression,
    Item,
    Negation,
    Number,
    Operation,
    Parameter,
    Repeat,
    Rule,
    RuleSet,
    Successor,
    Symbol,
    negated,
)

_KINDS = {
    ">": t.GREATER,
    "<": t.LESS,
    ">=": t.AT_LEAST,
    "<=": t.AT_MOST,
    "+": t.ADD,
    "-": t.SUBTRACT,
    "*": t.MULTIPLY,
    "/": t.DIVIDE,
}
_SIGNS = {kind: sign for sign, kind in _KINDS.items()}

_Token = tuple[int, float]


def compile_rules(rule_set: RuleSet) -> RuleBatch:
    """Return a batch of one genome that grows as the rules do, up to `MAX_REWRITES` rewrites."""
    numbers = _number_symbols(rule_set)
    heads = [t.signature_of(numbers[full_name(r.name)], len(r.parameters)) for r in rule_set.rules]
    start = Rule("start", (), None, rule_set.start)
    rules = [list(_encode_rule(rule, numbers)) for rule in (start, *rule_set.rules)]
    tokens = np.array([token for rule in rules for token in rule], t.TOKEN)
    return RuleBatch(
        lattice=rule_set.lattice,
        arithmetic=rule_set.arithmetic,
        heads=np.array([t.START, *heads], np.int32),
        pool=Pool(tokens, np.cumsum([0, *map(len, rules)], dtype=np.int64)),
        rules=np.arange(len(rules), dtype=np.int32).reshape(1, -1),
        rewrites=np.array([min(rule_set.rewrites, MAX_REWRITES)], np.int32),
        used=np.zeros((1, len(rules)), bool),
    )


def _number_symbols(rule_set: RuleSet) -> dict[str, int]:
    """Give each name a number. A name like P7 keeps its own, and others take the free ones."""
    named: list[Rule | Symbol] = [*rule_set.rules, *rule_set.symbols()]
    names = dict.fromkeys(full_name(each.name) for each in named)
    numbers = {name: number for number, name in enumerate(COMMANDS)}
    for name in names:
        if re.fullmatch(r"P(0|[1-9][0-9]{0,3})", name) and int(name[1:]) < MAX_NAMES:
            numbers[name] = t.FIRST_NAME + int(name[1:])
    taken = set(numbers.values())
    free = (number for number in count(t.FIRST_NAME) if number not in taken)
    return numbers | {name: next(free) for name in names if name not in numbers}


def _encode_rule(rule: Rule, numbers: dict[str, int]) -> Iterator[_Token]:
    if rule.condition is None:
        yield t.ALWAYS, 0
    else:
        yield _KINDS[rule.condition.comparison], 0
        yield from _encode_expression(rule.condition.left, rule.parameters)
        yield from _encode_expression(rule.condition.right, rule.parameters)
    yield from _encode_items(rule.successor, rule.parameters, numbers)


def _encode_items(
    items: Successor, parameters: tuple[str, ...], numbers: dict[str, int]
) -> Iterator[_Token]:
    for item in items:
        if isinstance(item, Symbol):
            yield t.SYMBOL, t.signature_of(numbers[full_name(item.name)], len(item.arguments))
            for argument in item.arguments:
                yield from _encode_expression(argument, parameters)
        elif isinstance(item, Branch):
            yield t.PUSH, 0
            yield from _encode_items(item.items, parameters, numbers)
            yield t.POP, 0
        else:
            yield t.REPEAT, 0
            yield from _encode_expression(item.count, parameters)
            yield from _encode_items(item.items, parameters, numbers)
            yield t.END_REPEAT, 0


def _encode_expression(expression: Expression, parameters: tuple[str, ...]) -> Iterator[_Token]:
    if isinstance(expression, Number):
        yield t.NUMBER, expression.value
    elif isinstance(expression, Parameter):
        yield t.PARAMETER, parameters.index(expression.name)
    elif isinstance(expression, Negation):
        yield from _encode_expression(expression.operand, parameters)
        yield t.NEGATE, 0
    else:
        yield from _encode_expression(expression.left, parameters)
        yield from _encode_expression(expression.right, parameters)
        yield _KINDS[expression.operator], 0


def decompile(batch: RuleBatch, index: int = 0) -> RuleSet:
    """Return the syntax tree of one genome."""
    start, *rules = (
        _decode_rule(head, batch.tokens_of(index, place).tolist())
        for place, head in enumerate(batch.heads.tolist())
    )
    rewrites = int(batch.rewrites[index])
    return RuleSet(start.successor, tuple(rules), rewrites, batch.lattice, batch.arithmetic)


def used_rules(batch: RuleBatch, index: int = 0) -> list[int]:
    """Return the rules that growth applied, counted from 1."""
    return [int(place) for place in np.flatnonzero(batch.used[index]) if place]


def _name(signature: float) -> str:
    symbol = t.symbol_of(signature)
    if signature == t.signature_of(FORWARD, 0):
        return "F"
    return COMMANDS[symbol] if t.is_command(signature) else f"P{symbol - t.FIRST_NAME}"


def _decode_rule(signature: int, rule: list[_Token]) -> Rule:
    comparison, _ = rule[0]
    reader = _Reader(rule)
    sides = reader.expressions()
    return Rule(
        name=_name(signature),
        parameters=tuple(f"n{number}" for number in range(t.arity_of(signature))),
        condition=Condition(sides[0], _SIGNS[comparison], sides[1]) if sides else None,
        successor=reader.successor(),
    )


class _Reader:
    """Reads one rule's tokens, beginning with its condition's expressions."""

    def __init__(self, rule: list[_Token]) -> None:
        self._rest = rule[:0:-1]  # Reversed, so that the next token can be popped.

    def expressions(self) -> list[Expression]:
        stack: list[Expression] = []
        while self._rest and self._rest[-1][0] >= t.NUMBER:
            kind, value = self._rest.pop()
            if kind == t.NUMBER:
                stack.append(Number(value))
            elif kind == t.PARAMETER:
                stack.append(Parameter(f"n{int(value)}"))
            elif kind == t.NEGATE:
                stack.append(negated(stack.pop()))
            else:
                right = stack.pop()
                stack.append(Operation(stack.pop(), _SIGNS[kind], right))
        return stack

    def successor(self) -> Successor:
        items: list[Item] = []
        while self._rest:
            kind, value = self._rest.pop()
            arguments = self.expressions()
            if kind == t.SYMBOL:
                items.append(Symbol(_name(value), tuple(arguments)))
            elif kind == t.PUSH:
                items.append(Branch(self.successor()))
            elif kind == t.REPEAT:
                items.append(Repeat(self.successor(), arguments[0]))
            else:
                break
        return tuple(items)
