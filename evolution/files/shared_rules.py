"""A generation's genomes with each distinct rule kept once.

Children differ from their parents in a rule or two, so this leaves a twentieth of the tokens.
"""

from typing import NamedTuple

import numpy as np

from evolution.kernels import Array, copy_items, helper, kernel, same_items
from evolution.rules import tokens as t

_TABLE_BITS = 14


class SharedRules(NamedTuple):
    rule_counts: Array  # For each genome, with its start line.
    references: Array  # For each rule of each genome: 2 × a distinct rule's number, + 1 if used.
    tokens: Array  # The distinct rules, one after another.


@helper
def _table_slot(rule: Array) -> int:
    mixed = 0
    for token in rule[1:]:
        mixed = (31 * mixed + token["kind"] + 64 * int(token["value"])) & 0xFFFFFFFF
    return (mixed * 0x61C88647 & 0xFFFFFFFF) >> (32 - _TABLE_BITS)


@helper
def _is_kept_as(rule: Array, number: int, kept: Array, starts: Array) -> bool:
    if number < 0 or starts[number + 1] - starts[number] != len(rule):
        return False
    return same_items(rule[1:], kept[starts[number] + 1 :])


@kernel
def _share(
    tokens: Array, offsets: Array, shared: SharedRules, starts: Array, table: Array
) -> tuple[int, int]:
    """Return how many references and tokens were written. A collision in `table` keeps a rule
    twice, which costs only space."""
    written = distinct = above = starts[0] = 0
    for index in range(len(offsets) - 1):
        at, first = offsets[index], written
        while at < offsets[index + 1]:
            rule = tokens[at : t.rule_end(tokens, at)]
            number = shared.references[above] // 2 if above < first else -1
            if not _is_kept_as(rule, number, shared.tokens, starts):
                slot = _table_slot(rule)
                if not _is_kept_as(rule, table[slot], shared.tokens, starts):
                    copy_items(shared.tokens[starts[distinct] :], rule)
                    shared.tokens[starts[distinct]]["kind"] = t.RULE
                    table[slot], starts[distinct + 1] = distinct, starts[distinct] + len(rule)
                    distinct += 1
                number = table[slot]
            shared.references[written] = 2 * number + (rule[0]["kind"] == t.USED_RULE)
            at, written, above = at + len(rule), written + 1, above + 1
        shared.rule_counts[index], above = written - first, first
    return written, starts[distinct]


def share_rules(genomes: t.Genomes) -> SharedRules:
    token_count = int(genomes.offsets[-1] - genomes.offsets[0])
    most_rules = token_count // 3
    counts, references = np.empty(len(genomes), np.uint32), np.empty(most_rules, np.uint32)
    shared = SharedRules(counts, references, np.empty(token_count, t.TOKEN))
    starts, table = np.empty(most_rules + 1, np.int64), np.full(1 << _TABLE_BITS, -1, np.int32)
    written, kept = _share(genomes.tokens, genomes.offsets, shared, starts, table)
    return SharedRules(counts, references[:written], shared.tokens[:kept])


def expand_rules(shared: SharedRules) -> tuple[Array, Array]:
    """The tokens and offsets of the genomes."""
    starts = np.flatnonzero(shared.tokens["kind"] == t.RULE)
    distinct = [rule.tobytes() for rule in np.split(shared.tokens, starts[1:])]
    numbers, used = np.divmod(shared.references, 2)
    tokens = np.frombuffer(bytearray().join([distinct[n] for n in numbers.tolist()]), t.TOKEN)
    sizes = shared.tokens["value"][starts].astype(np.int64)[numbers]
    bounds = np.concatenate([[0], sizes.cumsum()])
    tokens["kind"][bounds[:-1][used == 1]] = t.USED_RULE
    return tokens, bounds[np.concatenate([[0], shared.rule_counts.cumsum(dtype=np.int64)])]
