"""Growing and measuring a generation, on one thread or several."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from evolution.encodings.base import Offspring
from evolution.kernels import Array
from evolution.problems.base import Problem
from evolution.rules.genomes import Genomes
from evolution.rules.growth import OUTCOME, Grower, new_turns
from evolution.search.config import RunConfig
from evolution.search.generation import Generation


def fitness_of(problem: Problem, measures: Array, outcomes: Array) -> Array:
    """A design of which nothing fits scores 0, whatever the problem."""
    return np.where(outcomes["fits"], problem.fitness(measures), 0.0)


class Work(NamedTuple):
    """Sums over a generation."""

    commands: int  # Executed, in revoked attempts too.
    length: int = 0  # The commands of the forms that were kept.
    rewrites: int = 0


class Evaluator:
    def __init__(self, config: RunConfig, threads: int) -> None:
        self._problem, self._operators = config.problem, config.encoding.operators
        self._names = tuple(measure.name for measure in config.problem.measures)
        self._growers = [Grower(config.problem.limits) for _ in range(threads)]
        # The calling thread takes a share too. A pool's threads end when it is dropped.
        self._pool = ThreadPoolExecutor(max(threads - 1, 1), "scoring")

    def score(self, number: int, offspring: Offspring) -> tuple[Generation, Work]:
        """The offspring as generation `number`, and the work that growing it took."""
        measures, outcomes = self._assess(offspring.genomes)
        generation = Generation(
            number=number,
            genomes=offspring.genomes,
            parents=offspring.parents,
            operators=offspring.operators,
            operator_names=self._operators,
            fitness=fitness_of(self._problem, measures, outcomes),
            measures=measures,
            measure_names=self._names,
        )
        sums = (int(outcomes[name].sum()) for name in ("executed", "commands", "rewrites"))
        return generation, Work(*sums)

    def _together(self, jobs: Sequence[Callable[[], Any]]) -> list[Any]:
        futures = [self._pool.submit(job) for job in jobs[1:]]
        return [jobs[0](), *(future.result() for future in futures)]

    def _assess(self, genomes: Genomes) -> tuple[Array, Array]:
        size, assess = len(genomes), self._problem.assess
        count = min(len(self._growers), size)
        if count == 1:
            return assess(self._growers[0], genomes)
        if self._problem.measures_plain_forms:
            return self._assess_in_turns(genomes)
        bounds = pairwise(size * share // count for share in range(count + 1))
        shares = zip(self._growers, (genomes[first:end] for first, end in bounds), strict=False)
        parts = self._together([partial(assess, *share) for share in shares])
        measures, outcomes = map(np.concatenate, zip(*parts, strict=True))
        return measures, outcomes

    def _assess_in_turns(self, genomes: Genomes) -> tuple[Array, Array]:
        """Two threads work through a share from its two ends, so neither waits for a costly half.

        Neighbours are kin, which a thread grows faster than strangers.
        """
        size, count = len(genomes), min(len(self._growers), len(genomes))
        measures = np.empty((size, len(self._names)))
        outcomes = np.empty(size, f"V{OUTCOME.itemsize}")  # Bytes are copied much faster.

        def work(grower: Grower, share: slice, turns: Array, step: int) -> None:
            at = 0
            for grown in grower.take_turns(genomes[share], turns, step):
                rows = slice(at, at := at + len(grown.forms))
                outcomes[share][::step][rows] = grown.outcomes.view(outcomes.dtype)
                measures[share][::step][rows] = self._problem.measure(grown.forms)

        jobs = []
        for first in range(0, count, 2):
            share, turns = slice(size * first // count, size * (first + 2) // count), new_turns()
            pair = zip(self._growers[first:count], (1, -1), strict=False)
            jobs += [partial(work, grower, share, turns, step) for grower, step in pair]
        self._together(jobs)
        return measures, outcomes.view(OUTCOME)
