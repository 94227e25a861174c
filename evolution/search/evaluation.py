"""Growing, measuring and scoring a generation, on one thread or several."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from evolution.arrays import IntArray
from evolution.encodings.base import Offspring
from evolution.encodings.genomes import Genomes
from evolution.problems.base import Assessment, Problem, joined_assessments
from evolution.problems.measures import Measures
from evolution.rules.growth import OUTCOME, Grower, new_claim_counter
from evolution.search.config import RunConfig
from evolution.search.generation import Generation
from evolution.search.measure_cache import MeasureCache
from evolution.search.own_fitness import OwnFitness

Answer = TypeVar("Answer")

_MOST_UNASKED_THREADS = 4  # More would mostly wait for the interpreter.
_FROM_THE_FRONT, _FROM_THE_BACK = 1, -1
_OUTCOME_BYTES = np.dtype(f"V{OUTCOME.itemsize}")  # numpy copies these much faster than records.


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
        self._growers = [Grower(problem.limits) for _ in range(threads)]
        # The calling thread takes a share too. A pool's threads end when it is dropped.
        self._pool = ThreadPoolExecutor(max(threads - 1, 1), "evaluation")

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
        growers = self._growers[: len(genomes)]
        if len(growers) == 1:
            return self._problem.assess(growers[0], genomes, self._measure)
        if self._problem.is_costly:
            return self._assess_one_by_one(growers, genomes)
        if self._problem.measures_what_is_grown() and genomes.grow_plainly:
            return self._assess_from_both_ends(growers, genomes)
        return self._assess_in_equal_shares(growers, genomes)

    def _in_parallel(self, jobs: Sequence[Callable[[], Answer]]) -> list[Answer]:
        """Run each job on a thread of its own, and return their answers in order."""
        futures = [self._pool.submit(job) for job in jobs[1:]]
        try:
            first = jobs[0]()
        finally:
            wait(futures)
        return [first, *(future.result() for future in futures)]

    def _assess_in_equal_shares(self, growers: list[Grower], genomes: Genomes) -> Assessment:
        """Give each thread the same number of consecutive genomes."""
        jobs = []
        for thread, grower in enumerate(growers):
            share = _share(len(genomes), len(growers), thread, thread + 1)
            jobs.append(partial(self._problem.assess, grower, genomes[share], self._measure))
        return joined_assessments(self._in_parallel(jobs))

    def _assess_one_by_one(self, growers: list[Grower], genomes: Genomes) -> Assessment:
        """Let each thread take the next genome whenever it is free."""
        waiting = deque(range(len(genomes)))
        done: dict[int, Assessment] = {}

        def work(grower: Grower) -> None:
            try:
                while (index := _next_of(waiting)) is not None:
                    done[index] = self._problem.assess(grower, genomes[[index]], self._measure)
            finally:
                waiting.clear()  # After an error or Ctrl-C, the other threads stop too.

        self._in_parallel([partial(work, grower) for grower in growers])
        return joined_assessments([done[index] for index in range(len(genomes))])

    def _assess_from_both_ends(self, growers: list[Grower], genomes: Genomes) -> Assessment:
        """Give each two threads one share, to work through from its two ends until they meet.

        Neither then waits for the other's costly half. Each still takes consecutive genomes,
        which are related and so grow faster together.
        """
        measures = np.empty((len(genomes), len(self._problem.measures)))
        results = Assessment(measures, np.empty(len(genomes), OUTCOME))
        jobs = []
        for thread in range(0, len(growers), 2):
            share = _share(len(genomes), len(growers), thread, thread + 2)
            into = Assessment(results.measures[share], results.outcomes[share])
            claims = new_claim_counter()
            two = zip(growers[thread:], (_FROM_THE_FRONT, _FROM_THE_BACK), strict=False)
            for grower, direction in two:
                job = partial(
                    self._assess_from_end, grower, genomes[share], claims, direction, into
                )
                jobs.append(job)
        self._in_parallel(jobs)
        return results

    def _assess_from_end(
        self, grower: Grower, share: Genomes, claims: IntArray, direction: int, into: Assessment
    ) -> None:
        """Assess genomes from one end of a share until all are claimed, and fill their rows."""
        measures = into.measures[::direction]
        outcomes = into.outcomes.view(_OUTCOME_BYTES)[::direction]
        done = 0
        for grown in grower.grow_from_end(share.parts[0], claims, direction):
            rows = slice(done, done + len(grown.forms))
            measures[rows] = self._measure(grown.forms)
            outcomes[rows] = grown.outcomes.view(_OUTCOME_BYTES)
            done = rows.stop


def _next_of(waiting: deque[int]) -> int | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def threads_for(problem: Problem) -> int:
    """Return the threads to use unless told otherwise: one for each core if designs are costly."""
    return min(os.cpu_count() or 1, _MOST_UNASKED_THREADS) if problem.is_costly else 1


def _share(size: int, threads: int, first_thread: int, end_thread: int) -> slice:
    """Return the rows that fall to some threads, if `size` rows are dealt evenly among all."""
    return slice(size * first_thread // threads, size * end_thread // threads)
