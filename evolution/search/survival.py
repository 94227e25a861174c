"""Searches in which children compete with their parents for a place in the next generation."""

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property

import numpy as np

from evolution.arrays import FloatArray, IntArray
from evolution.encodings.base import COPY, Offspring
from evolution.encodings.genomes import joined
from evolution.randomness import streams_for
from evolution.search.base import Search
from evolution.search.generation import Generation
from evolution.search.selection import choose_parents
from evolution.search.settings import SearchSettings


def _has_an_equal_of(best: int, generation: Generation, indices: IntArray) -> bool:
    """Whether any of the designs at `indices` is as good as the best."""
    feasible = generation.feasible()
    is_as_fit = generation.fitness[indices] == generation.fitness[best]
    return bool((is_as_fit & (feasible[indices] == feasible[best])).any())


class SurvivalSearch(Search):
    """A design that survives is recorded as a copy of itself, and is not grown again.

    The design with the best fitness always survives.
    """

    _contestants: Offspring  # Copies of the last generation, then its children.

    @cached_property
    def _binary_tournament(self) -> SearchSettings:
        """The settings with tournaments of two. More pressure would starve all but one corner."""
        changes = {"selection": "tournament", "tournament_size": 2}
        return self._config.settings.model_copy(update=changes)

    @abstractmethod
    def mating_fitness(self, generation: Generation) -> FloatArray:
        """Return what parents are selected by, of shape (designs,)."""

    @abstractmethod
    def survivors(self, contestants: Generation) -> IntArray:
        """Return the indices of those that stay. The last generation's designs come first."""

    def _making_way(self, survivors: IntArray) -> IntArray:
        """Return those that stay if the best design, which is not among them, must stay too."""
        return survivors

    def ask(self, number: int) -> Offspring:
        last = self.last
        copies = 0 if last is None else len(last)
        streams = streams_for(self._seed, number, copies + self._config.settings.population)
        if last is None:
            return self._config.encoding.first(streams)

        fitness = self.mating_fitness(last)
        parents, requests = choose_parents(fitness, self._binary_tournament, streams, elites=0)
        parents[:copies, 0] = np.arange(copies)
        requests[:copies] = COPY
        self._contestants = self.breed(last, parents, requests, streams)

        genomes, parents, operators = self._contestants
        for part, original in zip(genomes.parts, last.genomes.parts, strict=True):
            part.used[:copies] = original.used
        return Offspring(genomes[copies:], parents[copies:], operators[copies:])

    def tell(self, children: Generation) -> Generation:
        contestants = children
        if self.last is not None:
            contestants = replace(
                children,
                **self._contestants._asdict(),
                fitness=np.concatenate([self.last.fitness, children.fitness]),
                measures=np.concatenate([self.last.measures, children.measures]),
            )
        kept = self.survivors(contestants)
        is_scored = contestants.is_scored()[kept]
        if is_scored.any():
            kept = kept[is_scored]
        best = contestants.best()[0]
        if not _has_an_equal_of(best, contestants, kept):
            kept = np.append(self._making_way(kept), best)
        self.last = replace(
            contestants,
            genomes=joined([contestants.genomes[kept.tolist()]]),
            parents=contestants.parents[kept],
            operators=contestants.operators[kept],
            fitness=contestants.fitness[kept],
            measures=contestants.measures[kept],
        )
        return self.last
