"""The three kinds of task that a worker does for a run. Each has an answer for every design."""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from evolution.arrays import FloatArray
from evolution.encodings.genomes import Genomes
from evolution.geometry.form import Forms
from evolution.problems.base import Assessment, Problem
from evolution.rules.growth import Grower
from evolution.search.config import FitnessFunction
from evolution.search.measure_cache import MeasureCache
from evolution.search.own_fitness import Answer, OwnFitness
from evolution.spreading.write_back import State, state_of


class Assessed(NamedTuple):
    """What growing and measuring one genome has found, and has made of the genome."""

    measures: list[float]
    outcome: tuple[Any, ...]  # The fields of `OUTCOME`.
    state: State


class Assessor:
    """A run's problem and fitness, as a worker keeps them between tasks."""

    def __init__(self, problem: Problem, fitness: FitnessFunction | None) -> None:
        self._problem = problem
        self._own_fitness = None if fitness is None else OwnFitness(fitness, problem)
        self._cache = MeasureCache()
        self._of_thread = threading.local()

    def _grower(self) -> Grower:
        if not hasattr(self._of_thread, "grower"):
            self._of_thread.grower = Grower(self._problem.limits)
        grower: Grower = self._of_thread.grower
        return grower

    def assess(self, genomes: Genomes) -> list[Assessed]:
        """Grow and measure genomes."""
        self._cache.trim()
        measure = partial(self._cache.measure, self._problem.measure_batch)
        measures, outcomes = self._problem.assess(self._grower(), genomes, measure)
        return [
            Assessed(measures[index].tolist(), outcomes[index].item(), state_of(genomes, index))
            for index in range(len(genomes))
        ]

    def measure(self, forms: Forms) -> list[list[float]]:
        """Measure forms that are grown already."""
        rows: list[list[float]] = self._problem.measure_batch(forms).tolist()
        return rows

    def judge(
        self, genomes: Genomes, assessment: Assessment, usual_fitness: FloatArray
    ) -> list[Answer]:
        """Call the user's fitness for each of some assessed genomes."""
        assert self._own_fitness is not None
        return self._own_fitness.answers(self._grower(), genomes, assessment, usual_fitness)


Method = Callable[..., list[Any]]  # One of the three above.
