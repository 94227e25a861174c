"""Our own mutations, which know moves from turns. `draft.py` says how they are called."""

from evolution.encodings.parametric import random_parts
from evolution.encodings.parametric.draft import (
    NO_CHANGE,
    NOTHING,
    Draft,
    Span,
    item_end,
    pick_gap,
    pick_token,
    piece_needs_outermost_place,
    put,
    put_copy,
)
from evolution.encodings.parametric.edits import nudge, put_number
from evolution.kernels import Array, helper
from evolution.randomness import between, one_in
from evolution.rules import tokens as t
from evolution.rules.commands import BACKWARD, FIRST_TURN, FORWARD


@helper
def _is_counted_move(rule: Array, at: int) -> bool:
    """Whether a move stands there whose count is a plain number."""
    is_move = rule[at]["kind"] == t.SYMBOL and t.symbol_of(rule[at]["value"]) < FIRST_TURN
    return is_move and t.after_expressions(rule, at) == at + 2 and rule[at + 1]["kind"] == t.NUMBER


@helper
def _next_counted_move(rule: Array, at: int) -> int:
    while at < len(rule) and not _is_counted_move(rule, at):
        at += 1
    return at if at < len(rule) else NOTHING


@helper
def _pick_counted_move(draft: Draft, rule: Array) -> int:
    return _next_counted_move(rule, between(draft.stream, 0, len(rule) - 1))


@helper
def add_branch(draft: Draft, rule: Array, arity: int) -> Span:
    """One to three moves, each after a turn, in brackets. Lengths are often the rule's own."""
    put(draft, t.PUSH, 0.0)
    for _ in range(between(draft.stream, 1, 3)):
        random_parts.put_turn(draft)
        put(draft, t.NUMBER, 2.0 if one_in(draft.stream, 8) else 1.0)
        put(draft, t.SYMBOL, float(t.signature_of(between(draft.stream, FORWARD, BACKWARD), 1)))
        model = _pick_counted_move(draft, rule)
        if model == NOTHING or one_in(draft.stream, 2):
            random_parts.put_operand(draft, arity)
        else:
            put(draft, t.NUMBER, rule[model + 1]["value"])
    put(draft, t.POP, 0.0)
    at = pick_gap(rule, piece_needs_outermost_place(draft), draft.stream)
    return at, at


@helper
def shift_moves(draft: Draft, rule: Array, arity: int) -> Span:
    """Change two nearby moves by as much, so that what lies between can move by itself."""
    first = second = _pick_counted_move(draft, rule)
    for _ in range(between(draft.stream, 1, 3)):
        if second != NOTHING:
            second = _next_counted_move(rule, second + 1)
    if second == NOTHING:
        return NO_CHANGE
    change = nudge(draft.stream)
    put_number(draft, rule[first + 1]["value"] + change)
    put_copy(draft, rule[first + 2 : second + 1], arity)
    put_number(draft, rule[second + 1]["value"] + (change if one_in(draft.stream, 2) else -change))
    return first + 1, second + 2


@helper
def split_repeat(draft: Draft, rule: Array, arity: int) -> Span:
    """Write one pass of a repeat out, before or after the rest. The form stays the same."""
    at = pick_token(rule, 0, len(rule), t.REPEAT, t.REPEAT, draft.stream)
    if at == NOTHING or t.after_expressions(rule, at) != at + 2:
        return NO_CHANGE
    if rule[at + 1]["kind"] != t.NUMBER or rule[at + 1]["value"] < 2:
        return NO_CHANGE
    end, before = item_end(rule, at), one_in(draft.stream, 2)
    if before:
        put_copy(draft, rule[at + 2 : end - 1], arity)
    put(draft, t.REPEAT, 0.0)
    put(draft, t.NUMBER, rule[at + 1]["value"] - 1)
    put_copy(draft, rule[at + 2 : end], arity)
    if not before:
        put_copy(draft, rule[at + 2 : end - 1], arity)
    return at, end


@helper
def cut_stretch(draft: Draft, rule: Array) -> Span:
    """Delete all between two places, or before one."""
    one, other = pick_gap(rule, True, draft.stream), pick_gap(rule, True, draft.stream)
    if one_in(draft.stream, 4):
        return t.successor_start(rule), min(one, other)
    return min(one, other), max(one, other)
