"""A genome's inputs: the first values that its start line gives to a rule."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from evolution.arrays import FloatArray, Int32Array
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
def _arguments_end(rule: Tokens, symbol_at: int, count: int) -> int:
    """Return the position after the first `count` arguments of the symbol at `symbol_at`."""
    # Once the next argument begins, the stack never again holds so few values.
    end = symbol_at + 1
    stacked = 0
    for at in range(symbol_at + 1, t.after_expressions(rule, symbol_at)):
        stacked += 1 - t.operand_count(rule[at]["kind"])
        if stacked == count:
            end = at + 1
    return end


@helper
def _input_span(start_line: Tokens, heads: Int32Array, index: int) -> tuple[int, int]:
    """Return where an input's tokens begin and end. They are equal if there is no such input."""
    for at in range(len(start_line)):
        if start_line[at]["kind"] != t.SYMBOL:
            continue
        signature = start_line[at]["value"]
        if t.arity_of(signature) > 0 and _has_rule(signature, heads):
            if index >= t.arity_of(signature):
                break
            return _arguments_end(start_line, at, index), _arguments_end(start_line, at, index + 1)
    return 0, 0


@helper
def _overwrite(expression: Tokens, value: float) -> None:
    """Give an expression a value. It cannot be shortened in its pool, so negations pad it."""
    negations = len(expression) - 1
    expression[0]["kind"] = t.NUMBER
    expression[0]["value"] = -value if negations % 2 else value
    for token in expression[1:]:
        token["kind"] = t.NEGATE
        token["value"] = 0


@kernel
def _set_inputs(pool: Pool, numbers: Int32Array, heads: Int32Array, values: FloatArray) -> None:
    """Overwrite the inputs of each of the pooled start lines with these numbers."""
    for number in numbers:
        start_line = pool.tokens[rule_slice(pool, number)]
        for index in range(len(values)):
            first, end = _input_span(start_line, heads, index)
            if first < end:
                _overwrite(start_line[first:end], values[index])


def set_inputs(batch: RuleBatch, values: Sequence[float]) -> None:
    """Set every genome's first inputs, in place. A genome ignores those that it does not take."""
    start_lines = np.unique(batch.rules[:, 0])
    _set_inputs(batch.pool, start_lines, batch.heads, np.array(values, np.float64))


def with_own_pool(batch: RuleBatch) -> RuleBatch:
    """Return a copy whose inputs can be set without changing the original's."""
    # numpy copies bytes much faster than records.
    tokens = batch.pool.tokens.view(np.uint8).copy().view(t.TOKEN)
    copy = batch[list(range(len(batch)))]
    return replace(copy, pool=Pool(tokens, batch.pool.starts))
