"""The mutations and crossovers that work within one rule. `draft.py` says how they are called."""

from evolution.encodings.parametric import random_parts
from evolution.encodings.parametric.draft import (
    NO_CHANGE,
    NOTHING,
    Draft,
    Span,
    pick_block,
    pick_gap,
    pick_token,
    piece_needs_outermost_place,
    put,
    put_copy,
)
from evolution.kernels import Array, helper
from evolution.randomness import below, between, one_in
from evolution.rules import tokens as t
from evolution.rules.commands import FIRST_TURN
from evolution.rules.limits import MAX_VALUE


@helper
def nudge(stream: Array) -> int:
    return (2 if one_in(stream, 4) else 1) * (1 if one_in(stream, 2) else -1)


@helper
def put_number(draft: Draft, value: float) -> None:
    put(draft, t.NUMBER, min(max(value, -MAX_VALUE), MAX_VALUE))


@helper
def _nudge_number(draft: Draft, rule: Array, at: int) -> Span:
    put_number(draft, rule[at]["value"] + nudge(draft.stream))
    return at, at + 1


@helper
def _pick_in_successor(draft: Draft, rule: Array, least: int, most: int) -> int:
    return pick_token(rule, t.successor_start(rule), len(rule), least, most, draft.stream)


@helper
def replace_symbol(draft: Draft, rule: Array, arity: int) -> Span:
    at = _pick_in_successor(draft, rule, t.SYMBOL, t.SYMBOL)
    if at == NOTHING:
        return NO_CHANGE
    random_parts.put_symbol(draft, arity)
    return at, t.after_expressions(rule, at)


@helper
def nudge_constant(draft: Draft, rule: Array) -> Span:
    at = _pick_in_successor(draft, rule, t.NUMBER, t.NUMBER)
    return NO_CHANGE if at == NOTHING else _nudge_number(draft, rule, at)


@helper
def _expression_around(rule: Array, at: int) -> tuple[int, Span]:
    """The token that the expression holding `at` belongs to, and the expression."""
    owner = at
    while rule[owner]["kind"] >= t.NUMBER:
        owner -= 1
    first = t.after_expressions(rule, owner)
    while True:  # Postfix expressions are found from their ends.
        end, missing = first, 1
        while missing:
            first -= 1
            kind = rule[first]["kind"]
            missing += -1 if kind <= t.PARAMETER else 0 if kind == t.NEGATE else 1
        if first <= at:
            return owner, (first, end)


@helper
def change_expression(draft: Draft, rule: Array, arity: int) -> Span:
    at = _pick_in_successor(draft, rule, t.NUMBER, t.DIVIDE)
    if at == NOTHING:
        return NO_CHANGE
    owner, expression = _expression_around(rule, at)
    is_symbol = rule[owner]["kind"] == t.SYMBOL
    is_call = is_symbol and not t.draws(rule[owner]["value"])
    if is_call and one_in(draft.stream, 2):
        random_parts.put_argument(draft, arity)
        return expression
    if rule[at]["kind"] >= t.ADD:
        put(draft, between(draft.stream, t.ADD, t.DIVIDE), 0.0)
    else:
        is_move = is_symbol and t.symbol_of(rule[owner]["value"]) < FIRST_TURN
        is_fixed = draft.shape.constant_turns and not (is_call or is_move)
        random_parts.put_operand(draft, 0 if is_fixed else arity)
    return at, at + 1


@helper
def _gap_for_piece(draft: Draft, rule: Array) -> Span:
    at = pick_gap(rule, piece_needs_outermost_place(draft), draft.stream)
    return at, at


@helper
def insert_block(draft: Draft, rule: Array, arity: int) -> Span:
    random_parts.put_block(draft, arity)
    return _gap_for_piece(draft, rule)


@helper
def change_repeat(draft: Draft, rule: Array, arity: int) -> Span:
    at = _pick_in_successor(draft, rule, t.REPEAT, t.REPEAT)
    if at == NOTHING or one_in(draft.stream, 4):
        first, end = pick_block(rule, draft.shape.max_nesting == 1, draft.stream)
        if first < end:
            put(draft, t.REPEAT, 0.0)
            random_parts.put_repeat_count(draft, arity)
            put_copy(draft, rule[first:end], arity)
            put(draft, t.END_REPEAT, 0.0)
        return first, end
    if rule[at + 1]["kind"] == t.NUMBER and not one_in(draft.stream, 4):
        return _nudge_number(draft, rule, at + 1)
    random_parts.put_repeat_count(draft, arity)
    return at + 1, t.after_expressions(rule, at)


@helper
def change_condition(draft: Draft, rule: Array, arity: int) -> Span:
    if arity == 0:
        return NO_CHANGE
    at = pick_token(rule, 0, t.successor_start(rule), t.NUMBER, t.PARAMETER, draft.stream)
    if at == NOTHING:
        random_parts.put_condition(draft, arity)
        return 0, 1
    if rule[at]["kind"] == t.NUMBER:
        return _nudge_number(draft, rule, at)
    put(draft, t.PARAMETER, float(below(draft.stream, arity)))
    return at, at + 1


@helper
def change_start_symbol(draft: Draft, start: Array) -> Span:
    at = _pick_in_successor(draft, start, t.SYMBOL, t.SYMBOL)
    signature = draft.callable[below(draft.stream, len(draft.callable))]
    if at == NOTHING or t.arity_of(signature) != t.arity_of(start[at]["value"]):
        return NO_CHANGE
    put(draft, t.SYMBOL, float(signature))
    return at, at + 1


@helper
def cross_block(draft: Draft, rule: Array, arity: int, donor: Array, replaces: bool) -> Span:
    first, end = pick_block(donor, False, draft.stream)
    put_copy(draft, donor[first:end], arity)
    if replaces:
        return pick_block(rule, piece_needs_outermost_place(draft), draft.stream)
    return _gap_for_piece(draft, rule)


@helper
def cross_successor(draft: Draft, rule: Array, arity: int, donor: Array) -> Span:
    put_copy(draft, donor[t.successor_start(donor) :], arity)
    return t.successor_start(rule), len(rule)


@helper
def cross_start_values(draft: Draft, start: Array, donor: Array) -> Span:
    """The numbers of the mate's start line replace the parent's, in order."""
    theirs = 0
    for token in start:
        value = token["value"]
        if token["kind"] == t.NUMBER:
            while theirs < len(donor) and donor[theirs]["kind"] != t.NUMBER:
                theirs += 1
            if theirs < len(donor):
                value, theirs = donor[theirs]["value"], theirs + 1
        put(draft, token["kind"], value)
    return 0, len(start)
