"""Finding the parts of a rule, and writing new tokens to replace one.

An operator reads a rule, puts new tokens into the draft's piece, and returns the `Span` of the
rule that the piece replaces. It never changes the rule, which other genomes may share.
"""

from typing import NamedTuple

from evolution.kernels import Array, helper, inlined
from evolution.randomness import below, one_in
from evolution.rules import tokens as t

Span = tuple[int, int]
NO_CHANGE = (0, 0)  # With an empty piece.
NOTHING = -1


class Shape(NamedTuple):
    """The settings that kernels need, as numbers."""

    has_rules: bool
    has_repeats: bool
    planar: bool
    constant_turns: bool  # And repeats.
    successor_length: int
    max_nesting: int
    constant_min: int
    constant_max: int
    min_rewrites: int
    max_rewrites: int


class Draft(NamedTuple):
    piece: Array
    length: Array  # (1,): how much of the piece is written.
    stream: Array
    callable: Array  # The signatures that a new call may name.
    shape: Shape


@helper
def put(draft: Draft, kind: int, value: float) -> None:
    token = draft.piece[draft.length[0]]
    token["kind"], token["value"] = kind, value
    draft.length[0] += 1


@helper
def put_copy(draft: Draft, tokens: Array, arity: int) -> None:
    """Add tokens to the piece, for a rule of `arity` that may have fewer parameters than theirs."""
    for token in tokens:
        kind, value = token["kind"], token["value"]
        if kind == t.PARAMETER and value >= arity:
            kind, value = (t.PARAMETER, 0.0) if arity else (t.NUMBER, 1.0)
        put(draft, kind, value)


@helper
def pick_token(rule: Array, first: int, end: int, least: int, most: int, stream: Array) -> int:
    """The position of a token in first..end whose kind is in least..most, or NOTHING."""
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
    return ((kind == t.PUSH) | (kind == t.REPEAT)) - ((kind == t.POP) | (kind == t.END_REPEAT))


@helper
def item_end(rule: Array, at: int) -> int:
    depth = 0
    while True:
        depth += _nesting_change(rule[at]["kind"])
        at = t.after_expressions(rule, at)
        if depth == 0:
            return at


@helper
def pick_gap(rule: Array, outermost: bool, stream: Array) -> int:
    """A position between a successor's items; if `outermost`, not within a bracket or repeat."""
    at, picked, seen, depth = t.successor_start(rule), len(rule), 1, 0
    while at < len(rule):
        if depth == 0 or not outermost:
            seen += 1
            if one_in(stream, seen):
                picked = at
        depth += _nesting_change(rule[at]["kind"])
        at = t.after_expressions(rule, at)
    return picked


@helper
def pick_block(rule: Array, outermost: bool, stream: Array) -> Span:
    """One to three neighbouring items of a successor; an empty span if it has none.

    A block that is all that a bracket or a repeat holds comes with it, so none is left empty.
    """
    first = at = t.successor_start(rule)
    opening, last_opening, seen, depth = NOTHING, NOTHING, 0, 0
    while at < len(rule):
        change = _nesting_change(rule[at]["kind"])
        if change >= 0 and (depth == 0 or not outermost):
            seen += 1
            if one_in(stream, seen):
                first, opening = at, last_opening
        depth += change
        last_opening = at if change > 0 else NOTHING
        at = t.after_expressions(rule, at)
    end = first
    for _ in range(3):
        if end == len(rule) or _nesting_change(rule[end]["kind"]) < 0:
            break
        end = item_end(rule, end)
        if one_in(stream, 2):
            break
    if opening != NOTHING and _nesting_change(rule[end]["kind"]) < 0:
        return opening, end + 1
    return first, end


@helper
def measure_items(tokens: Array) -> tuple[int, int]:
    """The length of some items, brackets and braces included, and how deeply they nest."""
    length = depth = deepest = 0
    for token in tokens:
        length += t.SYMBOL <= token["kind"] <= t.END_REPEAT
        depth += _nesting_change(token["kind"])
        deepest = max(deepest, depth)
    return length, deepest


@helper
def piece_needs_outermost_place(draft: Draft) -> bool:
    return measure_items(draft.piece[: draft.length[0]])[1] >= draft.shape.max_nesting
