"""Adding children's new rules to their parents' pool.

`child` is a row of `RuleBatch.rules`: for each place, the number of a pooled rule.
"""

from typing import NamedTuple

from evolution.arrays import Int32Array, Int64Array
from evolution.encodings.parametric.picking import measure_items
from evolution.encodings.parametric.writer import Span, TokenWriter
from evolution.kernels import copy_items, helper, same_items
from evolution.rules.batches import Pool, rule_slice
from evolution.rules.tokens import Tokens


class PoolBuilder(NamedTuple):
    """A pool of rules with the capacity for more."""

    pool: Pool
    size: Int64Array  # (1,): how many rules it holds.
    heads: Int32Array  # (places,): the signatures that the genomes share.


@helper
def add_rule(builder: PoolBuilder, writer: TokenWriter, before: Tokens, after: Tokens) -> int:
    """Pool the written tokens, between two others, as a rule. Return its number.

    The writer is left empty.
    """
    pool = builder.pool
    number = int(builder.size[0])
    end = pool.starts[number]
    written = writer.buffer[: writer.length[0]]
    for part in (before, written, after):
        copy_items(pool.tokens[end:], part)
        end += len(part)
    pool.starts[number + 1] = end
    builder.size[0] += 1
    writer.length[0] = 0
    return number


@helper
def replace_rule(builder: PoolBuilder, child: Int32Array, place: int, number: int) -> bool:
    """Put a pooled rule in a place, and return whether it differs from the one that was there."""
    if child[place] == number:
        return False
    old = builder.pool.tokens[rule_slice(builder.pool, child[place])]
    new = builder.pool.tokens[rule_slice(builder.pool, number)]
    child[place] = number
    return len(new) != len(old) or not same_items(new, old)


@helper
def _is_within_limits(writer: TokenWriter, new: Tokens, old: Tokens) -> bool:
    """Whether a rule is no longer and no deeper than the settings allow, or than it already was."""
    max_length = writer.settings.successor_length
    max_depth = writer.settings.max_nesting
    length, depth = measure_items(new)
    if length <= max_length and depth <= max_depth:
        return True
    old_length, old_depth = measure_items(old)
    return length <= max(max_length, old_length) and depth <= max(max_depth, old_depth)


@helper
def apply_edit(
    builder: PoolBuilder, writer: TokenWriter, child: Int32Array, place: int, span: Span
) -> bool:
    """Replace a span of the child's rule in a place with the written tokens.

    Return whether that changed the rule and kept it within the limits.
    """
    first, end = span
    old = builder.pool.tokens[rule_slice(builder.pool, child[place])]
    number = add_rule(builder, writer, old[:first], old[end:])
    new = builder.pool.tokens[rule_slice(builder.pool, number)]
    if not _is_within_limits(writer, new, old):
        return False
    return replace_rule(builder, child, place, number)
