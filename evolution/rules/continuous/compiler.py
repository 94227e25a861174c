"""A system as the arrays that the kernels read.

A signature is a number for a symbol's name and its count of parameters. In a word, a token has its
signature in the low 16 bits, and above them the number of the rule that wrote it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from evolution.arrays import Int32Array, RecordArray
from evolution.rules.continuous.arithmetic import INSTRUCTION
from evolution.rules.continuous.commands import ARITIES, COMMANDS, NO_COMMAND, full_name
from evolution.rules.continuous.folding import Code, constant_value, postfix
from evolution.rules.continuous.syntax import (
    Expression,
    Pattern,
    Production,
    Repeat,
    Successor,
    System,
)

RULE_SHIFT = 16
SIGNATURE_MASK = (1 << RULE_SHIFT) - 1

NOTHING = -1  # In place of an expression or a rule.
# In place of a token, in a successor.
BEGIN_REPEAT = -1
END_REPEAT = -2

SIGNATURE = np.dtype([("command", "u1"), ("arity", "u1"), ("is_ignored", "?"), ("unused", "u1")])
RULE = np.dtype(
    [
        ("first", "i4"),  # Its successor is tokens[first:end].
        ("end", "i4"),
        ("left", "i4"),  # Its contexts are contexts[left:right] and contexts[right:contexts_end].
        ("right", "i4"),
        ("contexts_end", "i4"),
        ("condition", "i4"),  # An expression's number, or NOTHING.
        ("chance", "i4"),
        ("next", "i4"),  # The next rule with the same head, or NOTHING.
        ("always_applies", "?"),
        ("is_literal", "?"),  # Whether its successor has no arguments and no repeats.
    ],
    align=True,
)
START_SIGNATURE = 0


class Program(NamedTuple):
    signatures: RecordArray  # (signatures,) of SIGNATURE.
    rules: RecordArray  # (rules,) of RULE.
    tokens: Int32Array  # Of all successors.
    arguments: Int32Array  # For each token, the number of its first expression.
    repeat_ends: Int32Array  # For each BEGIN_REPEAT, the position of its END_REPEAT.
    contexts: Int32Array  # Signatures.
    code: RecordArray  # Of INSTRUCTION.
    code_starts: Int32Array  # (expressions + 1,)


class Compiled(NamedTuple):
    """A program, and tables that give each signature's first rule or NOTHING."""

    program: Program
    starting: Int32Array  # It has one rule, which turns START_SIGNATURE into the start line.
    rewriting: Int32Array
    drawing: Int32Array
    names: tuple[str, ...]  # Of each signature.


class _Compiler:
    def __init__(self, system: System) -> None:
        self._ignored = set(map(full_name, system.ignored))
        self._constants: dict[str, float] = {}
        for name, expression in system.constants:
            self._constants[name] = constant_value(expression, self._constants) or 0.0
        self.signatures = {("", 0): START_SIGNATURE}
        self._rules: list[list[int]] = []
        self._tokens: list[int] = []
        self._arguments: list[int] = []
        self._repeat_ends: dict[int, int] = {}
        self._contexts: list[int] = []
        self._code: Code = []
        self._code_starts = [0]

    def _signature(self, name: str, arity: int) -> int:
        return self.signatures.setdefault((full_name(name), arity), len(self.signatures))

    def _signature_of(self, pattern: Pattern) -> int:
        return self._signature(pattern.name, len(pattern.parameters))

    def _add_expression(self, expression: Expression | None, parameters: Sequence[str]) -> int:
        if expression is None:
            return NOTHING
        self._code += postfix(expression, parameters, self._constants)
        self._code_starts.append(len(self._code))
        return len(self._code_starts) - 2

    def _add_token(
        self, token: int, arguments: Sequence[Expression], parameters: Sequence[str]
    ) -> None:
        self._tokens.append(token)
        self._arguments.append(len(self._code_starts) - 1)
        for argument in arguments:
            self._add_expression(argument, parameters)

    def _add_successor(self, items: Successor, parameters: Sequence[str], number: int) -> None:
        for item in items:
            if isinstance(item, Repeat):
                begin = len(self._tokens)
                self._add_token(BEGIN_REPEAT, [item.count], parameters)
                self._add_successor(item.items, parameters, number)
                self._repeat_ends[begin] = len(self._tokens)
                self._add_token(END_REPEAT, (), parameters)
            else:
                signature = self._signature(item.name, len(item.arguments))
                self._add_token(signature | number << RULE_SHIFT, item.arguments, parameters)

    def _add_rule(self, rule: Production, number: int, following: int) -> None:
        parameters = rule.parameters
        first = len(self._tokens)
        expressions_before = len(self._code_starts)
        self._add_successor(rule.successor, parameters, number)
        is_literal = len(self._code_starts) == expressions_before

        left = len(self._contexts)
        self._contexts += map(self._signature_of, (*rule.left, *rule.right))
        contexts = [left, left + len(rule.left), len(self._contexts)]
        condition = self._add_expression(rule.condition, parameters)
        chance = self._add_expression(rule.chance, parameters)
        always_applies = condition == chance == NOTHING and not (rule.left or rule.right)
        span = [first, len(self._tokens)]
        self._rules.append(
            [*span, *contexts, condition, chance, following, always_applies, is_literal]
        )

    def add_rules(self, rules: Sequence[Production], are_numbered: bool) -> dict[int, int]:
        """Compile rules, and return the first one for each signature that has any."""
        firsts: dict[int, int] = {}
        for number, rule in reversed(list(enumerate(rules, start=1))):
            head = self._signature_of(rule.head)
            self._add_rule(rule, number if are_numbered else 0, firsts.get(head, NOTHING))
            firsts[head] = len(self._rules) - 1
        return firsts

    def _described(self, name: str, arity: int) -> tuple[int, int, bool, int]:
        command = COMMANDS.index(name) if arity in ARITIES.get(name, ()) else NO_COMMAND
        return command, arity, name in self._ignored, 0

    def program(self) -> Program:
        repeat_ends = np.zeros(len(self._tokens), np.int32)
        repeat_ends[list(self._repeat_ends)] = list(self._repeat_ends.values())
        return Program(
            signatures=np.array([self._described(*key) for key in self.signatures], SIGNATURE),
            rules=np.array(list(map(tuple, self._rules)), RULE),
            tokens=np.array(self._tokens, np.int32),
            arguments=np.array(self._arguments, np.int32),
            repeat_ends=repeat_ends,
            contexts=np.array(self._contexts, np.int32),
            code=np.array(self._code, INSTRUCTION),
            code_starts=np.array(self._code_starts, np.int32),
        )


def compile_system(system: System) -> Compiled:
    compiler = _Compiler(system)
    firsts = [
        compiler.add_rules([Production(Pattern(""), system.start)], are_numbered=False),
        compiler.add_rules(system.rules, are_numbered=True),
        compiler.add_rules(system.drawing, are_numbered=False),
    ]
    tables = np.full((len(firsts), len(compiler.signatures)), NOTHING, np.int32)
    for table, first_rules in zip(tables, firsts, strict=True):
        table[list(first_rules)] = list(first_rules.values())
    starting, rewriting, drawing = tables
    names = tuple(name for name, _ in compiler.signatures)
    return Compiled(compiler.program(), starting, rewriting, drawing, names)
