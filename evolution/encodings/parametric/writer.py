"""Writing the new tokens that replace a part of a rule.

An operator reads a rule, puts new tokens into a `TokenWriter`, and returns the `Span` of the rule
that they replace. It never changes the rule, which other genomes may share. Its `arity` argument
is the rule's count of parameters, and `donor` is a rule of the mate's.
"""

from typing import NamedTuple

from evolution.arrays import Int32Array, Int64Array, UInt64Array
from evolution.kernels import helper
from evolution.rules import tokens as t
from evolution.rules.tokens import Tokens

Span = tuple[int, int]  # The position of its first token, and the position after its last.
NO_CHANGE = (0, 0)  # To be returned with nothing written.


class KernelSettings(NamedTuple):
    """The encoding's settings in a form that kernels can read."""

    has_rules: bool
    has_repeats: bool
    planar: bool
    turns_vary: bool  # Whether a turn's count may be a parameter.
    repeats_vary: bool  # The same for a repeat's.
    moves_take_expressions: bool  # Whether a new move's count may be more than an operand.
    successor_length: int
    max_nesting: int
    constant_min: int
    constant_max: int
    min_rewrites: int
    max_rewrites: int


class TokenWriter(NamedTuple):
    """A buffer for new tokens, with all that is needed to draw them at random."""

    buffer: Tokens
    length: Int64Array  # (1,): how much of the buffer is written.
    stream: UInt64Array  # (1,): the random stream of the slot that is being filled.
    rule_signatures: Int32Array  # The signatures that a new call may name.
    settings: KernelSettings


@helper
def put(writer: TokenWriter, kind: int, value: float) -> None:
    """Write one token."""
    token = writer.buffer[writer.length[0]]
    token["kind"] = kind
    token["value"] = value
    writer.length[0] += 1


@helper
def put_copy(writer: TokenWriter, tokens: Tokens, arity: int) -> None:
    """Write a copy of some tokens, for a rule with `arity` parameters.

    A parameter that the rule lacks becomes its first one, or the number 1 if it has none.
    """
    for token in tokens:
        is_missing = token["kind"] == t.PARAMETER and token["value"] >= arity
        if not is_missing:
            put(writer, token["kind"], token["value"])
        elif arity > 0:
            put(writer, t.PARAMETER, 0.0)
        else:
            put(writer, t.NUMBER, 1.0)
