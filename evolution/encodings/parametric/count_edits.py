"""Mutations of counts: the expressions that say how far a move goes, or how often a repeat runs.

Parts that must end level with each other have equal counts, and changing one alone would spoil
that. So half of the time a new count replaces all those in the rule that equal the old one.
`writer.py` says how the operators are called.
"""

from evolution.encodings.parametric import random_parts
from evolution.encodings.parametric.edits import nudge, put_number
from evolution.encodings.parametric.picking import NOTHING, pick_block
from evolution.encodings.parametric.writer import NO_CHANGE, Span, TokenWriter, put, put_copy
from evolution.kernels import helper
from evolution.randomness import between, one_in
from evolution.rules import tokens as t
from evolution.rules.commands import FIRST_TURN
from evolution.rules.tokens import Tokens

_LONGEST_COUNT = 7  # In tokens: four operands and three operators.
_EXTENSION = 2  # The most tokens that an operator here adds to a count.


@helper
def _has_short_count(rule: Tokens, at: int, repeats_too: bool) -> bool:
    """Whether a move, or perhaps a repeat, stands there with one count that is not too long."""
    token = rule[at]
    if token["kind"] == t.SYMBOL:
        takes_count = t.symbol_of(token["value"]) < FIRST_TURN and t.arity_of(token["value"]) == 1
    else:
        takes_count = repeats_too and token["kind"] == t.REPEAT
    return takes_count and t.after_expressions(rule, at) - (at + 1) <= _LONGEST_COUNT


@helper
def _pick_count(writer: TokenWriter, rule: Tokens, repeats_too: bool) -> Span:
    """Pick the count of a move, or perhaps of a repeat. The span is empty if there is none."""
    picked = NOTHING
    seen = 0
    for at in range(len(rule)):
        if _has_short_count(rule, at, repeats_too):
            seen += 1
            if one_in(writer.stream, seen):
                picked = at
    if picked == NOTHING:
        return NO_CHANGE
    return picked + 1, t.after_expressions(rule, picked)


@helper
def _count_equals(rule: Tokens, at: int, count: Tokens) -> bool:
    """Whether the count of the move or repeat at `at` is the same expression as `count`."""
    if t.after_expressions(rule, at) != at + 1 + len(count):
        return False
    same = True
    for offset in range(len(count)):
        token = rule[at + 1 + offset]
        same &= token["kind"] == count[offset]["kind"] and token["value"] == count[offset]["value"]
    return same


@helper
def _replace_counts(writer: TokenWriter, rule: Tokens, arity: int, old: Span) -> Span:
    """Make the written count replace the old one or, half of the time, all that equal it."""
    if one_in(writer.stream, 2):
        return old
    old_count = rule[old[0] : old[1]]
    new_count = writer.buffer[: writer.length[0]]
    first = end = NOTHING
    for at in range(len(rule)):
        is_count = _has_short_count(rule, at, writer.settings.repeats_vary)
        if not (is_count and _count_equals(rule, at, old_count)):
            continue
        if first == NOTHING:
            first = at + 1  # The new count is written already.
        else:
            put_copy(writer, rule[end : at + 1], arity)
            put_copy(writer, new_count, arity)
        end = at + 1 + len(old_count)
        if first + writer.length[0] > end + len(rule):  # The pool has room for a rule to double.
            writer.length[0] = len(new_count)
            return old
    return first, end


@helper
def shift_count(writer: TokenWriter, rule: Tokens, arity: int) -> Span:
    """Add 1 or 2 to a count, or take as much away, whatever expression it is."""
    first, end = _pick_count(writer, rule, writer.settings.repeats_vary)
    if first == end:
        return NO_CHANGE
    change = float(nudge(writer.stream))
    last = rule[end - 1]
    if last["kind"] == t.NUMBER:
        put_number(writer, last["value"] + change)
        return _replace_counts(writer, rule, arity, (first, end))

    kept_end = end
    if last["kind"] in (t.ADD, t.SUBTRACT) and rule[end - 2]["kind"] == t.NUMBER:
        sign = 1 if last["kind"] == t.ADD else -1
        change += sign * rule[end - 2]["value"]
        kept_end = end - _EXTENSION
    put_copy(writer, rule[first:kept_end], arity)
    if change:
        put_number(writer, abs(change))
        put(writer, t.ADD if change > 0 else t.SUBTRACT, 0.0)
    return _replace_counts(writer, rule, arity, (first, end))


@helper
def extend_count(writer: TokenWriter, rule: Tokens, arity: int) -> Span:
    """Add an operand to a count, take one away, or multiply the count by one."""
    first, end = _pick_count(writer, rule, writer.settings.repeats_vary)
    if first == end or end - first + _EXTENSION > _LONGEST_COUNT:
        return NO_CHANGE
    put_copy(writer, rule[first:end], arity)
    random_parts.put_operand(writer, arity)
    put(writer, between(writer.stream, t.ADD, t.MULTIPLY), 0.0)
    return _replace_counts(writer, rule, arity, (first, end))


@helper
def replace_count(writer: TokenWriter, rule: Tokens, arity: int) -> Span:
    """Replace a count with another of the rule's, or with a random one."""
    first, end = _pick_count(writer, rule, writer.settings.repeats_vary)
    if first == end:
        return NO_CHANGE
    put_familiar_count(writer, rule, arity)
    return _replace_counts(writer, rule, arity, (first, end))


@helper
def put_familiar_count(writer: TokenWriter, rule: Tokens, arity: int) -> None:
    """Write a copy of one of the rule's counts or, half of the time, a random one."""
    first, end = _pick_count(writer, rule, True)
    if first == end or one_in(writer.stream, 2):
        random_parts.put_move_count(writer, arity)
    else:
        put_copy(writer, rule[first:end], arity)


@helper
def _has_parameter(tokens: Tokens) -> bool:
    found = False
    for token in tokens:
        found |= token["kind"] == t.PARAMETER
    return found


@helper
def repeat_move(writer: TokenWriter, rule: Tokens, arity: int) -> Span:
    """Write a move as a repeat of one step, so that whatever joins it later happens at each step.

    The form stays the same, unless the count is negative.
    """
    first, end = _pick_count(writer, rule, False)
    count = rule[first:end]
    if first == end or (_has_parameter(count) and not writer.settings.repeats_vary):
        return NO_CHANGE
    put(writer, t.REPEAT, 0.0)
    put_copy(writer, count, arity)
    put(writer, t.SYMBOL, rule[first - 1]["value"])
    put(writer, t.NUMBER, 1.0)
    put(writer, t.END_REPEAT, 0.0)
    return first - 1, end


@helper
def _put_step_count(writer: TokenWriter, rule: Tokens, arity: int) -> None:
    """Write a copy of one of the rule's counts that a repeat may have, or a random one."""
    first, end = _pick_count(writer, rule, True)
    count = rule[first:end]
    may_copy = first < end and (writer.settings.repeats_vary or not _has_parameter(count))
    if may_copy and one_in(writer.stream, 2):
        put_copy(writer, count, arity)
    else:
        random_parts.put_repeat_count(writer, arity)


@helper
def sweep_block(writer: TokenWriter, rule: Tokens, arity: int) -> Span:
    """Insert a branch that draws a line, and a block again at each step of it or only at its end.

    So whatever the block draws is extruded, or copied some way off.
    """
    first, end = pick_block(rule, False, writer.stream)
    if first == end:
        return NO_CHANGE
    at_each_step = one_in(writer.stream, 2)
    put(writer, t.PUSH, 0.0)
    random_parts.put_turn(writer)
    turn = writer.buffer[writer.length[0] - 1]["value"]
    put(writer, t.NUMBER, 1.0)

    if at_each_step:
        put(writer, t.REPEAT, 0.0)
        _put_step_count(writer, rule, arity)
        random_parts.put_move(writer)
        put(writer, t.NUMBER, 1.0)
        put(writer, t.PUSH, 0.0)
    else:
        random_parts.put_move(writer)
        put_familiar_count(writer, rule, arity)

    put(writer, t.SYMBOL, turn)
    put(writer, t.NUMBER, -1.0)
    put_copy(writer, rule[first:end], arity)

    if at_each_step:
        put(writer, t.POP, 0.0)
        put(writer, t.END_REPEAT, 0.0)
    put(writer, t.POP, 0.0)
    return first, first
