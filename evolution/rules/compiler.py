"""Between syntax trees and tokens. Tokens keep no names: symbols come back as P0, P1 and so on."""

import re
from collections.abc import Iterator
from itertools import count

import numpy as np

from evolution.rules import tokens as t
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


def compile_rules(rule_set: RuleSet) -> t.Genomes:
    """One genome that grows as the rules do, with at most `MAX_REWRITES` rewrites."""
    numbers = _number_symbols(rule_set)
    start = [(t.REWRITES, min(rule_set.rewrites, MAX_REWRITES)), (t.ALWAYS, 0)]
    bodies: list[list[_Token]] = [[*start, *_encode_items(rule_set.start, (), numbers)]]
    bodies += [list(_encode_rule(rule, numbers)) for rule in rule_set.rules]
    tokens = np.array([row for body in bodies for row in [(t.RULE, len(body) + 1), *body]], t.TOKEN)
    offsets = np.array([0, len(tokens)], np.int64)
    return t.Genomes(rule_set.lattice, rule_set.arithmetic, tokens, offsets)


def _number_symbols(rule_set: RuleSet) -> dict[str, int]:
    """A name like P7 keeps its number, and other names take the free ones."""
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
    yield t.HEAD, t.signature_of(numbers[full_name(rule.name)], len(rule.parameters))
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


def decompile(genomes: t.Genomes, index: int = 0) -> RuleSet:
    """The syntax tree of one genome."""
    start, *rules = _split(genomes.tokens_of(index).tolist())
    return RuleSet(
        start=_Reader(start).successor(),
        rules=tuple(map(_decode_rule, rules)),
        rewrites=int(start[t.HEAD_AT][1]),
        lattice=genomes.lattice,
        arithmetic=genomes.arithmetic,
    )


def used_rules(genomes: t.Genomes, index: int = 0) -> list[int]:
    """The rules that growth applied, counted from 1."""
    kinds = genomes.tokens_of(index)["kind"]
    used = kinds[kinds <= t.USED_RULE] == t.USED_RULE
    return [int(number) for number in np.flatnonzero(used) if number]


def _split(genome: list[_Token]) -> Iterator[list[_Token]]:
    at = 0
    while at < len(genome):
        end = at + int(genome[at][1])
        yield genome[at:end]
        at = end


def _name(signature: float) -> str:
    symbol = t.symbol_of(signature)
    if signature == t.signature_of(FORWARD, 0):
        return "F"
    return COMMANDS[symbol] if t.draws(signature) else f"P{symbol - t.FIRST_NAME}"


def _decode_rule(rule: list[_Token]) -> Rule:
    signature, comparison = rule[t.HEAD_AT][1], rule[t.CONDITION_AT][0]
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
        self._rest = rule[: t.CONDITION_AT : -1]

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
