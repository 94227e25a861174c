"""Finding and picking the parts of a rule.

An item is a symbol with its arguments, or a bracket or repeat with all that it holds. A block is a
few neighbouring items, and a gap is a position between two.
"""

from evolution.arrays import UInt64Array
from evolution.encodings.parametric.writer import Span, TokenWriter
from evolution.kernels import helper, inlined
from evolution.randomness import below, one_in
from evolution.rules import tokens as t
from evolution.rules.tokens import Tokens

NOTHING = -1  # In place of a position.
_MAX_BLOCK_ITEMS = 3


@helper
def pick_token(
    rule: Tokens, first: int, end: int, least: int, most: int, stream: UInt64Array
) -> int:
    """Pick the position of a token in first..end whose kind is in least..most, or NOTHING."""
    count = 0
    for at in range(first, end):
        count += least <= rule[at]["kind"] <= most
    remaining = below(stream, count)
    for at in range(first, end):
        if least <= rule[at]["kind"] <= most:
            if remaining == 0:
                return at
            remaining -= 1
    return NOTHING


@inlined
def _nesting_change(kind: int) -> int:
    """Return 1 for a token that opens a bracket or repeat, -1 for one that closes it, or 0."""
    opens = (kind == t.PUSH) | (kind == t.REPEAT)
    closes = (kind == t.POP) | (kind == t.END_REPEAT)
    return opens - closes


@helper
def item_end(rule: Tokens, at: int) -> int:
    """Return the position after the item that begins at `at`."""
    depth = 0
    while True:
        depth += _nesting_change(rule[at]["kind"])
        at = t.after_expressions(rule, at)
        if depth == 0:
            return at


@helper
def pick_gap(rule: Tokens, outermost: bool, stream: UInt64Array) -> int:
    """Pick a gap in a successor; if `outermost`, one that is within no bracket or repeat."""
    # Reservoir sampling: the n-th candidate replaces the pick with a chance of one in n.
    picked = len(rule)
    seen = 1
    depth = 0
    at = t.successor_start(rule)
    while at < len(rule):
        if depth == 0 or not outermost:
            seen += 1
            if one_in(stream, seen):
                picked = at
        depth += _nesting_change(rule[at]["kind"])
        at = t.after_expressions(rule, at)
    return picked


@helper
def _pick_item(rule: Tokens, outermost: bool, stream: UInt64Array) -> tuple[int, int]:
    """Pick an item of a successor, by reservoir sampling.

    Return its position, and that of the bracket or repeat in which it comes first, or NOTHING.
    """
    at = t.successor_start(rule)
    picked = at
    picked_opening = NOTHING
    just_opened = NOTHING
    seen = 0
    depth = 0
    while at < len(rule):
        change = _nesting_change(rule[at]["kind"])
        begins_item = change >= 0
        if begins_item and (depth == 0 or not outermost):
            seen += 1
            if one_in(stream, seen):
                picked = at
                picked_opening = just_opened
        depth += change
        just_opened = at if change > 0 else NOTHING
        at = t.after_expressions(rule, at)
    return picked, picked_opening


@inlined
def _closes(rule: Tokens, at: int) -> bool:
    return _nesting_change(rule[at]["kind"]) < 0


@helper
def pick_block(rule: Tokens, outermost: bool, stream: UInt64Array) -> Span:
    """Pick one to three neighbouring items of a successor; if `outermost`, not nested ones.

    A block that is all that a bracket or a repeat holds comes with it, so none is left empty.
    The span is empty if the successor is.
    """
    first, opening = _pick_item(rule, outermost, stream)
    end = first
    for _ in range(_MAX_BLOCK_ITEMS):
        if end == len(rule) or _closes(rule, end):
            break
        end = item_end(rule, end)
        if one_in(stream, 2):
            break
    if opening != NOTHING and _closes(rule, end):
        return opening, end + 1
    return first, end


@helper
def measure_items(tokens: Tokens) -> tuple[int, int]:
    """Return the length of some items, brackets and braces included, and how deeply they nest."""
    length = depth = deepest = 0
    for token in tokens:
        length += t.SYMBOL <= token["kind"] <= t.END_REPEAT
        depth += _nesting_change(token["kind"])
        deepest = max(deepest, depth)
    return length, deepest


@helper
def needs_outermost_gap(writer: TokenWriter) -> bool:
    """Whether the written tokens nest so deeply that they cannot go within a bracket or repeat."""
    written = writer.buffer[: writer.length[0]]
    _, depth = measure_items(written)
    return depth >= writer.settings.max_nesting
