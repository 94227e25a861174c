"""Searches in which children compete with their elders for a place in the next generation."""

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property

import numpy as np

from evolution.encodings.base import COPY, Offspring
from evolution.kernels import Array
from evolution.randomness import streams_for
from evolution.rules.genomes import joined
from evolution.search.base import Search
from evolution.search.generation import Generation
from evolution.search.selection import choose_parents
from evolution.search.settings import SearchSettings


class SurvivalSearch(Search):
    """An elder that stays is recorded as a copy of itself, and is not grown again."""

    _family: Offspring  # Copies of the elders, then the children, in one pool of rules.

    @cached_property
    def _by_pairs(self) -> SearchSettings:
        """Parents win a tournament of two. More pressure would starve all but the best corner."""
        changes = {"selection": "tournament", "tournament_size": 2}
        return self._config.settings.model_copy(update=changes)

    @abstractmethod
    def merit(self, generation: Generation) -> Array:
        """What parents are selected by."""

    @abstractmethod
    def survivors(self, rivals: Generation) -> Array:
        """The indices of those that stay. The elders come first among the rivals."""

    def ask(self, number: int) -> Offspring:
        settings, encoding, last = self._config.settings, self._config.encoding, self.last
        elders = len(last) if last else 0
        streams = streams_for(self._seed, number, elders + settings.population)
        if last is None:
            return encoding.first(streams)
        parents, requests = choose_parents(self.merit(last), self._by_pairs, streams, elites=0)
        parents[:elders, 0], requests[:elders] = np.arange(elders), COPY
        self._family = self.bred(last, parents, requests, streams)
        genomes, parents, operators = self._family
        for copies, originals in zip(genomes.species(), last.genomes.species(), strict=True):
            copies.used[:elders] = originals.used
        return Offspring(genomes[elders:], parents[elders:], operators[elders:])

    def tell(self, children: Generation) -> Generation:
        rivals = children
        if last := self.last:
            rivals = replace(
                children,
                **self._family._asdict(),
                fitness=np.concatenate([last.fitness, children.fitness]),
                measures=np.concatenate([last.measures, children.measures]),
            )
        kept = self.survivors(rivals).tolist()
        self.last = replace(
            rivals,
            genomes=joined([rivals.genomes[kept]]),
            parents=rivals.parents[kept],
            operators=rivals.operators[kept],
            fitness=rivals.fitness[kept],
            measures=rivals.measures[kept],
        )
        return self.last
