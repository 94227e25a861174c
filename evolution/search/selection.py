"""Drawing parents from a generation."""

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int32Array, Int64Array, UInt8Array, UInt64Array
from evolution.encodings.base import COPY, CROSS, MUTATE
from evolution.kernels import as_int64, helper, kernel, same_items
from evolution.problems.measures import UNSCORED
from evolution.randomness import below, mix, uniform, weighted
from evolution.search.settings import SearchSettings

_NO_WHEEL = np.empty(0)
_FREE = -1


@kernel
def _mark_distinct(
    rows: UInt64Array, lengths: Int64Array, holders: Int64Array, is_kept: BoolArray
) -> None:
    """Mark the shortest design with each row, or the last of those that are as short.

    `holders` is a hash table of designs, all _FREE at first, whose size is a power of two.
    """
    for design in range(len(rows)):
        hashed = np.uint64(0)
        for column in range(rows.shape[1]):
            hashed = mix(hashed ^ rows[design, column])
        slot = as_int64(hashed >> np.uint64(1)) & (len(holders) - 1)
        while holders[slot] != _FREE and not same_items(rows[holders[slot]], rows[design]):
            slot = (slot + 1) & (len(holders) - 1)

        holder = holders[slot]
        if holder != _FREE:
            if lengths[holder] < lengths[design]:
                continue
            is_kept[holder] = False
        holders[slot] = design
        is_kept[design] = True


def distinct(values: FloatArray, lengths: Int64Array | None = None) -> Int64Array:
    """Return the index of one design for each different row of values, in ascending order.

    It is the one of least length, if there are `lengths`, and of those the last.
    """
    rows = np.ascontiguousarray(values, np.float64).view(np.uint64)
    if lengths is None:
        lengths = np.zeros(len(rows), np.int64)
    holders = np.full(2 << len(rows).bit_length(), _FREE, np.int64)
    is_kept = np.zeros(len(rows), bool)
    _mark_distinct(rows, lengths, holders, is_kept)
    return is_kept.nonzero()[0]


def roulette_weights(fitness: FloatArray) -> FloatArray:
    """Return fitness as weights, lifted so that none is negative. If all are 0, all are 1."""
    lifted = fitness - min(fitness.min(), 0)
    return lifted if lifted.any() else np.ones_like(lifted)


def scaled_weights(fitness: FloatArray, scaling: float) -> FloatArray:
    """Return weights by linear scaling (Goldberg 1989).

    The mean weighs 1. The best weighs `scaling`, or as much as leaves the worst at 0.
    """
    low = fitness.min()
    mean = fitness.mean()
    high = fitness.max()
    if not low < mean < high:
        return np.ones_like(fitness)
    slope = min((scaling - 1) / (high - mean), 1 / (mean - low))
    weights: FloatArray = np.maximum(1 + slope * (fitness - mean), 0)
    return weights


@helper
def _draw(fitness: FloatArray, wheel: FloatArray, tournament_size: int, stream: UInt64Array) -> int:
    """Draw one parent: by the wheel if there is one, or else by tournament."""
    if len(wheel):
        return weighted(stream, wheel)
    winner = below(stream, len(fitness))
    for _ in range(tournament_size - 1):
        rival = below(stream, len(fitness))
        winner = rival if fitness[rival] > fitness[winner] else winner
    return winner


@kernel
def _draw_all(
    fitness: FloatArray,
    wheel: FloatArray,
    tournament_size: int,
    crossover_rate: float,
    mutation_rate: float,
    streams: UInt64Array,
    parents: Int32Array,
    requests: UInt8Array,
) -> None:
    for slot in range(len(requests)):
        stream = streams[slot]
        for side in range(2):
            parents[slot, side] = _draw(fitness, wheel, tournament_size, stream)
        if uniform(stream) < crossover_rate:
            requests[slot] = CROSS
        else:
            requests[slot] = MUTATE if uniform(stream) < mutation_rate else COPY


def _wheel(fitness: FloatArray, settings: SearchSettings) -> FloatArray:
    """Return the running totals of a roulette wheel, or nothing for a tournament."""
    if settings.selection == "tournament":
        return _NO_WHEEL
    if settings.selection == "roulette":
        return roulette_weights(fitness).cumsum()
    return scaled_weights(fitness, settings.scaling).cumsum()


def choose_parents(
    fitness: FloatArray, settings: SearchSettings, streams: UInt64Array, elites: int
) -> tuple[Int32Array, UInt8Array]:
    """Return two parents, of shape (slots, 2), and a request (COPY, MUTATE, CROSS) for each stream.

    The first slots copy the elites. Of equally fit designs the later one is the elite, so that a
    child that changed nothing visible can take over and the genome can drift.
    An unscored design is chosen only if all are unscored.
    """
    eligible = (fitness != UNSCORED).nonzero()[0].astype(np.int32)
    if len(eligible):
        fitness = fitness[eligible]
    else:
        eligible = np.arange(len(fitness), dtype=np.int32)
        fitness = np.zeros(len(fitness))

    parents = np.empty((len(streams), 2), np.int32)
    requests = np.empty(len(streams), np.uint8)
    _draw_all(
        fitness,
        _wheel(fitness, settings),
        settings.tournament_size,
        float(settings.crossover_rate),
        float(settings.mutation_rate),
        streams,
        parents,
        requests,
    )
    best = fitness.argsort(kind="stable")[::-1][: min(elites, len(streams))]
    parents[: len(best), 0] = best
    requests[: len(best)] = COPY
    return eligible[parents], requests
