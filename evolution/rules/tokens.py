"""Genomes as flat arrays of tokens: what operators edit, growth reads and runs store.

    genome    = RULE(size) REWRITES(n) ALWAYS item*  rule*
    rule      = RULE(size) HEAD(signature) condition item*
    condition = ALWAYS | comparison expression expression
    item      = SYMBOL(signature) expression* | PUSH item* POP | REPEAT expression item* END_REPEAT

The start line has the shape of a rule, so whatever edits a successor can edit it too. A size
counts the rule's tokens, itself included. Expressions are postfix. Growth turns RULE into
USED_RULE where it applied the rule.

Stored generations hold these numbers: add new kinds, and never renumber.
"""

from dataclasses import dataclass

import numpy as np

from evolution.geometry.lattices import LatticeName
from evolution.kernels import Array, helper, inlined
from evolution.rules.commands import COMMAND_COUNT
from evolution.rules.syntax import Arithmetic

TOKEN = np.dtype([("kind", "u1"), ("value", "<f8")])

RULE, USED_RULE, REWRITES, HEAD = range(4)
ALWAYS, GREATER, LESS, AT_LEAST, AT_MOST = range(8, 13)
SYMBOL, PUSH, POP, REPEAT, END_REPEAT = range(16, 21)
NUMBER, PARAMETER, ADD, SUBTRACT, MULTIPLY, DIVIDE, NEGATE = range(32, 39)

HEAD_AT, CONDITION_AT = 1, 2  # Counted from a rule's first token.

FIRST_NAME = 32  # Symbol numbers below this are kept for commands; P0 has this one.
NAME_COUNT = 4_064
_ARITIES = 16
SIGNATURE_COUNT = (FIRST_NAME + NAME_COUNT) * _ARITIES


@inlined
def signature_of(symbol: int, arity: int) -> int:
    """One number for a symbol and its count of parameters: all that a rule's head must match."""
    return symbol * _ARITIES + arity


@inlined
def symbol_of(signature: float) -> int:
    return int(signature) // _ARITIES


@inlined
def arity_of(signature: float) -> int:
    return int(signature) % _ARITIES


@inlined
def draws(signature: float) -> bool:
    return symbol_of(signature) < COMMAND_COUNT


@inlined
def rule_end(genome: Array, rule: int) -> int:
    return rule + int(genome[rule]["value"])


@inlined
def rule_arity(genome: Array, rule: int) -> int:
    return arity_of(genome[rule + HEAD_AT]["value"]) if rule else 0


@helper
def after_expressions(genome: Array, at: int, end: int) -> int:
    """The position after the token at `at` and the expressions that belong to it."""
    at += 1
    while at < end and genome[at]["kind"] >= NUMBER:
        at += 1
    return at


@helper
def successor_start(genome: Array, rule: int) -> int:
    return after_expressions(genome, rule + CONDITION_AT, rule_end(genome, rule))


@dataclass(frozen=True, eq=False)
class Genomes:
    """Several genomes in one array: genome i is tokens[offsets[i]:offsets[i + 1]]."""

    lattice: LatticeName
    arithmetic: Arithmetic
    tokens: Array
    offsets: Array

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def part(self, first: int, end: int) -> "Genomes":
        """A view of some of them, which shares their tokens."""
        return Genomes(self.lattice, self.arithmetic, self.tokens, self.offsets[first : end + 1])

    def tokens_of(self, index: int) -> Array:
        return self.tokens[self.offsets[index] : self.offsets[index + 1]]

    def take(self, indices: list[int]) -> "Genomes":
        """Copies of some of them, in the given order."""
        taken = [self.tokens_of(index) for index in indices]
        tokens = np.concatenate([genome.view(np.uint8) for genome in taken]).view(TOKEN)
        offsets = np.cumsum([0, *map(len, taken)], dtype=np.int64)
        return Genomes(self.lattice, self.arithmetic, tokens, offsets)
