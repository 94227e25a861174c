"""Random parts and random rules, after Hornby and Pollack (2001), section 2.4."""

from evolution.encodings.parametric.writer import TokenWriter, put
from evolution.geometry.lattices import NAMED_TURNS
from evolution.kernels import helper
from evolution.randomness import below, between, one_in
from evolution.rules import tokens as t
from evolution.rules.commands import BACKWARD, COMMANDS, FIRST_TURN, FORWARD

_LEFT = COMMANDS.index("left")
_MAX_BLOCK_SYMBOLS = 3

# The least and the most that are drawn.
_SUCCESSOR_SYMBOLS = (3, 8)
_FLAT_SYMBOLS = (4, 104)
_REWRITES = (3, 12)

_PLAIN, _BRACKETED, _REPEATED = range(3)  # Kinds of block.
_MOVE, _TURN, _CALL = range(3)  # Kinds of symbol.
_BRACKETS_LENGTH = 2  # What opening and closing a block add to a successor's length.


@helper
def constant(writer: TokenWriter) -> float:
    """Draw a whole number in the settings' range."""
    return float(between(writer.stream, writer.settings.constant_min, writer.settings.constant_max))


@helper
def put_operand(writer: TokenWriter, arity: int) -> None:
    """Write a constant, or one of `arity` parameters."""
    if arity and one_in(writer.stream, 2):
        put(writer, t.PARAMETER, float(below(writer.stream, arity)))
    else:
        put(writer, t.NUMBER, constant(writer))


@helper
def put_argument(writer: TokenWriter, arity: int) -> None:
    """Write an operand, or two with an operator."""
    put_operand(writer, arity)
    if not one_in(writer.stream, 5):
        put_operand(writer, arity)
        put(writer, between(writer.stream, t.ADD, t.DIVIDE), 0.0)


@helper
def put_move_count(writer: TokenWriter, arity: int) -> None:
    """Write an operand or now and then, if the settings allow it, an expression of a parameter.

    It has no division, whose rounding would suit some inputs and not those between them.
    """
    if writer.settings.moves_take_expressions and arity and one_in(writer.stream, 4):
        put(writer, t.PARAMETER, float(below(writer.stream, arity)))
        put(writer, t.NUMBER, constant(writer))
        put(writer, between(writer.stream, t.ADD, t.MULTIPLY), 0.0)
    else:
        put_operand(writer, arity)


@helper
def put_repeat_count(writer: TokenWriter, arity: int) -> None:
    """Write a constant of 2 or more, or now and then a parameter."""
    if arity and writer.settings.repeats_vary and one_in(writer.stream, 4):
        put(writer, t.PARAMETER, float(below(writer.stream, arity)))
    else:
        put(writer, t.NUMBER, max(constant(writer), 2.0))


@helper
def put_move(writer: TokenWriter) -> None:
    """Write a move forward or backward. The caller writes its count."""
    command = between(writer.stream, FORWARD, BACKWARD)
    put(writer, t.SYMBOL, float(t.signature_of(command, 1)))


@helper
def put_turn(writer: TokenWriter) -> None:
    """Write a turn, on a flat lattice only left or right. The caller writes its count."""
    if writer.settings.planar:
        command = _LEFT + below(writer.stream, 2)
    else:
        command = FIRST_TURN + below(writer.stream, len(NAMED_TURNS))
    put(writer, t.SYMBOL, float(t.signature_of(command, 1)))


@helper
def put_symbol(writer: TokenWriter, arity: int) -> None:
    """Write a move, a turn or a call, with equal chance, and its arguments."""
    signatures = writer.rule_signatures
    kind = between(writer.stream, _MOVE, _CALL if len(signatures) else _TURN)
    if kind == _MOVE:
        put_move(writer)
        put_move_count(writer, arity)
    elif kind == _TURN:
        put_turn(writer)
        put_operand(writer, arity if writer.settings.turns_vary else 0)
    else:
        signature = signatures[below(writer.stream, len(signatures))]
        put(writer, t.SYMBOL, float(signature))
        for _ in range(t.arity_of(signature)):
            put_argument(writer, arity)


@helper
def _put_blocks(writer: TokenWriter, arity: int, symbols: int, one_block: bool) -> None:
    """Write plain, bracketed and repeated blocks of that many symbols in all.

    With their brackets they are no longer than a successor may be, even if that cuts symbols.
    """
    stream = writer.stream
    settings = writer.settings
    symbols_left = min(symbols, settings.successor_length)
    spare_length = settings.successor_length - symbols_left
    depth = 0
    open_blocks = 0  # A stack of bits, the innermost block lowest: 1 for a repeat, 0 for a bracket.
    while symbols_left:
        kind = _PLAIN
        if spare_length >= _BRACKETS_LENGTH:
            kind = between(stream, _PLAIN, _REPEATED if settings.has_repeats else _BRACKETED)
        if kind == _BRACKETED:
            put(writer, t.PUSH, 0.0)
        elif kind == _REPEATED:
            put(writer, t.REPEAT, 0.0)
            put_repeat_count(writer, arity)
        if kind != _PLAIN:
            depth += 1
            open_blocks = (open_blocks << 1) | (kind == _REPEATED)
            spare_length -= _BRACKETS_LENGTH

        count = symbols_left
        if not one_block:
            count = min(count, between(stream, 1, _MAX_BLOCK_SYMBOLS))
        for _ in range(count):
            put_symbol(writer, arity)
        symbols_left -= count

        # A block that is left open holds the next one.
        while depth:
            must_close = symbols_left == 0 or depth == settings.max_nesting
            if not (must_close or one_in(stream, 2)):
                break
            put(writer, t.END_REPEAT if open_blocks & 1 else t.POP, 0.0)
            depth -= 1
            open_blocks >>= 1


@helper
def put_block(writer: TokenWriter, arity: int) -> None:
    """Write one block of one to three symbols."""
    symbols = between(writer.stream, 1, _MAX_BLOCK_SYMBOLS)
    _put_blocks(writer, arity, symbols, True)


@helper
def put_condition(writer: TokenWriter, arity: int) -> None:
    """Write the condition that some parameter is greater than a number."""
    put(writer, t.GREATER, 0.0)
    put(writer, t.PARAMETER, float(below(writer.stream, arity)))
    # The sum of two constants less the largest also reaches a little below the constants' range.
    put(writer, t.NUMBER, constant(writer) + constant(writer) - writer.settings.constant_max)


@helper
def put_rule(writer: TokenWriter, arity: int) -> None:
    """Write a condition and a successor."""
    put_condition(writer, arity)
    symbols = between(writer.stream, *_SUCCESSOR_SYMBOLS)
    _put_blocks(writer, arity, symbols, False)


@helper
def put_start(writer: TokenWriter) -> None:
    """Write a start line: a call of the first rule or, with no rules, a list of commands."""
    put(writer, t.ALWAYS, 0.0)
    if writer.settings.has_rules:
        put(writer, t.SYMBOL, float(writer.rule_signatures[0]))
        for _ in range(t.arity_of(writer.rule_signatures[0])):
            put(writer, t.NUMBER, constant(writer) + constant(writer))
    else:
        symbols = between(writer.stream, *_FLAT_SYMBOLS)
        _put_blocks(writer, 0, symbols, False)


@helper
def rewrites(writer: TokenWriter) -> int:
    """Draw a new genome's count of rewrites."""
    drawn = between(writer.stream, *_REWRITES)
    drawn = min(max(drawn, writer.settings.min_rewrites), writer.settings.max_rewrites)
    return drawn if writer.settings.has_rules else 0
