"""An evaluator that has workers do whatever is costly in a run.

| Run | Here | In the workers |
|---|---|---|
| A built-in problem or a brief | Nothing | Growing and measuring each new genome |
| A problem in plain Python | Growing | Measuring each new form |
| A user's fitness | Growing and measuring, unless they are costly | The fitness of each new form |
"""

from collections.abc import Callable, Hashable, MutableMapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from cachetools import LRUCache

from evolution.arrays import FloatArray
from evolution.encodings.genomes import Genomes
from evolution.geometry.form import Forms
from evolution.problems.base import Assessment, Problem
from evolution.problems.measures import UNSCORED
from evolution.rules.growth import OUTCOME, Grower
from evolution.search.config import FitnessFunction, RunConfig
from evolution.search.evaluation import Evaluator
from evolution.search.measure_cache import MeasureCache
from evolution.search.own_fitness import OwnFitness
from evolution.spreading.assessor import Assessed, Assessor
from evolution.spreading.dispatch import Dispatcher
from evolution.spreading.errors import SpreadingError
from evolution.spreading.tasks import Packer
from evolution.spreading.workers import Workers
from evolution.spreading.write_back import is_text, key_of, write_back

_GENOMES_KEPT = 4000  # Each may hold a brief's cells, twice over.


def gains_from_spreading(problem: Problem) -> bool:
    """Whether a problem's designs are likely to take longer to measure than to send."""
    return problem.is_costly or not problem.is_built_in()


def _some_forms(forms: Forms, rows: list[int]) -> tuple[Forms]:
    taken = forms.take(np.array(rows, np.int64))
    return (replace(taken, cells=taken.cells[: taken.offsets[-1]]),)


class _SpreadFitness(OwnFitness):
    """Has workers make the calls that `OwnFitness` would make."""

    def __init__(self, function: FitnessFunction, problem: Problem, dispatcher: Dispatcher) -> None:
        super().__init__(function, problem)
        self._dispatcher = dispatcher

    def score(self, grower: Grower, genomes: Genomes, assessment: Assessment) -> FloatArray:
        usual_fitness = self._problem.score(genomes, assessment)
        scores = np.full(len(genomes), UNSCORED)
        keys = {}
        firsts: dict[bytes, int] = {}
        for index, key, _ in self._scorable(grower, genomes, assessment, usual_fitness):
            if key in self._known:
                scores[index] = self._known[key]
            else:
                keys[index] = key
                firsts.setdefault(key, index)

        def arguments_for(rows: list[int]) -> tuple[Any, ...]:
            part = Assessment(assessment.measures[rows], assessment.outcomes[rows])
            return genomes[rows], part, usual_fitness[rows]

        def judge(rows: list[int]) -> None:
            answers = self._dispatcher.map(Assessor.judge, rows, arguments_for)
            for index, answer in zip(rows, answers, strict=True):
                scores[index] = self._remember(keys[index], answer)

        judge(list(firsts.values()))
        repeats = [index for index, key in keys.items() if firsts[key] != index]
        # Only now is it known for which forms the function reads the genome too.
        unknown = [index for index in repeats if keys[index] not in self._known]
        scores[repeats] = scores[[firsts[keys[index]] for index in repeats]]
        judge(unknown)
        return scores


class SpreadEvaluator(Evaluator):
    """Gives the same generations as `Evaluator`. `threads` do whatever stays in this process.

    `watch` is called about twice a second while workers are busy, and may raise to stop them.
    """

    def __init__(
        self,
        config: RunConfig,
        workers: Workers,
        threads: int = 1,
        cache: MeasureCache | None = None,
        watch: Callable[[], object] = lambda: None,
    ) -> None:
        super().__init__(config, threads, cache)
        self._workers = workers
        self._dispatcher = Dispatcher(workers, Packer(config), watch)
        self._assessed: LRUCache[Hashable, Assessed] = LRUCache(_GENOMES_KEPT)
        if config.own_fitness is not None:
            self._own_fitness = _SpreadFitness(config.own_fitness, config.problem, self._dispatcher)

    def can_begin_early(self, genomes: Genomes) -> bool:
        return False  # Its threads would do what is meant for the workers.

    def _assess(self, genomes: Genomes) -> Assessment:
        problem = self._problem
        if not problem.is_built_in():
            self.cache.trim()
            measure = partial(self.cache.measure, self._measure_in_workers)
            return problem.assess(Grower(problem.limits), genomes, measure)
        if self._own_fitness is None or problem.is_costly:
            try:
                return self._assess_in_workers(genomes)
            except SpreadingError as error:
                self._workers.fall_back(error)
        return super()._assess(genomes)

    def _measure_in_workers(self, forms: Forms) -> FloatArray:
        rows = list(range(len(forms)))
        try:
            measures = self._dispatcher.map(Assessor.measure, rows, partial(_some_forms, forms))
            return np.array(measures, float)
        except SpreadingError as error:
            self._workers.fall_back(error)
        return self._problem.measure_batch(forms)

    def _assess_in_workers(self, genomes: Genomes) -> Assessment:
        """Send each genome that is new once, and write what workers made of it into its copies."""
        kept: MutableMapping[Hashable, Assessed] = self._assessed if is_text(genomes) else {}
        keys = [key_of(genomes, index) for index in range(len(genomes))]
        found = {key: kept[key] for key in keys if key in kept}
        new: dict[Hashable, int] = {}
        for index in genomes.costliest_first():
            if keys[index] not in found:
                new.setdefault(keys[index], index)
        rows = list(new.values())
        answers = self._dispatcher.map(Assessor.assess, rows, lambda some: (genomes[some],))
        found.update(zip(new, answers, strict=True))
        kept.update(found)

        for index, key in enumerate(keys):
            write_back(genomes, index, found[key].state)
            if self._problem.is_costly:  # An unchanged child has its parent's cells already.
                kept[key_of(genomes, index)] = found[key]
        measures = np.array([found[key].measures for key in keys], float)
        return Assessment(measures, np.array([found[key].outcome for key in keys], OUTCOME))
