"""Crossovers. Each puts a part of the mate into the draft's child, a copy of the first parent."""

from evolution.encodings.parametric.draft import (
    CHILD,
    Draft,
    pick_block,
    pick_used_rule,
    piece_needs_outermost_place,
    put_copy,
    splice,
)
from evolution.encodings.parametric.mutations import insert_piece
from evolution.kernels import Array, copy_items, helper
from evolution.randomness import one_in
from evolution.rules import tokens as t


@helper
def _put_block_of(draft: Draft, rule: int, mate: Array) -> None:
    first, end = pick_block(mate, pick_used_rule(mate, draft.stream), False, draft.stream)
    put_copy(draft, mate[first:end], t.rule_arity(draft.child, rule))


@helper
def insert_block(draft: Draft, rule: int, mate: Array) -> None:
    _put_block_of(draft, rule, mate)
    insert_piece(draft, rule)


@helper
def replace_block(draft: Draft, rule: int, mate: Array) -> None:
    _put_block_of(draft, rule, mate)
    first, end = pick_block(draft.child, rule, piece_needs_outermost_place(draft), draft.stream)
    splice(draft, rule, first, end)


@helper
def successor(draft: Draft, rule: int, mate: Array) -> None:
    child, theirs = draft.child, pick_used_rule(mate, draft.stream)
    taken = mate[t.successor_start(mate, theirs) : t.rule_end(mate, theirs)]
    put_copy(draft, taken, t.rule_arity(child, rule))
    splice(draft, rule, t.successor_start(child, rule), t.rule_end(child, rule))


@helper
def _same_head(genome: Array, rule: int, mate: Array, theirs: int) -> bool:
    return bool(genome[rule + t.HEAD_AT]["value"] == mate[theirs + t.HEAD_AT]["value"])


@helper
def pair(draft: Draft, mate: Array) -> None:
    """A pair keeps its place among the rules, where the mate's other pairs would call it."""
    child, wanted = draft.child, pick_used_rule(mate, draft.stream)
    rule = theirs = 0
    while theirs < wanted and rule < draft.lengths[CHILD]:
        rule, theirs = t.rule_end(child, rule), t.rule_end(mate, theirs)
    if wanted and rule < draft.lengths[CHILD] and _same_head(child, rule, mate, theirs):
        taken = mate[theirs + t.CONDITION_AT : t.rule_end(mate, theirs)]
        put_copy(draft, taken, t.rule_arity(child, rule))
        splice(draft, rule, rule + t.CONDITION_AT, t.rule_end(child, rule))


@helper
def mass(draft: Draft, parent: Array, mate: Array) -> None:
    rule = written = t.rule_end(parent, 0)
    theirs = t.rule_end(mate, 0)
    while rule < len(parent):
        taken = parent[rule : t.rule_end(parent, rule)]
        if theirs < len(mate):
            if _same_head(parent, rule, mate, theirs) and one_in(draft.stream, 2):
                taken = mate[theirs : t.rule_end(mate, theirs)]
            theirs = t.rule_end(mate, theirs)
        copy_items(draft.child[written:], taken)
        written += len(taken)
        rule = t.rule_end(parent, rule)
    draft.lengths[CHILD] = written


@helper
def start_values(draft: Draft, mate: Array) -> None:
    """The numbers of the mate's start line replace the child's, in order."""
    theirs, their_end = 0, t.rule_end(mate, 0)
    for token in draft.child[: t.rule_end(draft.child, 0)]:
        if token["kind"] == t.NUMBER:
            while theirs < their_end and mate[theirs]["kind"] != t.NUMBER:
                theirs += 1
            if theirs == their_end:
                return
            token["value"] = mate[theirs]["value"]
            theirs += 1


@helper
def rewrites(draft: Draft, mate: Array) -> None:
    draft.child[t.HEAD_AT]["value"] = mate[t.HEAD_AT]["value"]
