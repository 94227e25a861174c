"""Growing and measuring a generation, on one thread or several."""

from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from evolution.encodings.base import Brood
from evolution.kernels import Array
from evolution.problems.base import Problem
from evolution.rules.genomes import Genomes
from evolution.rules.growth import OUTCOME, Grower
from evolution.search.generation import Generation
from evolution.search.plan import Plan


def fitness_of(problem: Problem, measures: Array, outcomes: Array) -> Array:
    """A design of which nothing fits scores 0, whatever the problem."""
    return np.where(outcomes["fits"], problem.fitness(measures), 0.0)


class Scorer:
    def __init__(self, plan: Plan, threads: int) -> None:
        self._problem, self._operators = plan.problem, plan.encoding.operators
        self._growers = [Grower(plan.problem.limits) for _ in range(threads)]
        # The calling thread takes a share too. A pool's threads end when it is dropped.
        self._pool = ThreadPoolExecutor(max(threads - 1, 1), "scoring")

    def score(self, number: int, brood: Brood) -> tuple[Generation, int]:
        """The brood as generation `number`, and the commands that growing it took."""
        measures, outcomes = self._measure(brood.genomes)
        generation = Generation(
            number=number,
            genomes=brood.genomes,
            parents=brood.parents,
            operators=brood.operators,
            operator_names=self._operators,
            fitness=fitness_of(self._problem, measures, outcomes),
            measures=measures,
            measure_names=tuple(measure.name for measure in self._problem.measures),
        )
        return generation, int(outcomes["executed"].sum())

    def _measure(self, genomes: Genomes) -> tuple[Array, Array]:
        size = len(genomes)
        measures, outcomes = np.empty((size, len(self._problem.measures))), np.empty(size, OUTCOME)

        def score_share(grower: Grower, first: int, end: int) -> None:
            for grown in grower.grow(genomes[first:end]):
                rows = slice(first, first + len(grown.forms))
                measures[rows], outcomes[rows] = self._problem.measure(grown.forms), grown.outcomes
                first = rows.stop

        count = min(len(self._growers), size)
        bounds = pairwise(size * share // count for share in range(count + 1))
        own, *others = [
            (grower, *pair) for grower, pair in zip(self._growers, bounds, strict=False)
        ]
        futures = [self._pool.submit(score_share, *share) for share in others]
        score_share(*own)
        for future in futures:
            future.result()
        return measures, outcomes
