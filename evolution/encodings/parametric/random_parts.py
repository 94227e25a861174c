"""Random parts and random rules, after Hornby and Pollack (2001), section 2.4."""

from evolution.encodings.parametric.draft import Draft, put
from evolution.kernels import helper
from evolution.randomness import below, between, one_in
from evolution.rules import tokens as t
from evolution.rules.commands import BACKWARD, COMMANDS, FIRST_TURN, FORWARD

_LEFT = COMMANDS.index("left")
_SUCCESSOR_SYMBOLS = (3, 8)
_FLAT_SYMBOLS = (4, 104)
_BLOCK_SYMBOLS = 3
_REWRITES = (3, 12)
_PLAIN, _BRACKETED, _REPEATED = range(3)


@helper
def constant(draft: Draft) -> float:
    return float(between(draft.stream, draft.shape.constant_min, draft.shape.constant_max))


@helper
def put_operand(draft: Draft, arity: int) -> None:
    if arity and one_in(draft.stream, 2):
        put(draft, t.PARAMETER, float(below(draft.stream, arity)))
    else:
        put(draft, t.NUMBER, constant(draft))


@helper
def put_argument(draft: Draft, arity: int) -> None:
    """An operand, or two with an operator."""
    put_operand(draft, arity)
    if not one_in(draft.stream, 5):
        put_operand(draft, arity)
        put(draft, between(draft.stream, t.ADD, t.DIVIDE), 0.0)


@helper
def put_repeat_count(draft: Draft, arity: int) -> None:
    if arity and not draft.shape.constant_turns and one_in(draft.stream, 4):
        put(draft, t.PARAMETER, float(below(draft.stream, arity)))
    else:
        put(draft, t.NUMBER, max(constant(draft), 2.0))


@helper
def put_turn(draft: Draft) -> None:
    """Without its count."""
    first, turns = (_LEFT, 2) if draft.shape.planar else (FIRST_TURN, 6)
    put(draft, t.SYMBOL, float(t.signature_of(first + below(draft.stream, turns), 1)))


@helper
def put_symbol(draft: Draft, arity: int) -> None:
    """A move, a turn or a call, with equal chance."""
    stream = draft.stream
    kind = below(stream, 3 if len(draft.callable) else 2)
    if kind == 2:
        signature = draft.callable[below(stream, len(draft.callable))]
        put(draft, t.SYMBOL, float(signature))
        for _ in range(t.arity_of(signature)):
            put_argument(draft, arity)
        return
    if kind == 0:
        put(draft, t.SYMBOL, float(t.signature_of(between(stream, FORWARD, BACKWARD), 1)))
    else:
        put_turn(draft)
    put_operand(draft, 0 if kind == 1 and draft.shape.constant_turns else arity)


@helper
def put_blocks(draft: Draft, arity: int, symbols: int, room: int, one_block: bool) -> None:
    """Blocks of that many symbols in all, and no longer than `room` with their brackets."""
    stream, shape = draft.stream, draft.shape
    symbols = min(symbols, room)
    spare = room - symbols
    depth = closers = 0  # Bit i of `closers` is set if the i-th open block is a repeat.
    while symbols:
        kind = below(stream, 3 if shape.has_repeats else 2) if spare >= 2 else _PLAIN
        if kind != _PLAIN:
            put(draft, t.REPEAT if kind == _REPEATED else t.PUSH, 0.0)
            if kind == _REPEATED:
                put_repeat_count(draft, arity)
            depth, closers, spare = depth + 1, 2 * closers + (kind == _REPEATED), spare - 2
        count = symbols if one_block else min(symbols, between(stream, 1, _BLOCK_SYMBOLS))
        for _ in range(count):
            put_symbol(draft, arity)
        symbols -= count
        while depth and (symbols == 0 or depth == shape.max_nesting or one_in(stream, 2)):
            put(draft, t.END_REPEAT if closers & 1 else t.POP, 0.0)
            depth, closers = depth - 1, closers >> 1


@helper
def put_block(draft: Draft, arity: int) -> None:
    symbols = between(draft.stream, 1, _BLOCK_SYMBOLS)
    put_blocks(draft, arity, symbols, draft.shape.successor_length, True)


@helper
def put_condition(draft: Draft, arity: int) -> None:
    put(draft, t.GREATER, 0.0)
    put(draft, t.PARAMETER, float(below(draft.stream, arity)))
    # The sum of two constants less the largest also reaches a little below the constants' range.
    put(draft, t.NUMBER, constant(draft) + constant(draft) - draft.shape.constant_max)


@helper
def put_rule(draft: Draft, arity: int) -> None:
    put_condition(draft, arity)
    symbols = between(draft.stream, *_SUCCESSOR_SYMBOLS)
    put_blocks(draft, arity, symbols, draft.shape.successor_length, False)


@helper
def put_start(draft: Draft) -> None:
    """A call of the first rule, or a flat list of commands."""
    put(draft, t.ALWAYS, 0.0)
    if draft.shape.has_rules:
        put(draft, t.SYMBOL, float(draft.callable[0]))
        for _ in range(t.arity_of(draft.callable[0])):
            put(draft, t.NUMBER, constant(draft) + constant(draft))
    else:
        symbols = between(draft.stream, *_FLAT_SYMBOLS)
        put_blocks(draft, 0, symbols, draft.shape.successor_length, False)


@helper
def rewrites(draft: Draft) -> int:
    drawn = between(draft.stream, *_REWRITES)
    drawn = min(max(drawn, draft.shape.min_rewrites), draft.shape.max_rewrites)
    return drawn if draft.shape.has_rules else 0
