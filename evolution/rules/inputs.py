"""A genome's inputs: the first values that its start line gives to a rule."""

from collections.abc import Sequence
from dataclasses import replace
from numbers import Real

import numpy as np

from evolution.arrays import FloatArray, Int32Array
from evolution.errors import SettingsError, shorten
from evolution.kernels import helper, kernel
from evolution.rules import tokens as t
from evolution.rules.batches import Pool, RuleBatch, rule_slice
from evolution.rules.commands import full_name
from evolution.rules.limits import MAX_VALUE
from evolution.rules.syntax import Item, Number, RuleSet, Successor, Symbol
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


def _is_value(value: object) -> bool:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and -MAX_VALUE <= value <= MAX_VALUE  # type: ignore[operator]


def _with_symbol(items: Successor, old: Symbol, new: Symbol) -> Successor:
    """Return items with one symbol replaced, wherever it is nested."""
    result: list[Item] = []
    for item in items:
        if isinstance(item, Symbol):
            result.append(new if item is old else item)
        else:
            result.append(replace(item, items=_with_symbol(item.items, old, new)))
    return tuple(result)


def with_inputs(rule_set: RuleSet, values: Sequence[float]) -> RuleSet:
    """Return rules with other first inputs, or raise `SettingsError` unless they take so many."""
    if not isinstance(values, list | tuple | np.ndarray) or not all(map(_is_value, values)):
        cause = f"should be a list of numbers within ±{MAX_VALUE:,.0f}"
        raise SettingsError({"inputs": f"{cause}; got {shorten(repr(values))}"})

    heads = {(full_name(rule.name), len(rule.parameters)) for rule in rule_set.rules}
    for call in RuleSet(rule_set.start).symbols():
        taken = len(call.arguments)
        if not taken or (full_name(call.name), taken) not in heads:
            continue
        if len(values) > taken:
            cause = f"the start line gives {call.name} only {taken}; got {len(values)}"
            raise SettingsError({"inputs": cause})
        numbers = (Number(float(value)) for value in values)
        new_call = replace(call, arguments=(*numbers, *call.arguments[len(values) :]))
        return replace(rule_set, start=_with_symbol(rule_set.start, call, new_call))
    raise SettingsError({"inputs": "the start line gives no values to a rule"})
