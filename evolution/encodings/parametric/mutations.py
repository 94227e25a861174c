"""Mutations. Each edits the draft's child, a copy of the parent, within one rule or the start.

A mutation that finds nothing to work on leaves the child as it is.
"""

from evolution.encodings.parametric import random_parts
from evolution.encodings.parametric.draft import (
    CHILD,
    NOTHING,
    Draft,
    pick_block,
    pick_gap,
    pick_token,
    piece_needs_outermost_place,
    put,
    put_copy,
    splice,
)
from evolution.kernels import Array, helper
from evolution.randomness import below, between, one_in
from evolution.rules import tokens as t
from evolution.rules.limits import MAX_VALUE


@helper
def _nudged(value: float, stream: Array) -> float:
    step = (2 if one_in(stream, 4) else 1) * (1 if one_in(stream, 2) else -1)
    return min(max(value + step, -MAX_VALUE), MAX_VALUE)


@helper
def _pick_in_successor(draft: Draft, rule: int, least: int, most: int) -> int:
    first, end = t.successor_start(draft.child, rule), t.rule_end(draft.child, rule)
    return pick_token(draft.child, first, end, least, most, draft.stream)


@helper
def replace_symbol(draft: Draft, rule: int) -> None:
    child = draft.child
    at = _pick_in_successor(draft, rule, t.SYMBOL, t.SYMBOL)
    if at != NOTHING:
        random_parts.put_symbol(draft, t.rule_arity(child, rule))
        splice(draft, rule, at, t.after_expressions(child, at, t.rule_end(child, rule)))


@helper
def nudge_constant(draft: Draft, rule: int) -> None:
    at = _pick_in_successor(draft, rule, t.NUMBER, t.NUMBER)
    if at != NOTHING:
        draft.child[at]["value"] = _nudged(draft.child[at]["value"], draft.stream)


@helper
def _expression_around(genome: Array, at: int, rule_end: int) -> tuple[int, int, int]:
    """The token that the expression holding `at` belongs to, and the expression's first..end."""
    owner = at
    while genome[owner]["kind"] >= t.NUMBER:
        owner -= 1
    first = t.after_expressions(genome, owner, rule_end)
    while True:  # Postfix expressions are found from their ends.
        end, missing = first, 1
        while missing:
            first -= 1
            kind = genome[first]["kind"]
            missing += -1 if kind <= t.PARAMETER else 0 if kind == t.NEGATE else 1
        if first <= at:
            return owner, first, end


@helper
def change_expression(draft: Draft, rule: int) -> None:
    child, stream, arity = draft.child, draft.stream, t.rule_arity(draft.child, rule)
    at = _pick_in_successor(draft, rule, t.NUMBER, t.DIVIDE)
    if at == NOTHING:
        return
    owner, first, end = _expression_around(child, at, t.rule_end(child, rule))
    is_call = child[owner]["kind"] == t.SYMBOL and not t.draws(child[owner]["value"])
    if is_call and one_in(stream, 2):
        random_parts.put_argument(draft, arity)
        splice(draft, rule, first, end)
    elif child[at]["kind"] >= t.ADD:
        child[at]["kind"] = between(stream, t.ADD, t.DIVIDE)
    else:
        random_parts.put_operand(draft, arity)
        splice(draft, rule, at, at + 1)


@helper
def insert_piece(draft: Draft, rule: int) -> None:
    at = pick_gap(draft.child, rule, piece_needs_outermost_place(draft), draft.stream)
    splice(draft, rule, at, at)


@helper
def insert_block(draft: Draft, rule: int) -> None:
    random_parts.put_block(draft, t.rule_arity(draft.child, rule))
    insert_piece(draft, rule)


@helper
def delete_block(draft: Draft, rule: int) -> None:
    first, end = pick_block(draft.child, rule, False, draft.stream)
    splice(draft, rule, first, end)


@helper
def change_repeat(draft: Draft, rule: int) -> None:
    child, stream, arity = draft.child, draft.stream, t.rule_arity(draft.child, rule)
    at = _pick_in_successor(draft, rule, t.REPEAT, t.REPEAT)
    if at == NOTHING or one_in(stream, 4):
        first, end = pick_block(child, rule, draft.shape.max_nesting == 1, stream)
        if first < end:
            put(draft, t.REPEAT, 0.0)
            random_parts.put_repeat_count(draft, arity)
            put_copy(draft, child[first:end], arity)
            put(draft, t.END_REPEAT, 0.0)
            splice(draft, rule, first, end)
    elif child[at + 1]["kind"] == t.NUMBER and not one_in(stream, 4):
        child[at + 1]["value"] = _nudged(child[at + 1]["value"], stream)
    else:
        random_parts.put_repeat_count(draft, arity)
        splice(draft, rule, at + 1, t.after_expressions(child, at, t.rule_end(child, rule)))


@helper
def change_condition(draft: Draft, rule: int) -> None:
    child, stream, arity = draft.child, draft.stream, t.rule_arity(draft.child, rule)
    if arity == 0:
        return
    first, end = rule + t.CONDITION_AT, t.successor_start(child, rule)
    at = pick_token(child, first, end, t.NUMBER, t.PARAMETER, stream)
    if at == NOTHING:
        random_parts.put_condition(draft, arity)
        splice(draft, rule, first, end)
    elif child[at]["kind"] == t.NUMBER:
        child[at]["value"] = _nudged(child[at]["value"], stream)
    else:
        child[at]["value"] = below(stream, arity)


@helper
def _first_rule_of_unused_symbol(draft: Draft, least_arity: int) -> int:
    child, heads = draft.child, draft.heads
    offset = below(draft.stream, len(heads))
    for turn in range(len(heads)):
        signature = heads[(offset + turn) % len(heads)]
        found, rule = NOTHING, t.rule_end(child, 0)
        while rule < draft.lengths[CHILD]:
            if child[rule + t.HEAD_AT]["value"] == signature:
                if child[rule]["kind"] == t.USED_RULE:
                    found = NOTHING
                    break
                found = rule if found == NOTHING else found
            rule = t.rule_end(child, rule)
        if found != NOTHING and t.arity_of(signature) >= least_arity and not t.draws(signature):
            return found
    return NOTHING


@helper
def encapsulate(draft: Draft, rule: int) -> None:
    """The new rule takes its host's condition and parameters, so it applies where the block did."""
    child, arity = draft.child, t.rule_arity(draft.child, rule)
    first, end = pick_block(child, rule, False, draft.stream)
    home = _first_rule_of_unused_symbol(draft, arity)
    if first == end or home in (NOTHING, rule):
        return
    signature, length_before = child[home + t.HEAD_AT]["value"], draft.lengths[CHILD]
    put_copy(draft, child[rule + t.CONDITION_AT : t.successor_start(child, rule)], arity)
    put_copy(draft, child[first:end], arity)
    splice(draft, home, home + t.CONDITION_AT, t.rule_end(child, home))

    put(draft, t.SYMBOL, signature)
    for parameter in range(t.arity_of(signature)):
        if parameter < arity:
            put(draft, t.PARAMETER, float(parameter))
        else:
            put(draft, t.NUMBER, random_parts.constant(draft))
    moved = draft.lengths[CHILD] - length_before if home < rule else 0
    splice(draft, rule + moved, first + moved, end + moved)


@helper
def change_start_symbol(draft: Draft) -> None:
    at = _pick_in_successor(draft, 0, t.SYMBOL, t.SYMBOL)
    signature = draft.heads[below(draft.stream, len(draft.heads))]
    if at != NOTHING and t.arity_of(signature) == t.arity_of(draft.child[at]["value"]):
        draft.child[at]["value"] = signature


@helper
def change_rewrites(draft: Draft) -> None:
    rewrites = draft.child[t.HEAD_AT]
    most = max(float(draft.shape.max_rewrites), rewrites["value"])
    rewrites["value"] = min(max(_nudged(rewrites["value"], draft.stream), 1.0), most)
