"""Checking genomes that come from outside. Kernels trust every token, so none may be wrong."""

import numpy as np

from evolution.kernels import Array, helper, kernel
from evolution.rules import limits
from evolution.rules import tokens as t
from evolution.rules.batches import Pool, RuleBatch
from evolution.rules.commands import COMMAND_COUNT

_UNPLACED = -1


@helper
def _is_signature(value: float) -> bool:
    if not 0 <= value < t.SIGNATURE_COUNT or value != int(value):
        return False
    is_known = not COMMAND_COUNT <= t.symbol_of(value) < t.FIRST_NAME
    return is_known and t.arity_of(value) <= limits.MAX_PARAMETERS


@helper
def _values_of(postfix: Array, arity: int) -> int:
    """How many values some expressions leave, or -1 if they are malformed or too long."""
    depth = 0
    for token in postfix:
        kind, value = token["kind"], token["value"]
        is_number = kind == t.NUMBER and abs(value) <= limits.MAX_VALUE
        if is_number or (kind == t.PARAMETER and 0 <= value < arity and value == int(value)):
            depth += 1
        elif t.ADD <= kind <= t.NEGATE and depth >= (1 if kind == t.NEGATE else 2):
            depth -= kind != t.NEGATE
        else:
            return -1
        if depth > limits.MAX_OPERATORS + 1:
            return -1
    return depth if len(postfix) <= max(depth, 0) * (2 * limits.MAX_OPERATORS + 1) else -1


@helper
def _is_rule(rule: Array, arity: int) -> bool:
    if len(rule) == 0 or not t.ALWAYS <= rule[0]["kind"] <= t.AT_MOST:
        return False
    at, depth, repeats = t.successor_start(rule), 0, 0  # Bit i of `repeats` is for nesting level i.
    sound = _values_of(rule[1:at], arity) == (0 if rule[0]["kind"] == t.ALWAYS else 2)
    while sound and at < len(rule):
        kind, value, end = rule[at]["kind"], rule[at]["value"], t.after_expressions(rule, at)
        values, at = _values_of(rule[at + 1 : end], arity), end
        if kind == t.SYMBOL:
            sound = _is_signature(value) and values == t.arity_of(value)
        elif kind in (t.PUSH, t.REPEAT):
            depth, repeats = depth + 1, 2 * repeats + (kind == t.REPEAT)
            sound = values == (kind == t.REPEAT) and depth <= limits.MAX_NESTING
        else:
            closer = t.END_REPEAT if repeats & 1 else t.POP
            sound = kind == closer and values == 0 and depth > 0
            depth, repeats = depth - 1, repeats >> 1
    return sound and depth == 0


@kernel
def _are_rules(pool: Pool, heads: Array, genomes: Array, places: Array) -> bool:
    """Each pooled rule stands in one place only, and is sound there."""
    for place in range(1, len(heads)):
        if not _is_signature(float(heads[place])):
            return False
    for genome in genomes:
        for place in range(len(heads)):
            number = genome[place]
            if places[number] == _UNPLACED:
                places[number] = place
                rule = pool.tokens[pool.starts[number] : pool.starts[number + 1]]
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
