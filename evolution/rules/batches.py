"""A batch of genomes that share their rules.

Children differ from their parents in a rule or two, so a generation's rules fit a pool that is a
twentieth of their sum. A genome is a row of numbers into that pool: quick to copy, small to store,
and each pooled rule is linked once for all the genomes that use it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from evolution.geometry.lattices import LatticeName
from evolution.kernels import Array, copy_items, kernel
from evolution.rules.syntax import Arithmetic
from evolution.rules.tokens import TOKEN


class Pool(NamedTuple):
    """Rule i is tokens[starts[i]:starts[i + 1]]."""

    tokens: Array
    starts: Array


@dataclass(frozen=True, eq=False)
class RuleBatch:
    """All have the same heads in the same places. Place 0 is the start line.

    A pooled rule stands in one place only, though in any number of genomes.
    """

    lattice: LatticeName
    arithmetic: Arithmetic
    heads: Array  # (places,) int32 signatures.
    pool: Pool
    rules: Array  # (genomes, places) int32 numbers in the pool.
    rewrites: Array  # (genomes,) int32. Growth lowers it to what fits.
    used: Array  # (genomes, places) bool. Growth marks the rules that it applied.

    def __len__(self) -> int:
        return len(self.rules)

    def __getitem__(self, rows: slice | list[int]) -> "RuleBatch":
        """As in numpy, a slice is a view and a list makes copies."""
        return replace(
            self,
            rules=self.rules[rows],
            rewrites=self.rewrites[rows],
            used=self.used[rows],
        )

    def tokens_of(self, index: int, place: int) -> Array:
        number = self.rules[index, place]
        return self.pool.tokens[self.pool.starts[number] : self.pool.starts[number + 1]]


@kernel
def _gather(pool: Pool, rules: Array, new_numbers: Array, kept: Pool) -> int:
    count = kept.starts[0] = 0
    for genome in rules:
        for place in range(len(genome)):
            number = genome[place]
            if new_numbers[number] < 0:
                rule = pool.tokens[pool.starts[number] : pool.starts[number + 1]]
                copy_items(kept.tokens[kept.starts[count] :], rule)
                new_numbers[number], kept.starts[count + 1] = count, kept.starts[count] + len(rule)
                count += 1
            genome[place] = new_numbers[number]
    return count


def compact(pool: Pool, rules: Array) -> Pool:
    """A pool of only the rules that `rules` names, which is renumbered in place to match."""
    kept = Pool(np.empty(pool.starts[-1], TOKEN), np.empty_like(pool.starts))
    count = _gather(pool, rules, np.full(len(pool.starts), -1, np.int32), kept)
    return Pool(kept.tokens[: kept.starts[count]], kept.starts[: count + 1])


def joined(batches: Sequence[RuleBatch]) -> RuleBatch:
    """Batches with the same heads as one, whose pool holds nothing that they do not use."""
    rules = [batch.rules.copy() for batch in batches]
    pools = [compact(batch.pool, own) for batch, own in zip(batches, rules, strict=True)]
    firsts = np.cumsum([0, *(len(pool.starts) - 1 for pool in pools)], dtype=np.int32)
    lengths = np.concatenate([[0], *(np.diff(pool.starts) for pool in pools)])
    return replace(
        batches[0],
        pool=Pool(np.concatenate([pool.tokens for pool in pools]), lengths.cumsum()),
        rules=np.concatenate([own + first for own, first in zip(rules, firsts, strict=False)]),
        rewrites=np.concatenate([batch.rewrites for batch in batches]),
        used=np.concatenate([batch.used for batch in batches]),
    )
