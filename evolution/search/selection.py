"""Drawing parents from a generation."""

import numpy as np

from evolution.encodings.base import COPY, CROSS, MUTATE
from evolution.kernels import Array, helper, kernel
from evolution.randomness import below, uniform, weighted
from evolution.search.settings import SearchSettings

_NO_WHEEL = np.empty(0)


def distinct(measures: Array) -> Array:
    """The last design with each set of measures, in order."""
    rows = np.ascontiguousarray(measures)
    keys = rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel().tolist()
    return np.sort(np.fromiter({key: at for at, key in enumerate(keys)}.values(), np.int64))


def roulette_weights(fitness: Array) -> Array:
    """Fitness itself, lifted so that none is negative; equal if all are 0."""
    lifted = fitness - min(fitness.min(), 0)
    return lifted if lifted.any() else np.ones_like(lifted)


def scaled_weights(fitness: Array, scaling: float) -> Array:
    """Linear scaling (Goldberg 1989): the mean weighs 1 and the best `scaling`, or as much as
    leaves the worst at 0."""
    low, mean, high = fitness.min(), fitness.mean(), fitness.max()
    if not low < mean < high:
        return np.ones_like(fitness)
    slope = min((scaling - 1) / (high - mean), 1 / (mean - low))
    weights: Array = np.maximum(1 + slope * (fitness - mean), 0)
    return weights


@helper
def _draw(fitness: Array, wheel: Array, tournament_size: int, stream: Array) -> int:
    if len(wheel):
        return weighted(stream, wheel)
    winner = below(stream, len(fitness))
    for _ in range(tournament_size - 1):
        rival = below(stream, len(fitness))
        if fitness[rival] > fitness[winner]:
            winner = rival
    return winner


@kernel
def _draw_all(
    fitness: Array,
    wheel: Array,
    tournament_size: int,
    crossover_rate: float,
    mutation_rate: float,
    streams: Array,
    parents: Array,
    requests: Array,
) -> None:
    for slot in range(len(requests)):
        stream = streams[slot]
        for side in range(2):
            parents[slot, side] = _draw(fitness, wheel, tournament_size, stream)
        if uniform(stream) < crossover_rate:
            requests[slot] = CROSS
        else:
            requests[slot] = MUTATE if uniform(stream) < mutation_rate else COPY


def choose_parents(
    fitness: Array, settings: SearchSettings, streams: Array, elites: int
) -> tuple[Array, Array]:
    """Two parents and a request (COPY, MUTATE, CROSS) for each stream.

    The first slots copy the elites. Of equally fit designs the later one is the elite, so that a
    child that changed nothing visible can take over and the genome can drift.
    """
    if settings.selection == "tournament":
        wheel = _NO_WHEEL
    elif settings.selection == "roulette":
        wheel = roulette_weights(fitness).cumsum()
    else:
        wheel = scaled_weights(fitness, settings.scaling).cumsum()
    parents, requests = np.empty((len(streams), 2), np.int32), np.empty(len(streams), np.uint8)
    rates = float(settings.crossover_rate), float(settings.mutation_rate)
    _draw_all(fitness, wheel, settings.tournament_size, *rates, streams, parents, requests)
    best = fitness.argsort(kind="stable")[::-1][: min(elites, len(streams))]
    parents[: len(best), 0], requests[: len(best)] = best, COPY
    return parents, requests
