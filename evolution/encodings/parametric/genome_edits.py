"""Picking among a genome's rules, and the operators that reach beyond one rule.

`genome`, `child` and `mate` are rows of `RuleBatch.rules`, and `used` is a row of `RuleBatch.used`.
An operator changes `child` in place, and returns whether it made a change that can be kept.
"""

from evolution.arrays import BoolArray, Int32Array, UInt64Array
from evolution.encodings.parametric import random_parts
from evolution.encodings.parametric.picking import NOTHING, pick_block
from evolution.encodings.parametric.pool_builder import (
    PoolBuilder,
    add_rule,
    apply_edit,
    replace_rule,
)
from evolution.encodings.parametric.writer import TokenWriter, put, put_copy
from evolution.kernels import helper
from evolution.randomness import below, one_in
from evolution.rules import tokens as t
from evolution.rules.batches import rule_slice
from evolution.rules.tokens import Tokens

START_PLACE = 0
_FIRST_ITEM = 1  # In a start line, whose condition is the one token ALWAYS.


@helper
def _is_single_call(start_line: Tokens) -> bool:
    if len(start_line) <= _FIRST_ITEM:
        return False
    token = start_line[_FIRST_ITEM]
    is_call = token["kind"] == t.SYMBOL and not t.is_command(token["value"])
    return is_call and t.after_expressions(start_line, _FIRST_ITEM) == len(start_line)


@helper
def _pick_place_with_head(heads: Int32Array, signature: float, stream: UInt64Array) -> int:
    """Pick a place with that head, by reservoir sampling, or START_PLACE if there is none."""
    picked = START_PLACE
    seen = 0
    for place in range(1, len(heads)):
        if heads[place] == signature:
            seen += 1
            if one_in(stream, seen):
                picked = place
    return picked


@helper
def _nth_used_place(used: BoolArray, count: int) -> int:
    """Return the place of the rule that is the `count`-th used one, counting from 1."""
    place = START_PLACE
    while count > 0:
        place += 1
        count -= used[place]
    return place


@helper
def pick_used_place(
    builder: PoolBuilder, genome: Int32Array, used: BoolArray, stream: UInt64Array
) -> int:
    """Pick the place of a rule that growth used, since editing another would change no form.

    The start line is a candidate too, unless it is a single call. If that leaves no candidate,
    one of the rules of the symbol that it calls is picked.
    """
    used_count = 0
    for is_used in used[1:]:
        used_count += is_used

    start_line = builder.pool.tokens[rule_slice(builder.pool, genome[START_PLACE])]
    if not _is_single_call(start_line):
        drawn = below(stream, used_count + 1)
        return START_PLACE if drawn == 0 else _nth_used_place(used, drawn)
    if used_count == 0:
        return _pick_place_with_head(builder.heads, start_line[_FIRST_ITEM]["value"], stream)
    return _nth_used_place(used, 1 + below(stream, used_count))


@helper
def _first_place_if_unused(heads: Int32Array, used: BoolArray, signature: int) -> int:
    """Return the first place with that head, or NOTHING if growth used any rule that has it."""
    first = NOTHING
    for place in range(1, len(heads)):
        if heads[place] == signature:
            if used[place]:
                return NOTHING
            if first == NOTHING:
                first = place
    return first


@helper
def _pick_unused_place(heads: Int32Array, used: BoolArray, writer: TokenWriter, arity: int) -> int:
    """Pick the first place of an unused symbol with `arity` or more parameters, or NOTHING."""
    signatures = writer.rule_signatures
    offset = below(writer.stream, len(signatures))
    for index in range(len(signatures)):
        signature = signatures[(offset + index) % len(signatures)]
        if t.arity_of(signature) >= arity and not t.is_command(signature):
            place = _first_place_if_unused(heads, used, signature)
            if place != NOTHING:
                return place
    return NOTHING


@helper
def _put_forwarding_call(writer: TokenWriter, signature: int, arity: int) -> None:
    """Write a call that passes on the caller's parameters, and constants for any further ones."""
    put(writer, t.SYMBOL, float(signature))
    for parameter in range(t.arity_of(signature)):
        if parameter < arity:
            put(writer, t.PARAMETER, float(parameter))
        else:
            put(writer, t.NUMBER, random_parts.constant(writer))


@helper
def encapsulate(
    builder: PoolBuilder, writer: TokenWriter, child: Int32Array, used: BoolArray, place: int
) -> bool:
    """Move a block of the rule in `place` into an unused rule, and call that rule instead.

    The new rule takes the old one's condition and parameters, so it applies where the block did.
    """
    rule = builder.pool.tokens[rule_slice(builder.pool, child[place])]
    arity = t.arity_of(builder.heads[place])
    first, end = pick_block(rule, False, writer.stream)
    new_place = _pick_unused_place(builder.heads, used, writer, arity)
    if first == end or new_place in (NOTHING, place):
        return False

    condition = rule[: t.successor_start(rule)]
    put_copy(writer, rule[first:end], arity)
    child[new_place] = add_rule(builder, writer, condition, rule[:0])

    _put_forwarding_call(writer, builder.heads[new_place], arity)
    return apply_edit(builder, writer, child, place, (first, end))


@helper
def cross_pair(builder: PoolBuilder, child: Int32Array, mate: Int32Array, place: int) -> bool:
    """Take the mate's condition and successor in a place.

    They keep that place, where the mate's other rules would call them.
    """
    return place != START_PLACE and replace_rule(builder, child, place, mate[place])


@helper
def cross_mass(
    builder: PoolBuilder, child: Int32Array, mate: Int32Array, stream: UInt64Array
) -> bool:
    """Take each of the mate's rules with a chance of one half."""
    changed = False
    for place in range(1, len(child)):
        if child[place] != mate[place] and one_in(stream, 2):
            changed |= replace_rule(builder, child, place, mate[place])
    return changed
