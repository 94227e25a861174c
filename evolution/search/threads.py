"""Sharing the growing and measuring of one generation among threads."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import partial
from typing import NamedTuple

import numpy as np

from evolution.encodings.genomes import Genomes
from evolution.problems.base import Assessment, MeasureBatch, Problem, joined_assessments
from evolution.rules.growth import OUTCOME, Grower, Grown, new_claim_counter

_FROM_THE_FRONT, _FROM_THE_BACK = 1, -1
_OUTCOME_BYTES = np.dtype(f"V{OUTCOME.itemsize}")  # numpy copies these much faster than records.

Job = Callable[[], None]


class _Plan(NamedTuple):
    """A job for each thread, and how to get the result once all are done."""

    jobs: Sequence[Job]
    result: Callable[[], Assessment]


class _Begun(NamedTuple):
    """A plan whose jobs the other threads have been given. The first job is the caller's."""

    genomes: Genomes
    plan: _Plan
    futures: list[Future[None]]


class Team:
    """The calling thread and some others, which assess genomes together."""

    def __init__(self, problem: Problem, measure: MeasureBatch, threads: int) -> None:
        self.growers = [Grower(problem.limits) for _ in range(threads)]
        self._problem = problem
        self._measure = measure
        self._pool = ThreadPoolExecutor(max(threads - 1, 1), "evaluation")  # Ends when dropped.
        self._begun: _Begun | None = None

    def can_begin_early(self, genomes: Genomes) -> bool:
        """Whether other threads gain by beginning alone, and little is lost if nobody joins."""
        return len(self.growers) > 1 and self._grows_from_both_ends(genomes)

    def begin(self, genomes: Genomes) -> None:
        """Set the other threads to work on genomes, which `assess` will be given later."""
        self._begun = self._hand_out(genomes)

    def assess(self, genomes: Genomes) -> Assessment:
        """Grow and measure genomes, or join the threads that have begun to."""
        begun, self._begun = self._begun, None
        if begun is not None and begun.genomes is not genomes:
            wait(begun.futures)  # Their growers are needed.
            begun = None
        if begun is None and min(len(self.growers), len(genomes)) == 1:
            return self._problem.assess(self.growers[0], genomes, self._measure)

        _, plan, futures = begun or self._hand_out(genomes)
        try:
            plan.jobs[0]()
        finally:
            wait(futures)
        for future in futures:
            future.result()  # Raises what its job raised.
        return plan.result()

    def _hand_out(self, genomes: Genomes) -> _Begun:
        """Plan the work, and return once another thread is at it.

        A thread needs the interpreter to begin, and would not get it while this one ran Python.
        """
        plan = self._plan(genomes)
        has_begun = threading.Event()

        def run(job: Job) -> None:
            has_begun.set()
            job()

        futures = [self._pool.submit(run, job) for job in plan.jobs[1:]]
        if futures:
            has_begun.wait()
        return _Begun(genomes, plan, futures)

    def _grows_from_both_ends(self, genomes: Genomes) -> bool:
        problem = self._problem
        return not problem.is_costly and problem.measures_what_is_grown() and genomes.grow_plainly

    def _plan(self, genomes: Genomes) -> _Plan:
        growers = self.growers[: len(genomes)]
        if self._grows_from_both_ends(genomes):
            return self._from_both_ends(growers, genomes)
        if self._problem.is_costly:
            singles = [genomes[[row]] for row in range(len(genomes))]
            return self._in_turns(growers, singles, genomes.costliest_first())
        threads = len(growers)
        shares = (_share(len(genomes), threads, thread, thread + 1) for thread in range(threads))
        return self._in_turns(growers, [genomes[share] for share in shares], range(threads))

    def _in_turns(
        self, growers: list[Grower], groups: list[Genomes], order: Iterable[int]
    ) -> _Plan:
        """Let each thread take the next group of genomes, in `order`, whenever it is free."""
        waiting = deque(order)
        done: dict[int, Assessment] = {}

        def work(grower: Grower) -> None:
            try:
                while (index := _next_of(waiting)) is not None:
                    done[index] = self._problem.assess(grower, groups[index], self._measure)
            finally:
                waiting.clear()  # After an error or Ctrl-C, the other threads stop too.

        return _Plan(
            jobs=[partial(work, grower) for grower in growers],
            result=lambda: joined_assessments([done[index] for index in range(len(groups))]),
        )

    def _from_both_ends(self, growers: list[Grower], genomes: Genomes) -> _Plan:
        """Give each two threads one share, to work through from its two ends until they meet.

        Neither then waits for the other's costly half. Each still takes consecutive genomes,
        which are related and so grow faster together.
        """
        measures = np.empty((len(genomes), len(self._problem.measures)))
        results = Assessment(measures, np.empty(len(genomes), OUTCOME))
        jobs = []
        for thread in range(0, len(growers), 2):
            share = _share(len(genomes), len(growers), thread, thread + 2)
            batch = genomes.parts[0][share]
            into = Assessment(results.measures[share], results.outcomes[share])
            claims = new_claim_counter()
            two = zip(growers[thread:], (_FROM_THE_FRONT, _FROM_THE_BACK), strict=False)
            for grower, direction in two:
                groups = grower.grow_from_end(batch, claims, direction)
                jobs.append(partial(self._measure_from_end, groups, direction, into))
        return _Plan(jobs, lambda: results)

    def _measure_from_end(self, groups: Iterator[Grown], direction: int, into: Assessment) -> None:
        """Measure the forms that are grown from one end of a share, and fill their rows."""
        measures = into.measures[::direction]
        outcomes = into.outcomes.view(_OUTCOME_BYTES)[::direction]
        done = 0
        for grown in groups:
            rows = slice(done, done + len(grown.forms))
            measures[rows] = self._measure(grown.forms)
            outcomes[rows] = grown.outcomes.view(_OUTCOME_BYTES)
            done = rows.stop


def _next_of(waiting: deque[int]) -> int | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def _share(size: int, threads: int, first_thread: int, end_thread: int) -> slice:
    """Return the rows that fall to some threads, if `size` rows are dealt evenly among all."""
    return slice(size * first_thread // threads, size * end_thread // threads)
