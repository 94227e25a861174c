"""Growing, measuring and scoring a generation, on one thread or several."""

import os
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from evolution.encodings.base import Offspring
from evolution.encodings.genomes import Genomes
from evolution.problems.base import Assessment, Problem
from evolution.problems.measures import Measures
from evolution.search.config import RunConfig
from evolution.search.generation import Generation
from evolution.search.measure_cache import MeasureCache
from evolution.search.own_fitness import OwnFitness
from evolution.search.threads import Team

_MOST_UNASKED_THREADS = 4  # More would mostly wait for the interpreter.


class Work(NamedTuple):
    """Sums over a generation."""

    commands: int  # Executed, in revoked attempts too.
    length: int = 0  # The commands of the forms that were kept.
    rewrites: int = 0


class Evaluator:
    """Turns offspring into a scored generation. Its result does not depend on the threads."""

    def __init__(
        self, config: RunConfig, threads: int = 1, cache: MeasureCache | None = None
    ) -> None:
        problem = config.problem
        if not problem.is_built_in():
            threads = 1  # Plain Python gains nothing from threads, and may not be safe with them.
        self.cache = MeasureCache() if cache is None else cache
        self._problem = problem
        self._operator_names = config.encoding.operators
        self._measure = partial(self.cache.measure, problem.measure_batch)
        self._own_fitness = None
        if config.own_fitness is not None:
            self._own_fitness = OwnFitness(config.own_fitness, problem)
        self._team = Team(problem, self._measure, threads)
        self._growers = self._team.growers

    def can_begin_early(self, genomes: Genomes) -> bool:
        """Whether `begin` would save time with genomes of this kind."""
        return self._own_fitness is None and self._team.can_begin_early(genomes)

    def begin(self, genomes: Genomes) -> None:
        """Set the other threads to work on the next offspring, while this one does other things."""
        self.cache.trim()
        self._team.begin(genomes)

    def evaluate(self, number: int, offspring: Offspring) -> tuple[Generation, Work]:
        """Return the offspring as generation `number`, and the work that growing them took."""
        genomes = offspring.genomes
        assessment = self._assess(genomes)
        if self._own_fitness is None:
            fitness = self._problem.score(genomes, assessment)
        else:
            fitness = self._own_fitness.score(self._growers[0], genomes, assessment)
        generation = Generation(
            number=number,
            genomes=genomes,
            parents=offspring.parents,
            operators=offspring.operators,
            operator_names=self._operator_names,
            fitness=fitness,
            measures=assessment.measures,
            measure_names=self._problem.measure_names(),
            heeds_constraints=self._own_fitness is None,
        )
        outcomes = assessment.outcomes
        work = Work(
            commands=int(outcomes["executed"].sum()),
            length=int(outcomes["commands"].sum()),
            rewrites=int(outcomes["rewrites"].sum()),
        )
        return generation, work

    def up_to_date(self, stored: Generation) -> Generation:
        """Return a stored generation with the measures that its problem has today, in their order.

        Columns are matched by name. If one is missing, the generation is evaluated again.
        """
        names = self._problem.measure_names()
        if set(names) <= set(stored.measure_names):
            measures = np.column_stack([stored.column(name) for name in names])
            return replace(stored, measures=measures, measure_names=names)
        assessment = self._assess(stored.genomes)
        fitness = self._problem.score(stored.genomes, assessment)
        return replace(stored, fitness=fitness, measures=assessment.measures, measure_names=names)

    def remember(self, genome: Genomes, measures: Measures) -> None:
        """Take one stored design's measures, so that its form need not be measured again."""
        names = self._problem.measure_names()
        is_by_form = type(self._problem).assess is Problem.assess
        if is_by_form and measures.keys() >= set(names):
            grown = next(self._problem.grow(self._growers[0], genome[[0]]))
            self.cache.remember(grown.forms, np.array([[measures[name] for name in names]], float))

    def _assess(self, genomes: Genomes) -> Assessment:
        self.cache.trim()
        return self._team.assess(genomes)


def threads_for(problem: Problem) -> int:
    """Return the threads to use unless told otherwise: one for each core if designs are costly."""
    return min(os.cpu_count() or 1, _MOST_UNASKED_THREADS) if problem.is_costly else 1
