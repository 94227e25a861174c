"""A genome's input: the first value that its start line gives to a rule."""

from dataclasses import replace

import numpy as np

from evolution.arrays import Int32Array
from evolution.kernels import helper, kernel
from evolution.rules import tokens as t
from evolution.rules.batches import Pool, RuleBatch, rule_slice
from evolution.rules.tokens import Tokens


@helper
def _has_rule(signature: float, heads: Int32Array) -> bool:
    found = False
    for head in heads:
        found |= head == signature
    return found


@helper
def _first_argument_end(rule: Tokens, symbol_at: int) -> int:
    """Return the position after the first argument of the symbol at `symbol_at`."""
    # Once the second argument begins, the stack never again holds just one value.
    end = symbol_at + 1
    stacked = 0
    for at in range(symbol_at + 1, t.after_expressions(rule, symbol_at)):
        stacked += 1 - t.operand_count(rule[at]["kind"])
        if stacked == 1:
            end = at + 1
    return end


@helper
def _input_span(start_line: Tokens, heads: Int32Array) -> tuple[int, int]:
    """Return where the input's tokens begin and end, or (0, 0) if there is no input."""
    for at in range(len(start_line)):
        if start_line[at]["kind"] != t.SYMBOL:
            continue
        signature = start_line[at]["value"]
        if t.arity_of(signature) > 0 and _has_rule(signature, heads):
            return at + 1, _first_argument_end(start_line, at)
    return 0, 0


@kernel
def _set_inputs(pool: Pool, numbers: Int32Array, heads: Int32Array, value: float) -> None:
    """Overwrite the input of each of the pooled start lines with these numbers."""
    for number in numbers:
        start_line = pool.tokens[rule_slice(pool, number)]
        first, end = _input_span(start_line, heads)
        if first == end:
            continue
        # A pooled rule cannot be shortened, so negations pad the rest of the old expression.
        negations = end - first - 1
        start_line[first]["kind"] = t.NUMBER
        start_line[first]["value"] = -value if negations % 2 else value
        for at in range(first + 1, end):
            start_line[at]["kind"] = t.NEGATE
            start_line[at]["value"] = 0


def set_input(batch: RuleBatch, value: float) -> None:
    """Set every genome's input, in place. A genome with no input stays as it is."""
    start_lines = np.unique(batch.rules[:, 0])
    _set_inputs(batch.pool, start_lines, batch.heads, float(value))


def with_own_pool(batch: RuleBatch) -> RuleBatch:
    """Return a copy whose inputs can be set without changing the original's."""
    # numpy copies bytes much faster than records.
    tokens = batch.pool.tokens.view(np.uint8).copy().view(t.TOKEN)
    copy = batch[list(range(len(batch)))]
    return replace(copy, pool=Pool(tokens, batch.pool.starts))
