"""A batch of genomes that share their rules.

Children differ from their parents in a rule or two, so a generation's rules fit a pool that is a
twentieth of their sum. A genome is a row of numbers into that pool: quick to copy, small to store,
and each pooled rule is linked once for all the genomes that use it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray, Int32Array, Int64Array
from evolution.geometry.lattices import LatticeName
from evolution.kernels import copy_items, inlined, kernel
from evolution.rules.syntax import Arithmetic
from evolution.rules.tokens import TOKEN, Tokens


class Pool(NamedTuple):
    """Rule i is tokens[starts[i]:starts[i + 1]]."""

    tokens: Tokens
    starts: Int64Array  # (rules + 1,)


@inlined
def rule_slice(pool: Pool, number: int) -> slice:
    """Return where a rule lies in `pool.tokens`. (A kernel's helper cannot return the view.)"""
    return slice(pool.starts[number], pool.starts[number + 1])


@dataclass(frozen=True, eq=False)
class RuleBatch:
    """The rules of many genomes. A place is a rule's position within a genome.

    All the genomes have the same heads in the same places, and place 0 is the start line.
    A pooled rule stands in one place only, though in any number of genomes.
    """

    lattice: LatticeName
    arithmetic: Arithmetic
    heads: Int32Array  # (places,): signatures.
    pool: Pool
    rules: Int32Array  # (genomes, places): numbers in the pool.
    rewrites: Int32Array  # (genomes,). Growth lowers it to what fits.
    used: BoolArray  # (genomes, places). Growth marks the rules that it applied.

    def __len__(self) -> int:
        return len(self.rules)

    def __getitem__(self, rows: slice | list[int]) -> "RuleBatch":
        """Return some of the genomes. As in numpy, a slice is a view and a list makes copies."""
        return replace(
            self,
            rules=self.rules[rows],
            rewrites=self.rewrites[rows],
            used=self.used[rows],
        )

    def tokens_of(self, index: int, place: int) -> Tokens:
        """Return the rule that one genome has in a place."""
        return self.pool.tokens[rule_slice(self.pool, self.rules[index, place])]


@kernel
def add_used_tokens(
    starts: Int64Array, rules: Int32Array, used: BoolArray, totals: Int64Array
) -> None:
    """Add to each genome's total the tokens in its start line and in the rules that growth used."""
    for genome in range(len(rules)):
        for place in range(rules.shape[1]):
            if place == 0 or used[genome, place]:
                number = rules[genome, place]
                totals[genome] += starts[number + 1] - starts[number]


_NOT_COPIED = -1


@kernel
def _copy_named_rules(pool: Pool, rules: Int32Array, new_numbers: Int32Array, kept: Pool) -> int:
    """Copy the rules that `rules` names into `kept`, renumber `rules`, and return the count."""
    count = 0
    kept.starts[0] = 0
    for genome in rules:
        for place in range(len(genome)):
            number = genome[place]
            if new_numbers[number] == _NOT_COPIED:
                rule = pool.tokens[rule_slice(pool, number)]
                copy_items(kept.tokens[kept.starts[count] :], rule)
                kept.starts[count + 1] = kept.starts[count] + len(rule)
                new_numbers[number] = count
                count += 1
            genome[place] = new_numbers[number]
    return count


def compact(pool: Pool, rules: Int32Array) -> Pool:
    """Return a pool of only the rules that `rules` names.

    `rules` has shape (genomes, places), and is renumbered in place to match.
    """
    kept = Pool(np.empty(pool.starts[-1], TOKEN), np.empty_like(pool.starts))
    new_numbers = np.full(len(pool.starts), _NOT_COPIED, np.int32)
    count = _copy_named_rules(pool, rules, new_numbers, kept)
    return Pool(kept.tokens[: kept.starts[count]], kept.starts[: count + 1])


def joined(batches: Sequence[RuleBatch]) -> RuleBatch:
    """Return batches with the same heads as one, whose pool holds only the rules they name."""
    pools = []
    renumbered = []
    rules_before = 0
    for batch in batches:
        rules = batch.rules.copy()
        pool = compact(batch.pool, rules)
        pools.append(pool)
        renumbered.append(rules + rules_before)
        rules_before += len(pool.starts) - 1
    lengths = np.concatenate([[0], *(np.diff(pool.starts) for pool in pools)])
    return replace(
        batches[0],
        pool=Pool(np.concatenate([pool.tokens for pool in pools]), lengths.cumsum()),
        rules=np.concatenate(renumbered),
        rewrites=np.concatenate([batch.rewrites for batch in batches]),
        used=np.concatenate([batch.used for batch in batches]),
    )
