"""The mutations and crossovers that work within one rule. `writer.py` says how they are called."""

from evolution.arrays import UInt64Array
from evolution.encodings.parametric import random_parts
from evolution.encodings.parametric.picking import (
    NOTHING,
    needs_outermost_gap,
    pick_block,
    pick_gap,
    pick_token,
)
from evolution.encodings.parametric.writer import NO_CHANGE, Span, TokenWriter, put, put_copy
from evolution.kernels import helper
from evolution.randomness import below, between, one_in
from evolution.rules import tokens as t
from evolution.rules.commands import FIRST_TURN
from evolution.rules.limits import MAX_VALUE
from evolution.rules.tokens import Tokens


@helper
def nudge(stream: UInt64Array) -> int:
    """Draw a small change: 1 or, less often, 2, up or down."""
    size = 2 if one_in(stream, 4) else 1
    sign = 1 if one_in(stream, 2) else -1
    return sign * size


@helper
def put_number(writer: TokenWriter, value: float) -> None:
    """Write a number, kept within the range that rules allow."""
    put(writer, t.NUMBER, min(max(value, -MAX_VALUE), MAX_VALUE))


@helper
def _nudge_number(writer: TokenWriter, rule: Tokens, at: int) -> Span:
    put_number(writer, rule[at]["value"] + nudge(writer.stream))
    return at, at + 1


@helper
def _pick_in_successor(writer: TokenWriter, rule: Tokens, least: int, most: int) -> int:
    """Pick the position of a token whose kind is in least..most, or NOTHING."""
    return pick_token(rule, t.successor_start(rule), len(rule), least, most, writer.stream)


@helper
def replace_symbol(writer: TokenWriter, rule: Tokens, arity: int) -> Span:
    """Replace a symbol and its arguments with random ones."""
    at = _pick_in_successor(writer, rule, t.SYMBOL, t.SYMBOL)
    if at == NOTHING:
        return NO_CHANGE
    random_parts.put_symbol(writer, arity)
    return at, t.after_expressions(rule, at)


@helper
def nudge_constant(writer: TokenWriter, rule: Tokens) -> Span:
    """Change a number in the successor by 1 or 2."""
    at = _pick_in_successor(writer, rule, t.NUMBER, t.NUMBER)
    return NO_CHANGE if at == NOTHING else _nudge_number(writer, rule, at)


@helper
def _expression_start(rule: Tokens, end: int) -> int:
    """Return where the postfix expression that ends before `end` begins."""
    at = end
    missing = 1  # How many values are still to be found, reading backwards.
    while missing:
        at -= 1
        missing += t.operand_count(rule[at]["kind"]) - 1
    return at


@helper
def _expression_around(rule: Tokens, at: int) -> tuple[int, Span]:
    """Return the position of the symbol or repeat whose expression holds `at`, and its span."""
    owner = at
    while rule[owner]["kind"] >= t.NUMBER:
        owner -= 1
    end = t.after_expressions(rule, owner)
    while True:  # Postfix expressions can only be told apart from the last one back.
        first = _expression_start(rule, end)
        if first <= at:
            return owner, (first, end)
        end = first


@helper
def change_expression(writer: TokenWriter, rule: Tokens, arity: int) -> Span:
    """Replace an operand, an operator or, in a call, a whole argument."""
    at = _pick_in_successor(writer, rule, t.NUMBER, t.DIVIDE)
    if at == NOTHING:
        return NO_CHANGE
    owner, expression = _expression_around(rule, at)
    is_symbol = rule[owner]["kind"] == t.SYMBOL
    is_call = is_symbol and not t.is_command(rule[owner]["value"])
    if is_call and one_in(writer.stream, 2):
        random_parts.put_argument(writer, arity)
        return expression
    if rule[at]["kind"] >= t.ADD:
        put(writer, between(writer.stream, t.ADD, t.DIVIDE), 0.0)
    else:
        is_move = is_symbol and t.symbol_of(rule[owner]["value"]) < FIRST_TURN
        is_allowed = writer.settings.turns_vary if is_symbol else writer.settings.repeats_vary
        may_vary = is_call or is_move or is_allowed
        random_parts.put_operand(writer, arity if may_vary else 0)
    return at, at + 1


@helper
def _gap_for_new_tokens(writer: TokenWriter, rule: Tokens) -> Span:
    at = pick_gap(rule, needs_outermost_gap(writer), writer.stream)
    return at, at


@helper
def insert_block(writer: TokenWriter, rule: Tokens, arity: int) -> Span:
    """Insert a random block."""
    random_parts.put_block(writer, arity)
    return _gap_for_new_tokens(writer, rule)


@helper
def _repeat_block(writer: TokenWriter, rule: Tokens, arity: int) -> Span:
    """Put a new repeat around a block."""
    outermost = writer.settings.max_nesting == 1
    first, end = pick_block(rule, outermost, writer.stream)
    if first < end:
        put(writer, t.REPEAT, 0.0)
        random_parts.put_repeat_count(writer, arity)
        put_copy(writer, rule[first:end], arity)
        put(writer, t.END_REPEAT, 0.0)
    return first, end


@helper
def change_repeat(writer: TokenWriter, rule: Tokens, arity: int) -> Span:
    """Change a repeat's count, or repeat a block."""
    at = _pick_in_successor(writer, rule, t.REPEAT, t.REPEAT)
    if at == NOTHING or one_in(writer.stream, 4):
        return _repeat_block(writer, rule, arity)
    if rule[at + 1]["kind"] == t.NUMBER and not one_in(writer.stream, 4):
        return _nudge_number(writer, rule, at + 1)
    random_parts.put_repeat_count(writer, arity)
    return at + 1, t.after_expressions(rule, at)


@helper
def change_condition(writer: TokenWriter, rule: Tokens, arity: int) -> Span:
    """Change a condition's number or parameter, or give a condition to a rule that has none."""
    if arity == 0:
        return NO_CHANGE
    at = pick_token(rule, 0, t.successor_start(rule), t.NUMBER, t.PARAMETER, writer.stream)
    if at == NOTHING:
        random_parts.put_condition(writer, arity)
        return 0, 1  # The token ALWAYS.
    if rule[at]["kind"] == t.NUMBER:
        return _nudge_number(writer, rule, at)
    put(writer, t.PARAMETER, float(below(writer.stream, arity)))
    return at, at + 1


@helper
def change_start_symbol(writer: TokenWriter, start: Tokens) -> Span:
    """Make the start line call another symbol with as many parameters."""
    at = _pick_in_successor(writer, start, t.SYMBOL, t.SYMBOL)
    signature = writer.rule_signatures[below(writer.stream, len(writer.rule_signatures))]
    if at == NOTHING or t.arity_of(signature) != t.arity_of(start[at]["value"]):
        return NO_CHANGE
    put(writer, t.SYMBOL, float(signature))
    return at, at + 1


@helper
def cross_block(
    writer: TokenWriter, rule: Tokens, arity: int, donor: Tokens, replaces: bool
) -> Span:
    """Insert a block of the donor's; if `replaces`, in place of one of the rule's own."""
    first, end = pick_block(donor, False, writer.stream)
    put_copy(writer, donor[first:end], arity)
    if replaces:
        return pick_block(rule, needs_outermost_gap(writer), writer.stream)
    return _gap_for_new_tokens(writer, rule)


@helper
def cross_successor(writer: TokenWriter, rule: Tokens, arity: int, donor: Tokens) -> Span:
    """Replace the successor with the donor's."""
    put_copy(writer, donor[t.successor_start(donor) :], arity)
    return t.successor_start(rule), len(rule)


@helper
def cross_start_values(writer: TokenWriter, start: Tokens, donor: Tokens) -> Span:
    """Replace the start line's numbers with those of the mate's start line, in order."""
    donor_at = 0
    for token in start:
        value = token["value"]
        if token["kind"] == t.NUMBER:
            while donor_at < len(donor) and donor[donor_at]["kind"] != t.NUMBER:
                donor_at += 1
            if donor_at < len(donor):
                value = donor[donor_at]["value"]
                donor_at += 1
        put(writer, token["kind"], value)
    return 0, len(start)
