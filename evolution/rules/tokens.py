"""A rule as a flat array of tokens: what operators edit, growth reads and runs store.

    rule      = condition item*
    condition = ALWAYS | comparison expression expression
    item      = SYMBOL(signature) expression* | PUSH item* POP | REPEAT expression item* END_REPEAT

Expressions are postfix. The start line has the shape of a rule, so whatever edits a successor can
edit it too. Stored generations hold these numbers: add new kinds, and never renumber.
"""

import numpy as np

from evolution.arrays import RecordArray
from evolution.kernels import helper, inlined
from evolution.rules.commands import COMMAND_COUNT

TOKEN = np.dtype([("kind", "u1"), ("value", "<f8")])
Tokens = RecordArray  # (tokens,) of TOKEN.

ALWAYS, GREATER, LESS, AT_LEAST, AT_MOST = range(8, 13)
SYMBOL, PUSH, POP, REPEAT, END_REPEAT = range(16, 21)
NUMBER, PARAMETER, ADD, SUBTRACT, MULTIPLY, DIVIDE, NEGATE = range(32, 39)

FIRST_NAME = 32  # Symbol numbers below this are kept for commands; P0 has this one.
_NAME_COUNT = 4_064
_ARITIES = 16
SIGNATURE_COUNT = (FIRST_NAME + _NAME_COUNT) * _ARITIES
START = (FIRST_NAME - 1) * _ARITIES  # The start line's head, which no symbol matches.


@inlined
def signature_of(symbol: int, arity: int) -> int:
    """Return one number for a symbol and its count of parameters: what a head must match."""
    return symbol * _ARITIES + arity


@inlined
def symbol_of(signature: float) -> int:
    return int(signature) // _ARITIES


@inlined
def arity_of(signature: float) -> int:
    return int(signature) % _ARITIES


@inlined
def is_command(signature: float) -> bool:
    """Whether the symbol is one of the turtle's commands."""
    return symbol_of(signature) < COMMAND_COUNT


@inlined
def operand_count(kind: int) -> int:
    """Return how many values an expression's token takes off the stack. Each puts one back."""
    if kind <= PARAMETER:
        return 0
    return 1 if kind == NEGATE else 2


@helper
def after_expressions(rule: Tokens, at: int) -> int:
    """Return the position after the token at `at` and the expressions that belong to it."""
    at += 1
    while at < len(rule) and rule[at]["kind"] >= NUMBER:
        at += 1
    return at


@inlined
def successor_start(rule: Tokens) -> int:
    """Return the position after the rule's condition."""
    return after_expressions(rule, 0)
