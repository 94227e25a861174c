"""A child in the making, and the ways to find and replace its parts.

An operator writes new tokens into the draft's `piece` and then splices them into `child`.
"""

from typing import NamedTuple

from evolution.kernels import Array, copy_items, helper, inlined
from evolution.randomness import below, one_in
from evolution.rules import tokens as t

CHILD, PIECE = range(2)  # The entries of `Draft.lengths`.
NOTHING = -1


class Shape(NamedTuple):
    """The settings that kernels need, as numbers."""

    has_rules: bool
    has_repeats: bool
    planar: bool
    parameters: int
    pairs: int
    successor_length: int
    max_nesting: int
    constant_min: int
    constant_max: int
    max_rewrites: int


class Draft(NamedTuple):
    child: Array  # With room to grow; only the first lengths[CHILD] tokens count.
    piece: Array
    lengths: Array
    stream: Array
    heads: Array  # The signatures that a new call may name.
    shape: Shape


@helper
def put(draft: Draft, kind: int, value: float) -> None:
    """Add a token to the piece."""
    token = draft.piece[draft.lengths[PIECE]]
    token["kind"], token["value"] = kind, value
    draft.lengths[PIECE] += 1


@helper
def put_copy(draft: Draft, tokens: Array, arity: int) -> None:
    """Add tokens to the piece, for a rule of `arity` that may have fewer parameters than theirs."""
    for token in tokens:
        kind, value = token["kind"], token["value"]
        if kind == t.PARAMETER and value >= arity:
            kind, value = (t.PARAMETER, 0.0) if arity else (t.NUMBER, 1.0)
        put(draft, kind, value)


@helper
def splice(draft: Draft, rule: int, first: int, end: int) -> None:
    """Replace the child's tokens first..end, which lie in `rule`, with the piece."""
    child, length, added = draft.child, draft.lengths[CHILD], draft.lengths[PIECE]
    copy_items(child[first + added :], child[end:length])
    copy_items(child[first:], draft.piece[:added])
    child[rule]["value"] += added - (end - first)
    draft.lengths[CHILD] += added - (end - first)
    draft.lengths[PIECE] = 0


@helper
def pick_used_rule(genome: Array, stream: Array) -> int:
    """The position of a rule that growth used, or 0 for the start line if that draws or holds
    several symbols. If growth used nothing, one of the start symbol's rules is picked instead."""
    first, end = t.successor_start(genome, 0), t.rule_end(genome, 0)
    only_calls = (
        first < end
        and genome[first]["kind"] == t.SYMBOL
        and not t.draws(genome[first]["value"])
        and t.after_expressions(genome, first, end) == end
    )
    picked, seen = 0, 0 if only_calls else 1
    fallback, fallbacks = 0, 0
    rule = end
    while rule < len(genome):
        if genome[rule]["kind"] == t.USED_RULE:
            seen += 1
            if one_in(stream, seen):
                picked = rule
        elif seen == 0 and genome[rule + t.HEAD_AT]["value"] == genome[first]["value"]:
            fallbacks += 1
            if one_in(stream, fallbacks):
                fallback = rule
        rule = t.rule_end(genome, rule)
    return picked if seen else fallback


@helper
def pick_token(genome: Array, first: int, end: int, least: int, most: int, stream: Array) -> int:
    """The position of a token in first..end whose kind is in least..most, or NOTHING."""
    count = 0
    for at in range(first, end):
        count += least <= genome[at]["kind"] <= most
    remaining = below(stream, count)
    for at in range(first, end):
        if least <= genome[at]["kind"] <= most:
            if remaining == 0:
                return at
            remaining -= 1
    return NOTHING


@inlined
def _nesting_change(kind: int) -> int:
    return int(kind in (t.PUSH, t.REPEAT)) - int(kind in (t.POP, t.END_REPEAT))


@helper
def _item_end(genome: Array, at: int, end: int) -> int:
    depth = 0
    while True:
        depth += _nesting_change(genome[at]["kind"])
        at = t.after_expressions(genome, at, end)
        if depth == 0:
            return at


@helper
def pick_gap(genome: Array, rule: int, outermost: bool, stream: Array) -> int:
    """A position between a successor's items; if `outermost`, not within a bracket or repeat."""
    at, end = t.successor_start(genome, rule), t.rule_end(genome, rule)
    picked, seen, depth = end, 1, 0
    while at < end:
        if depth == 0 or not outermost:
            seen += 1
            if one_in(stream, seen):
                picked = at
        depth += _nesting_change(genome[at]["kind"])
        at = t.after_expressions(genome, at, end)
    return picked


@helper
def pick_block(genome: Array, rule: int, outermost: bool, stream: Array) -> tuple[int, int]:
    """One to three neighbouring items of a successor, as first..end; empty if it has none.

    A block that is all that a bracket or a repeat holds comes with it, so none is left empty.
    """
    at, end = t.successor_start(genome, rule), t.rule_end(genome, rule)
    first, opening, last_opening, seen, depth = at, NOTHING, NOTHING, 0, 0
    while at < end:
        change = _nesting_change(genome[at]["kind"])
        if change >= 0 and (depth == 0 or not outermost):
            seen += 1
            if one_in(stream, seen):
                first, opening = at, last_opening
        depth += change
        last_opening = at if change > 0 else NOTHING
        at = t.after_expressions(genome, at, end)
    after = first
    for _ in range(3):
        if after == end or _nesting_change(genome[after]["kind"]) < 0:
            break
        after = _item_end(genome, after, end)
        if one_in(stream, 2):
            break
    if opening != NOTHING and _nesting_change(genome[after]["kind"]) < 0:
        return opening, after + 1
    return first, after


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
    return measure_items(draft.piece[: draft.lengths[PIECE]])[1] >= draft.shape.max_nesting
