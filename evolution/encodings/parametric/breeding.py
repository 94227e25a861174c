"""The kernels that fill a generation: they draw operators and keep only sound children."""

from evolution.encodings.base import COMMON_OPERATORS, COPIED, CROSS
from evolution.encodings.parametric import crossovers, mutations, random_parts
from evolution.encodings.parametric.draft import (
    CHILD,
    Draft,
    Shape,
    measure_items,
    pick_used_rule,
)
from evolution.kernels import Array, copy_items, helper, kernel, same_items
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
    _CROSS_INSERT_BLOCK,
    _CROSS_REPLACE_BLOCK,
    _CROSS_SUCCESSOR,
    _CROSS_PAIR,
    _CROSS_MASS,
    _CROSS_START_VALUES,
    _CROSS_REWRITES,
) = range(len(COMMON_OPERATORS), len(OPERATORS))

_TRIES = 8


@helper
def _apply(operator: int, draft: Draft, parent: Array, mate: Array) -> None:
    rule = pick_used_rule(parent, draft.stream)
    if operator == _REPLACE_SYMBOL:
        mutations.replace_symbol(draft, rule)
    elif operator in (_NUDGE_CONSTANT, _CHANGE_START_VALUES):
        mutations.nudge_constant(draft, rule if operator == _NUDGE_CONSTANT else 0)
    elif operator == _CHANGE_EXPRESSION:
        mutations.change_expression(draft, rule)
    elif operator == _INSERT_BLOCK:
        mutations.insert_block(draft, rule)
    elif operator == _DELETE_BLOCK:
        mutations.delete_block(draft, rule)
    elif operator == _CHANGE_REPEAT:
        mutations.change_repeat(draft, rule)
    elif operator == _CHANGE_CONDITION:
        mutations.change_condition(draft, rule)
    elif operator == _ENCAPSULATE:
        mutations.encapsulate(draft, rule)
    elif operator == _CHANGE_START_SYMBOL:
        mutations.change_start_symbol(draft)
    elif operator == _CHANGE_REWRITES:
        mutations.change_rewrites(draft)
    elif operator == _CROSS_INSERT_BLOCK:
        crossovers.insert_block(draft, rule, mate)
    elif operator == _CROSS_REPLACE_BLOCK:
        crossovers.replace_block(draft, rule, mate)
    elif operator == _CROSS_SUCCESSOR:
        crossovers.successor(draft, rule, mate)
    elif operator == _CROSS_PAIR:
        crossovers.pair(draft, mate)
    elif operator == _CROSS_MASS:
        crossovers.mass(draft, parent, mate)
    elif operator == _CROSS_START_VALUES:
        crossovers.start_values(draft, mate)
    else:
        crossovers.rewrites(draft, mate)


@helper
def _is_sound_change(child: Array, parent: Array, shape: Shape) -> bool:
    """Whether the child differs, with no successor past the limits unless the parent's was."""
    changed, rule, theirs = False, 0, 0
    while rule < len(child):
        new, old = (
            child[rule : t.rule_end(child, rule)],
            parent[theirs : t.rule_end(parent, theirs)],
        )
        # A rule's first token only says whether growth used it.
        if len(new) != len(old) or not same_items(new[1:], old[1:]):
            changed = True
            (length, depth), (old_length, old_depth) = measure_items(new), measure_items(old)
            too_long = length > max(shape.successor_length, old_length)
            if too_long or depth > max(shape.max_nesting, old_depth):
                return False
        rule, theirs = rule + len(new), theirs + len(old)
    return changed


@helper
def _make_child(draft: Draft, parent: Array, mate: Array, running_weights: Array) -> int:
    """Try operators until one makes a sound change, and return it; else leave a copy."""
    for tried in range(_TRIES + 1):
        copy_items(draft.child, parent)
        draft.lengths[CHILD] = len(parent)
        if tried == _TRIES or running_weights[-1] == 0:
            break
        operator = weighted(draft.stream, running_weights)
        _apply(operator, draft, parent, mate)
        if _is_sound_change(draft.child[: draft.lengths[CHILD]], parent, draft.shape):
            return operator
    return COPIED


@kernel
def breed(
    bench: Draft,
    tokens: Array,
    offsets: Array,
    parents: Array,
    requests: Array,
    running_weights: Array,
    streams: Array,
    child_offsets: Array,
    operators: Array,
) -> None:
    """Write the children one after another into `bench.child`.

    `running_weights` has a row for each kind of request, and a column for each operator.
    """
    for slot in range(len(requests)):
        start, request = child_offsets[slot], requests[slot]
        first = parents[slot, 0]
        second = parents[slot, 1] if request == CROSS else first
        draft = Draft(
            bench.child[start:], bench.piece, bench.lengths, streams[slot], bench.heads, bench.shape
        )
        parent = tokens[offsets[first] : offsets[first + 1]]
        mate = tokens[offsets[second] : offsets[second + 1]]
        operators[slot] = _make_child(draft, parent, mate, running_weights[request])
        child_offsets[slot + 1] = start + draft.lengths[CHILD]


@kernel
def create(bench: Draft, given: Array, new_heads: Array, streams: Array, offsets: Array) -> None:
    """Write genomes into `bench.child`: `given` or a random start line, then random rules."""
    for slot in range(len(streams)):
        start = offsets[slot]
        draft = Draft(
            bench.child[start:], bench.piece, bench.lengths, streams[slot], bench.heads, bench.shape
        )
        if len(given):
            copy_items(draft.child, given)
            draft.lengths[CHILD] = len(given)
        else:
            random_parts.write_random_start(draft)
        for signature in new_heads:
            random_parts.append_random_rules(draft, signature)
        offsets[slot + 1] = start + draft.lengths[CHILD]
