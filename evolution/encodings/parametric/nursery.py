"""Where children's new rules are kept, and the operators that work on whole rules."""

from typing import NamedTuple

from evolution.encodings.parametric import random_parts
from evolution.encodings.parametric.draft import (
    NOTHING,
    Draft,
    Span,
    measure_items,
    pick_block,
    put,
    put_copy,
)
from evolution.kernels import Array, copy_items, helper, same_items
from evolution.randomness import below, one_in
from evolution.rules import tokens as t


class Nursery(NamedTuple):
    """The parents' pool of rules, with room for more."""

    tokens: Array
    starts: Array
    size: Array  # (1,): how many rules it holds.
    heads: Array


@helper
def add_piece(nursery: Nursery, draft: Draft, before: Array, after: Array) -> int:
    """Add a rule made of the draft's piece between other tokens, and return its number."""
    number, piece = nursery.size[0], draft.piece[: draft.length[0]]
    end = nursery.starts[number]
    for part in (before, piece, after):
        copy_items(nursery.tokens[end:], part)
        end += len(part)
    nursery.starts[number + 1], nursery.size[0], draft.length[0] = end, number + 1, 0
    return int(number)


@helper
def _replace_rule(nursery: Nursery, child: Array, place: int, number: int) -> bool:
    """Put a pooled rule in a place, and say whether it differs from the one that was there."""
    tokens, starts = nursery.tokens, nursery.starts
    if child[place] == number:
        return False
    old = tokens[starts[child[place]] : starts[child[place] + 1]]
    new = tokens[starts[number] : starts[number + 1]]
    child[place] = number
    return len(new) != len(old) or not same_items(new, old)


@helper
def apply_edit(nursery: Nursery, draft: Draft, child: Array, place: int, span: Span) -> bool:
    """Replace a span of a rule with the piece. Return whether that made a change that is sound:
    no longer and no deeper than the settings allow, or than the rule already was."""
    tokens, starts = nursery.tokens, nursery.starts
    old = tokens[starts[child[place]] : starts[child[place] + 1]]
    number = add_piece(nursery, draft, old[: span[0]], old[span[1] :])
    length, depth = measure_items(tokens[starts[number] : starts[number + 1]])
    if length > draft.shape.successor_length or depth > draft.shape.max_nesting:
        old_length, old_depth = measure_items(old)
        too_long = length > max(draft.shape.successor_length, old_length)
        if too_long or depth > max(draft.shape.max_nesting, old_depth):
            return False
    return _replace_rule(nursery, child, place, number)


@helper
def pick_used_place(nursery: Nursery, genome: Array, used: Array, stream: Array) -> int:
    """The place of a rule that growth used. The start line counts too, unless it is a single call.
    If growth used nothing, one of the start symbol's rules is picked."""
    start = nursery.tokens[nursery.starts[genome[0]] : nursery.starts[genome[0] + 1]]
    is_call = len(start) > 1 and start[1]["kind"] == t.SYMBOL and not t.draws(start[1]["value"])
    first = 1 if is_call and t.after_expressions(start, 1) == len(start) else 0
    count = 1 - first
    for is_used in used[1:]:
        count += is_used
    if count == 0:
        picked = 0
        for place in range(1, len(genome)):
            if nursery.heads[place] == start[1]["value"]:
                count += 1
                picked = place if one_in(stream, count) else picked
        return picked
    remaining, place = below(stream, count), first
    while remaining or not (used[place] or place == 0):
        remaining -= used[place] or place == 0
        place += 1
    return place


@helper
def _first_place_of_unused_symbol(heads: Array, used: Array, draft: Draft, arity: int) -> int:
    offset = below(draft.stream, len(draft.callable))
    for turn in range(len(draft.callable)):
        signature, found = draft.callable[(offset + turn) % len(draft.callable)], NOTHING
        for place in range(len(heads) - 1, 0, -1):
            if heads[place] == signature:
                found = NOTHING if used[place] else place
                if used[place]:
                    break
        if found != NOTHING and t.arity_of(signature) >= arity and not t.draws(signature):
            return found
    return NOTHING


@helper
def encapsulate(nursery: Nursery, draft: Draft, child: Array, used: Array, place: int) -> bool:
    """The new rule takes its host's condition and parameters, so it applies where the block did."""
    tokens, starts = nursery.tokens, nursery.starts
    host, arity = (
        tokens[starts[child[place]] : starts[child[place] + 1]],
        t.arity_of(nursery.heads[place]),
    )
    first, end = pick_block(host, False, draft.stream)
    home = _first_place_of_unused_symbol(nursery.heads, used, draft, arity)
    if first == end or home < 0 or home == place:
        return False
    put_copy(draft, host[first:end], arity)
    child[home] = add_piece(nursery, draft, host[: t.successor_start(host)], host[:0])

    put(draft, t.SYMBOL, float(nursery.heads[home]))
    for parameter in range(t.arity_of(nursery.heads[home])):
        if parameter < arity:
            put(draft, t.PARAMETER, float(parameter))
        else:
            put(draft, t.NUMBER, random_parts.constant(draft))
    return apply_edit(nursery, draft, child, place, (first, end))


@helper
def cross_pair(nursery: Nursery, child: Array, mate: Array, place: int) -> bool:
    """A pair keeps its place among the rules, where the mate's other pairs would call it."""
    return place > 0 and _replace_rule(nursery, child, place, mate[place])


@helper
def cross_mass(nursery: Nursery, child: Array, mate: Array, stream: Array) -> bool:
    changed = False
    for place in range(1, len(child)):
        if child[place] != mate[place] and one_in(stream, 2):
            changed |= _replace_rule(nursery, child, place, mate[place])
    return changed
