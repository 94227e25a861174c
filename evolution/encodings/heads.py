"""Letting genomes with different rule heads share a batch.

A fork's genomes may come from rules that someone wrote, while its random ones have the usual heads.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from evolution.arrays import Int32Array
from evolution.rules import tokens as t
from evolution.rules.batches import Pool, RuleBatch

_NEVER = np.array([(t.GREATER, 0), (t.NUMBER, 0), (t.NUMBER, 1)], t.TOKEN)  # The rule `0 > 1 ->`.

_Place = tuple[int, int]  # A signature, and which of its rules this is.


def _places_of(heads: Int32Array) -> list[_Place]:
    seen: Counter[int] = Counter()
    places = []
    for signature in heads.tolist():
        places.append((signature, seen[signature]))
        seen[signature] += 1
    return places


def _padded(batch: RuleBatch, places: list[_Place]) -> RuleBatch:
    """Return a batch with these places. Each that it lacks gets a rule that never applies."""
    own = _places_of(batch.heads)
    lacking = [place for place in places if place not in set(own)]
    tokens, starts = batch.pool
    pool = Pool(
        np.concatenate([tokens[: starts[-1]], np.tile(_NEVER, len(lacking))]),
        np.append(starts, starts[-1] + len(_NEVER) * np.arange(1, len(lacking) + 1)),
    )
    idle_rules = np.tile(len(starts) - 1 + np.arange(len(lacking), dtype=np.int32), (len(batch), 1))
    column_of = {place: column for column, place in enumerate(own + lacking)}
    columns = [column_of[place] for place in places]
    return replace(
        batch,
        heads=np.array([signature for signature, _ in places], np.int32),
        pool=pool,
        rules=np.hstack([batch.rules, idle_rules]).take(columns, axis=1),
        used=np.pad(batch.used, ((0, 0), (0, len(lacking)))).take(columns, axis=1),
    )


def with_same_heads(batches: Sequence[RuleBatch]) -> Sequence[RuleBatch]:
    """Return batches that grow the same forms as these, and all have the same heads.

    The first batch's heads keep their places.
    """
    if len({batch.heads.tobytes() for batch in batches}) == 1:
        return batches
    places = list(dict.fromkeys(place for batch in batches for place in _places_of(batch.heads)))
    return [_padded(batch, places) for batch in batches]
