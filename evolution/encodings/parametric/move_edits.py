"""Mutations beyond the papers', which use what moves, turns and repeats mean to the turtle.

`writer.py` says how they are called.
"""

from evolution.encodings.parametric import count_edits, random_parts
from evolution.encodings.parametric.edits import nudge, put_number
from evolution.encodings.parametric.picking import (
    NOTHING,
    item_end,
    needs_outermost_gap,
    pick_gap,
    pick_token,
)
from evolution.encodings.parametric.writer import NO_CHANGE, Span, TokenWriter, put, put_copy
from evolution.kernels import helper
from evolution.randomness import between, one_in
from evolution.rules import tokens as t
from evolution.rules.commands import FIRST_TURN
from evolution.rules.tokens import Tokens


@helper
def _is_counted_move(rule: Tokens, at: int) -> bool:
    """Whether a move stands there whose count is a plain number."""
    is_move = rule[at]["kind"] == t.SYMBOL and t.symbol_of(rule[at]["value"]) < FIRST_TURN
    return is_move and t.after_expressions(rule, at) == at + 2 and rule[at + 1]["kind"] == t.NUMBER


@helper
def _next_counted_move(rule: Tokens, at: int) -> int:
    """Return the position of the first such move from `at` on, or NOTHING."""
    while at < len(rule) and not _is_counted_move(rule, at):
        at += 1
    return at if at < len(rule) else NOTHING


@helper
def _pick_counted_move(writer: TokenWriter, rule: Tokens) -> int:
    return _next_counted_move(rule, between(writer.stream, 0, len(rule) - 1))


@helper
def add_branch(writer: TokenWriter, rule: Tokens, arity: int) -> Span:
    """Insert a bracket of one to three moves, each after a turn.

    Their lengths are often the rule's own, so that the branch may end level with another part.
    """
    put(writer, t.PUSH, 0.0)
    for _ in range(between(writer.stream, 1, 3)):
        random_parts.put_turn(writer)
        put(writer, t.NUMBER, 2.0 if one_in(writer.stream, 8) else 1.0)
        random_parts.put_move(writer)
        if writer.settings.moves_take_expressions:
            count_edits.put_familiar_count(writer, rule, arity)
            continue
        model = _pick_counted_move(writer, rule)
        if model == NOTHING or one_in(writer.stream, 2):
            random_parts.put_operand(writer, arity)
        else:
            put(writer, t.NUMBER, rule[model + 1]["value"])
    put(writer, t.POP, 0.0)
    at = pick_gap(rule, needs_outermost_gap(writer), writer.stream)
    return at, at


@helper
def shift_moves(writer: TokenWriter, rule: Tokens, arity: int) -> Span:
    """Change two nearby moves by as much, so that what lies between can move by itself."""
    first = second = _pick_counted_move(writer, rule)
    for _ in range(between(writer.stream, 1, 3)):
        if second != NOTHING:
            second = _next_counted_move(rule, second + 1)
    if second == NOTHING:
        return NO_CHANGE
    change = nudge(writer.stream)
    put_number(writer, rule[first + 1]["value"] + change)
    put_copy(writer, rule[first + 2 : second + 1], arity)
    second_change = change if one_in(writer.stream, 2) else -change
    put_number(writer, rule[second + 1]["value"] + second_change)
    return first + 1, second + 2


@helper
def sidestep(writer: TokenWriter, rule: Tokens, arity: int) -> Span:
    """Insert a move across the heading, which shifts what follows without turning it.

    Half the time it opens a branch, so that only that branch moves.
    """
    turn = writer.length[0]
    random_parts.put_turn(writer)
    put(writer, t.NUMBER, 1.0)
    random_parts.put_move(writer)
    put(writer, t.NUMBER, 1.0 if one_in(writer.stream, 3) else random_parts.constant(writer))
    put(writer, t.SYMBOL, writer.buffer[turn]["value"])
    put(writer, t.NUMBER, -1.0)
    opening = pick_token(rule, 0, len(rule), t.PUSH, t.PUSH, writer.stream)
    if opening != NOTHING and one_in(writer.stream, 2):
        return opening + 1, opening + 1
    at = pick_gap(rule, False, writer.stream)
    return at, at


@helper
def move_branch(writer: TokenWriter, rule: Tokens, arity: int) -> Span:
    """Take a bracket out, and put it back in another gap."""
    first = pick_token(rule, 0, len(rule), t.PUSH, t.PUSH, writer.stream)
    if first == NOTHING:
        return NO_CHANGE
    end = item_end(rule, first)
    at = pick_gap(rule, writer.settings.max_nesting == 1, writer.stream)
    if at < first:
        put_copy(writer, rule[first:end], arity)
        put_copy(writer, rule[at:first], arity)
        return at, end
    if at > end:
        put_copy(writer, rule[end:at], arity)
        put_copy(writer, rule[first:end], arity)
        return first, at
    return NO_CHANGE


@helper
def split_repeat(writer: TokenWriter, rule: Tokens, arity: int) -> Span:
    """Write one pass of a repeat out, before or after the rest. The form stays the same."""
    at = pick_token(rule, 0, len(rule), t.REPEAT, t.REPEAT, writer.stream)
    if at == NOTHING or t.after_expressions(rule, at) != at + 2:
        return NO_CHANGE
    count = rule[at + 1]
    if count["kind"] != t.NUMBER or count["value"] < 2:
        return NO_CHANGE
    end = item_end(rule, at)
    body = rule[at + 2 : end - 1]
    goes_before = one_in(writer.stream, 2)
    if goes_before:
        put_copy(writer, body, arity)
    put(writer, t.REPEAT, 0.0)
    put(writer, t.NUMBER, count["value"] - 1)
    put_copy(writer, rule[at + 2 : end], arity)  # The body with its END_REPEAT.
    if not goes_before:
        put_copy(writer, body, arity)
    return at, end


@helper
def cut_stretch(writer: TokenWriter, rule: Tokens) -> Span:
    """Delete all between two gaps, or all before one."""
    one = pick_gap(rule, True, writer.stream)
    other = pick_gap(rule, True, writer.stream)
    if one_in(writer.stream, 4):
        return t.successor_start(rule), min(one, other)
    return min(one, other), max(one, other)
