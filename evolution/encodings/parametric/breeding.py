"""The kernels that fill a generation: they draw operators and keep only sound children."""

from typing import NamedTuple

from evolution.arrays import BoolArray, FloatArray, Int32Array, UInt8Array, UInt64Array
from evolution.encodings.base import COMMON_OPERATORS, COPIED, CROSS
from evolution.encodings.parametric import (
    count_edits,
    edits,
    genome_edits,
    move_edits,
    random_parts,
)
from evolution.encodings.parametric.genome_edits import START_PLACE
from evolution.encodings.parametric.picking import pick_block
from evolution.encodings.parametric.pool_builder import PoolBuilder, add_rule, apply_edit
from evolution.encodings.parametric.writer import Span, TokenWriter
from evolution.kernels import copy_items, helper, inlined, kernel
from evolution.randomness import weighted
from evolution.rules import tokens as t
from evolution.rules.batches import rule_slice
from evolution.rules.tokens import Tokens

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
    "sidestep",
    "move_branch",
    "shift_count",
    "extend_count",
    "replace_count",
    "repeat_move",
    "sweep_block",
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
    _SIDESTEP,
    _MOVE_BRANCH,
    _SHIFT_COUNT,
    _EXTEND_COUNT,
    _REPLACE_COUNT,
    _REPEAT_MOVE,
    _SWEEP_BLOCK,
    _CROSS_INSERT_BLOCK,
    _CROSS_REPLACE_BLOCK,
    _CROSS_SUCCESSOR,
    _CROSS_PAIR,
    _CROSS_MASS,
    _CROSS_START_VALUES,
    _CROSS_REWRITES,
) = range(len(COMMON_OPERATORS), len(OPERATORS))

_FIRST_CROSSOVER = len(COMMON_OPERATORS) + len(MUTATIONS)
_TRIES = 8


class GenomeRows(NamedTuple):
    """Genomes as `RuleBatch` has them, without their pool."""

    rules: Int32Array  # (genomes, places)
    rewrites: Int32Array  # (genomes,)
    used: BoolArray  # (genomes, places)


@helper
def _edit(operator: int, writer: TokenWriter, rule: Tokens, arity: int, donor: Tokens) -> Span:
    """Run an operator that works within one rule, and return the span that it replaces."""
    if operator == _REPLACE_SYMBOL:
        return edits.replace_symbol(writer, rule, arity)
    if operator in (_NUDGE_CONSTANT, _CHANGE_START_VALUES):
        return edits.nudge_constant(writer, rule)
    if operator == _CHANGE_EXPRESSION:
        return edits.change_expression(writer, rule, arity)
    if operator == _INSERT_BLOCK:
        return edits.insert_block(writer, rule, arity)
    if operator == _DELETE_BLOCK:
        return pick_block(rule, False, writer.stream)
    if operator == _CHANGE_REPEAT:
        return edits.change_repeat(writer, rule, arity)
    if operator == _CHANGE_CONDITION:
        return edits.change_condition(writer, rule, arity)
    if operator == _CHANGE_START_SYMBOL:
        return edits.change_start_symbol(writer, rule)
    if operator == _ADD_BRANCH:
        return move_edits.add_branch(writer, rule, arity)
    if operator == _SHIFT_MOVES:
        return move_edits.shift_moves(writer, rule, arity)
    if operator == _SPLIT_REPEAT:
        return move_edits.split_repeat(writer, rule, arity)
    if operator == _SIDESTEP:
        return move_edits.sidestep(writer, rule, arity)
    if operator == _MOVE_BRANCH:
        return move_edits.move_branch(writer, rule, arity)
    if operator == _CUT_STRETCH:
        return move_edits.cut_stretch(writer, rule)
    if operator == _SHIFT_COUNT:
        return count_edits.shift_count(writer, rule, arity)
    if operator == _EXTEND_COUNT:
        return count_edits.extend_count(writer, rule, arity)
    if operator == _REPLACE_COUNT:
        return count_edits.replace_count(writer, rule, arity)
    if operator == _REPEAT_MOVE:
        return count_edits.repeat_move(writer, rule, arity)
    if operator == _SWEEP_BLOCK:
        return count_edits.sweep_block(writer, rule, arity)
    if operator == _CROSS_SUCCESSOR:
        return edits.cross_successor(writer, rule, arity, donor)
    if operator == _CROSS_START_VALUES:
        return edits.cross_start_values(writer, rule, donor)
    return edits.cross_block(writer, rule, arity, donor, operator == _CROSS_REPLACE_BLOCK)


@helper
def _change_rules(
    operator: int,
    builder: PoolBuilder,
    writer: TokenWriter,
    child: Int32Array,
    population: GenomeRows,
    parent: int,
    mate: int,
) -> bool:
    """Apply an operator to `child`, a copy of the parent's rules, and return whether it worked.

    `parent` and `mate` are indices in `population`.
    """
    stream = writer.stream
    used = population.used[parent]
    mate_rules = population.rules[mate]
    if operator == _CROSS_MASS:
        return genome_edits.cross_mass(builder, child, mate_rules, stream)

    place = mate_place = START_PLACE
    edits_start_line = operator in (_CHANGE_START_SYMBOL, _CHANGE_START_VALUES, _CROSS_START_VALUES)
    if not edits_start_line:
        place = genome_edits.pick_used_place(builder, child, used, stream)
        if operator >= _FIRST_CROSSOVER:
            mate_used = population.used[mate]
            mate_place = genome_edits.pick_used_place(builder, mate_rules, mate_used, stream)
    if operator == _ENCAPSULATE:
        return genome_edits.encapsulate(builder, writer, child, used, place)
    if operator == _CROSS_PAIR:
        return genome_edits.cross_pair(builder, child, mate_rules, mate_place)

    rule = builder.pool.tokens[rule_slice(builder.pool, child[place])]
    donor = builder.pool.tokens[rule_slice(builder.pool, mate_rules[mate_place])]
    span = _edit(operator, writer, rule, t.arity_of(builder.heads[place]), donor)
    return apply_edit(builder, writer, child, place, span)


@helper
def _new_rewrites(
    operator: int, writer: TokenWriter, parent_rewrites: int, mate_rewrites: int
) -> int:
    """Return a child's count of rewrites: the mate's, or the parent's with a nudge."""
    if operator == _CROSS_REWRITES:
        return mate_rewrites
    # A parent that is outside the settings' range is not made to jump into it.
    least = min(writer.settings.min_rewrites, max(parent_rewrites, 1))
    most = max(writer.settings.max_rewrites, parent_rewrites)
    nudged = parent_rewrites + edits.nudge(writer.stream)
    return min(max(nudged, least), most)


@inlined
def _make_child(
    builder: PoolBuilder,
    writer: TokenWriter,
    population: GenomeRows,
    parent: int,
    mate: int,
    running_weights: FloatArray,
    child: Int32Array,
) -> tuple[int, int]:
    """Draw operators until one makes a sound change, or else leave `child` a copy of the parent.

    Return the operator, and the child's count of rewrites.
    """
    parent_rewrites = population.rewrites[parent]
    copy_items(child, population.rules[parent])
    if running_weights[-1] == 0:
        return COPIED, parent_rewrites

    pool_size = builder.size[0]
    for _ in range(_TRIES):
        operator = weighted(writer.stream, running_weights)
        if operator in (_CHANGE_REWRITES, _CROSS_REWRITES):
            rewrites = _new_rewrites(operator, writer, parent_rewrites, population.rewrites[mate])
            if rewrites != parent_rewrites:
                return operator, rewrites
        elif _change_rules(operator, builder, writer, child, population, parent, mate):
            return operator, parent_rewrites
        # Undo whatever the failed try did.
        copy_items(child, population.rules[parent])
        builder.size[0] = pool_size
    return COPIED, parent_rewrites


@kernel
def breed(
    builder: PoolBuilder,
    writer: TokenWriter,
    population: GenomeRows,
    parents: Int32Array,
    requests: UInt8Array,
    running_weights: FloatArray,
    streams: UInt64Array,
    children: GenomeRows,
    operators: UInt8Array,
) -> None:
    """Make a child in each slot of `children`, and note in `operators` what made it.

    `parents` has shape (slots, 2) and indexes `population`. `requests` has shape (slots,) and
    `streams` (slots, 1). `running_weights` has a row for each kind of request, with the running
    totals of the operators' weights.
    """
    for slot in range(len(requests)):
        request = requests[slot]
        parent = parents[slot, 0]
        mate = parents[slot, 1] if request == CROSS else parent
        weights = running_weights[request]
        child = children.rules[slot]

        writer.stream[0] = streams[slot, 0]
        operator, rewrites = _make_child(builder, writer, population, parent, mate, weights, child)
        streams[slot, 0] = writer.stream[0]

        operators[slot] = operator
        children.rewrites[slot] = rewrites


@kernel
def create(
    builder: PoolBuilder,
    writer: TokenWriter,
    given_places: int,
    streams: UInt64Array,
    rows: GenomeRows,
) -> None:
    """Draw a genome's rules at random for each stream, leaving its first `given_places` alone."""
    no_tokens = writer.buffer[:0]
    for slot in range(len(streams)):
        writer.stream[0] = streams[slot, 0]
        for place in range(given_places, len(builder.heads)):
            if place == START_PLACE:
                rows.rewrites[slot] = random_parts.rewrites(writer)
                random_parts.put_start(writer)
            else:
                random_parts.put_rule(writer, t.arity_of(builder.heads[place]))
            rows.rules[slot, place] = add_rule(builder, writer, no_tokens, no_tokens)
        streams[slot, 0] = writer.stream[0]
