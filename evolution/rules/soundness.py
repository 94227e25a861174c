"""Checking genomes that come from outside. Kernels trust every token, so none may be wrong."""

import numpy as np

from evolution.arrays import Int32Array
from evolution.kernels import helper, kernel
from evolution.rules import limits
from evolution.rules import tokens as t
from evolution.rules.batches import Pool, RuleBatch, rule_slice
from evolution.rules.commands import COMMAND_COUNT
from evolution.rules.tokens import Tokens

_UNPLACED = -1
_MALFORMED = -1
_MAX_STACKED = limits.MAX_OPERATORS + 1
_MAX_EXPRESSION_TOKENS = 2 * limits.MAX_OPERATORS + 1


@helper
def _is_signature(value: float) -> bool:
    if not 0 <= value < t.SIGNATURE_COUNT or value != int(value):
        return False
    is_reserved = COMMAND_COUNT <= t.symbol_of(value) < t.FIRST_NAME
    return not is_reserved and t.arity_of(value) <= limits.MAX_PARAMETERS


@helper
def _is_expression_token(kind: int, value: float, arity: int) -> bool:
    if kind == t.NUMBER:
        return abs(value) <= limits.MAX_VALUE
    if kind == t.PARAMETER:
        return 0 <= value < arity and value == int(value)
    return t.ADD <= kind <= t.NEGATE


@helper
def _count_expressions(postfix: Tokens, arity: int) -> int:
    """Return how many expressions the tokens hold, or _MALFORMED if any is wrong or too long."""
    stacked = 0
    for token in postfix:
        if not _is_expression_token(token["kind"], token["value"], arity):
            return _MALFORMED
        operands = t.operand_count(token["kind"])
        if operands > stacked:
            return _MALFORMED
        stacked += 1 - operands
        if stacked > _MAX_STACKED:
            return _MALFORMED
    if len(postfix) > stacked * _MAX_EXPRESSION_TOKENS:
        return _MALFORMED
    return stacked


@helper
def _begins_with_condition(rule: Tokens, arity: int) -> bool:
    if len(rule) == 0 or not t.ALWAYS <= rule[0]["kind"] <= t.AT_MOST:
        return False
    sides = 0 if rule[0]["kind"] == t.ALWAYS else 2
    return _count_expressions(rule[1 : t.successor_start(rule)], arity) == sides


@helper
def _has_right_arguments(kind: int, value: float, arguments: int) -> bool:
    """Whether a token may stand in a successor, followed by that many expressions."""
    if kind == t.SYMBOL:
        return _is_signature(value) and arguments == t.arity_of(value)
    if kind == t.REPEAT:
        return arguments == 1
    return kind in (t.PUSH, t.POP, t.END_REPEAT) and arguments == 0


@helper
def _is_balanced(successor: Tokens) -> bool:
    """Whether each bracket and repeat is closed by its own kind, and none nests too deeply."""
    depth = 0
    open_blocks = 0  # A stack of bits, the innermost block lowest: 1 for a repeat, 0 for a bracket.
    for token in successor:
        kind = token["kind"]
        if kind in (t.PUSH, t.REPEAT):
            if depth == limits.MAX_NESTING:
                return False
            depth += 1
            open_blocks = (open_blocks << 1) | (kind == t.REPEAT)
        elif kind in (t.POP, t.END_REPEAT):
            expected = t.END_REPEAT if open_blocks & 1 else t.POP
            if depth == 0 or kind != expected:
                return False
            depth -= 1
            open_blocks >>= 1
    return depth == 0


@helper
def _is_rule(rule: Tokens, arity: int) -> bool:
    """Whether tokens follow the grammar in `tokens.py`, for a rule with `arity` parameters."""
    if not _begins_with_condition(rule, arity):
        return False
    successor = rule[t.successor_start(rule) :]
    at = 0
    while at < len(successor):
        end = t.after_expressions(successor, at)
        arguments = _count_expressions(successor[at + 1 : end], arity)
        if not _has_right_arguments(successor[at]["kind"], successor[at]["value"], arguments):
            return False
        at = end
    return _is_balanced(successor)


@kernel
def _are_rules(pool: Pool, heads: Int32Array, rules: Int32Array, places: Int32Array) -> bool:
    """Whether each pooled rule that `rules` names stands in one place only, and is sound there.

    `places` is scratch space, with _UNPLACED for each pooled rule.
    """
    for place in range(1, len(heads)):
        if not _is_signature(float(heads[place])):
            return False
    for genome in rules:
        for place in range(len(heads)):
            number = genome[place]
            if places[number] == _UNPLACED:
                places[number] = place
                rule = pool.tokens[rule_slice(pool, number)]
                if not _is_rule(rule, t.arity_of(heads[place])):
                    return False
            if places[number] != place:
                return False
    return True


def is_well_formed(batch: RuleBatch) -> bool:
    """Whether a batch's arrays agree with each other, whatever its tokens say."""
    pool = batch.pool
    return bool(
        1 <= len(batch.heads) <= 2 * limits.MAX_RULES
        and (np.diff(pool.starts) >= 0).all()
        and 0 <= batch.rules.min() <= batch.rules.max() < len(pool.starts) - 1
        and 0 <= batch.rewrites.min() <= batch.rewrites.max() <= limits.MAX_REWRITES
        and batch.used.view(np.uint8).max() <= 1
    )


def is_sound(batch: RuleBatch) -> bool:
    """Whether a batch of rules can be grown, printed and varied safely."""
    if not is_well_formed(batch) or batch.heads[0] != t.START:
        return False
    places = np.full(len(batch.pool.starts), _UNPLACED, np.int32)
    return _are_rules(batch.pool, batch.heads, batch.rules, places)
