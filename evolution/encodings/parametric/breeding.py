"""The kernels that fill a generation: they draw operators and keep only sound children."""

from typing import NamedTuple

from evolution.encodings.base import COMMON_OPERATORS, COPIED, CROSS
from evolution.encodings.parametric import edits, random_parts, strokes
from evolution.encodings.parametric import nursery as whole
from evolution.encodings.parametric.draft import Draft, Span, pick_block
from evolution.encodings.parametric.nursery import Nursery
from evolution.kernels import Array, copy_items, helper, kernel
from evolution.randomness import weighted
from evolution.rules import tokens as t

MUTATIONS = (
    "replace_symbol",
    "nudge_constant",
    "change_expression",
    "insert_block",
    "delete_block",
    "change_repeat",
    "change_condition",
    "encapsulate",
    "change_start_symbol",
    "change_start_values",
    "change_rewrites",
    "add_branch",
    "shift_moves",
    "split_repeat",
    "cut_stretch",
)
CROSSOVERS = (
    "cross_insert_block",
    "cross_replace_block",
    "cross_successor",
    "cross_pair",
    "cross_mass",
    "cross_start_values",
    "cross_rewrites",
)
OPERATORS = (*COMMON_OPERATORS, *MUTATIONS, *CROSSOVERS)

(
    _REPLACE_SYMBOL,
    _NUDGE_CONSTANT,
    _CHANGE_EXPRESSION,
    _INSERT_BLOCK,
    _DELETE_BLOCK,
    _CHANGE_REPEAT,
    _CHANGE_CONDITION,
    _ENCAPSULATE,
    _CHANGE_START_SYMBOL,
    _CHANGE_START_VALUES,
    _CHANGE_REWRITES,
    _ADD_BRANCH,
    _SHIFT_MOVES,
    _SPLIT_REPEAT,
    _CUT_STRETCH,
    _CROSS_INSERT_BLOCK,
    _CROSS_REPLACE_BLOCK,
    _CROSS_SUCCESSOR,
    _CROSS_PAIR,
    _CROSS_MASS,
    _CROSS_START_VALUES,
    _CROSS_REWRITES,
) = range(len(COMMON_OPERATORS), len(OPERATORS))

_TRIES = 8


class Rows(NamedTuple):
    """Genomes as `RuleBatch` has them, without their pool."""

    rules: Array
    rewrites: Array
    used: Array


@helper
def _edit(operator: int, draft: Draft, rule: Array, arity: int, donor: Array) -> Span:
    if operator == _REPLACE_SYMBOL:
        return edits.replace_symbol(draft, rule, arity)
    if operator in (_NUDGE_CONSTANT, _CHANGE_START_VALUES):
        return edits.nudge_constant(draft, rule)
    if operator == _CHANGE_EXPRESSION:
        return edits.change_expression(draft, rule, arity)
    if operator == _INSERT_BLOCK:
        return edits.insert_block(draft, rule, arity)
    if operator == _DELETE_BLOCK:
        return pick_block(rule, False, draft.stream)
    if operator == _CHANGE_REPEAT:
        return edits.change_repeat(draft, rule, arity)
    if operator == _CHANGE_CONDITION:
        return edits.change_condition(draft, rule, arity)
    if operator == _CHANGE_START_SYMBOL:
        return edits.change_start_symbol(draft, rule)
    if operator == _ADD_BRANCH:
        return strokes.add_branch(draft, rule, arity)
    if operator == _SHIFT_MOVES:
        return strokes.shift_moves(draft, rule, arity)
    if operator == _SPLIT_REPEAT:
        return strokes.split_repeat(draft, rule, arity)
    if operator == _CUT_STRETCH:
        return strokes.cut_stretch(draft, rule)
    if operator == _CROSS_SUCCESSOR:
        return edits.cross_successor(draft, rule, arity, donor)
    if operator == _CROSS_START_VALUES:
        return edits.cross_start_values(draft, rule, donor)
    return edits.cross_block(draft, rule, arity, donor, operator == _CROSS_REPLACE_BLOCK)


@helper
def _change_rules(
    operator: int,
    nursery: Nursery,
    draft: Draft,
    child: Array,
    elders: Rows,
    parent: int,
    mate: int,
) -> bool:
    """Apply an operator to `child`, a copy of the parent's rules, and say whether it worked."""
    used, mates_rules, stream = elders.used[parent], elders.rules[mate], draft.stream
    if operator == _CROSS_MASS:
        return whole.cross_mass(nursery, child, mates_rules, stream)
    place = theirs = 0
    if operator not in (_CHANGE_START_SYMBOL, _CHANGE_START_VALUES, _CROSS_START_VALUES):
        place = whole.pick_used_place(nursery, child, used, stream)
        if operator >= _CROSS_INSERT_BLOCK:
            theirs = whole.pick_used_place(nursery, mates_rules, elders.used[mate], stream)
    if operator == _ENCAPSULATE:
        return whole.encapsulate(nursery, draft, child, used, place)
    if operator == _CROSS_PAIR:
        return whole.cross_pair(nursery, child, mates_rules, theirs)
    tokens, starts = nursery.tokens, nursery.starts
    rule = tokens[starts[child[place]] : starts[child[place] + 1]]
    donor = tokens[starts[mates_rules[theirs]] : starts[mates_rules[theirs] + 1]]
    span = _edit(operator, draft, rule, t.arity_of(nursery.heads[place]), donor)
    return whole.apply_edit(nursery, draft, child, place, span)


@helper
def _new_rewrites(operator: int, draft: Draft, own: int, mates: int) -> int:
    if operator == _CROSS_REWRITES:
        return mates
    least, most = min(draft.shape.min_rewrites, max(own, 1)), max(draft.shape.max_rewrites, own)
    return min(max(own + edits.nudge(draft.stream), least), most)


@kernel
def breed(
    nursery: Nursery,
    draft: Draft,
    elders: Rows,
    parents: Array,
    requests: Array,
    running_weights: Array,
    streams: Array,
    children: Rows,
    operators: Array,
) -> None:
    """For each slot, draw operators until one makes a sound change, or else leave a copy.

    `running_weights` has a row for each kind of request, and a column for each operator.
    """
    for slot in range(len(requests)):
        weights, child, pooled = (
            running_weights[requests[slot]],
            children.rules[slot],
            nursery.size[0],
        )
        parent = parents[slot, 0]
        mate = parents[slot, 1] if requests[slot] == CROSS else parent
        rewrites, draft.stream[0] = elders.rewrites[parent], streams[slot, 0]
        for tried in range(_TRIES + 1):
            copy_items(child, elders.rules[parent])
            children.rewrites[slot], nursery.size[0], operator = rewrites, pooled, COPIED
            if tried == _TRIES or weights[-1] == 0:
                break
            operator = weighted(draft.stream, weights)
            if operator in (_CHANGE_REWRITES, _CROSS_REWRITES):
                children.rewrites[slot] = _new_rewrites(
                    operator, draft, rewrites, elders.rewrites[mate]
                )
                if children.rewrites[slot] != rewrites:
                    break
            elif _change_rules(operator, nursery, draft, child, elders, parent, mate):
                break
        operators[slot], streams[slot, 0] = operator, draft.stream[0]


@kernel
def create(nursery: Nursery, draft: Draft, given: int, streams: Array, genomes: Rows) -> None:
    """Draw each genome's rules at random, but for its first `given` places."""
    nothing = draft.piece[:0]
    for slot in range(len(streams)):
        draft.stream[0] = streams[slot, 0]
        for place in range(given, len(nursery.heads)):
            if place == 0:
                genomes.rewrites[slot] = random_parts.rewrites(draft)
                random_parts.put_start(draft)
            else:
                random_parts.put_rule(draft, t.arity_of(nursery.heads[place]))
            genomes.rules[slot, place] = whole.add_piece(nursery, draft, nothing, nothing)
        streams[slot, 0] = draft.stream[0]
