"""What every way of breeding by eye does."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evolution.arrays import Int32Array, UInt8Array, UInt64Array
from evolution.encodings.base import COPY, CROSS, MUTATE, NO_PARENT, Offspring
from evolution.encodings.genomes import Genomes, joined
from evolution.geometry.form import Form
from evolution.problems.measures import Measures
from evolution.randomness import streams_for
from evolution.rules.growth import Grower
from evolution.search.config import RunConfig
from evolution.search.evaluation import Evaluator, threads_for
from evolution.search.generation import Generation
from evolution.search.measure_cache import MeasureCache

Picks = Mapping[int, int]  # A design's index, and how many people picked it.


class Individual(NamedTuple):
    """One design on its way into a generation."""

    genome: Genomes  # A batch of one.
    parents: tuple[int, int]
    operator: str
    measures: Measures | None = None  # If it comes from a stored generation.


Pinned = Mapping[int, Individual]  # The designs that must stay, by their places.


def carried_over(generation: Generation, index: int) -> Individual:
    """Return a design as its own unchanged child, for a generation bred from this one."""
    genome = generation.genomes[[index]]
    return Individual(genome, (index, NO_PARENT), "copy", generation.measures_of(index))


def kept_as_it_is(generation: Generation, index: int) -> Individual:
    """Return a design with its own origin, for a generation bred from the same one as this."""
    first, second = generation.parents[index].tolist()
    return Individual(
        genome=generation.genomes[[index]],
        parents=(first, second),
        operator=generation.operator_of(index),
        measures=generation.measures_of(index),
    )


class GenerationMaker:
    """Varies, grows and scores designs for generation `number`. `commands` counts the work."""

    def __init__(
        self, config: RunConfig, seed: int, number: int, cache: MeasureCache | None = None
    ) -> None:
        self.commands = 0
        self._config = config
        self._seed = seed
        self._number = number
        self._grower = Grower(config.problem.limits)
        self._evaluator = Evaluator(config, threads_for(config.problem), cache)
        self._streams_used = 0

    def _begin(self, number: int) -> None:
        """Go on to another generation, as if it had been made for that one."""
        self.commands = 0
        self._number = number
        self._streams_used = 0

    def _streams(self, count: int) -> UInt64Array:
        """Return the generation's next `count` random streams."""
        self._streams_used += count
        return streams_for(self._seed, self._number, self._streams_used)[-count:]

    def _vary(self, genomes: Genomes, parents: Int32Array, requests: UInt8Array) -> Offspring:
        return self._config.encoding.vary(genomes, parents, requests, self._streams(len(requests)))

    def _grow(self, genomes: Genomes) -> list[Form]:
        forms = []
        for grown in self._config.problem.grow(self._grower, genomes):
            forms += [grown.forms[row] for row in range(len(grown.forms))]
            self.commands += int(grown.outcomes["executed"].sum())
        return forms

    def _remember(self, source: Generation, picks: Picks) -> None:
        """Take the picks' stored measures, since children often have a parent's form."""
        for index in picks:
            self._evaluator.remember(source.genomes[[index]], source.measures_of(index))

    def _evaluate(self, offspring: Offspring) -> Generation:
        generation, work = self._evaluator.evaluate(self._number, offspring)
        self.commands += work.commands
        return generation

    def _individual(self, offspring: Offspring, row: int) -> Individual:
        first, second = offspring.parents[row].tolist()
        operator = self._config.encoding.operators[offspring.operators[row]]
        return Individual(offspring.genomes[[row]], (first, second), operator)

    def _generation_of(self, individuals: Sequence[Individual]) -> Generation:
        """Evaluate individuals as one generation, in their order."""
        for individual in individuals:
            if individual.measures is not None:
                self._evaluator.remember(individual.genome, individual.measures)
        # A pinned design may have been made by an operator that the encoding no longer has.
        made_by = [individual.operator for individual in individuals]
        names = tuple(dict.fromkeys([*self._config.encoding.operators, *made_by]))
        offspring = Offspring(
            genomes=joined([individual.genome for individual in individuals]),
            parents=np.array([individual.parents for individual in individuals], np.int32),
            operators=np.array([names.index(name) for name in made_by], np.uint8),
        )
        return replace(self._evaluate(offspring), operator_names=names)

    def _draw_parents(self, picks: Picks, count: int) -> tuple[Int32Array, UInt8Array]:
        """Return parents, of shape (count, 2), and a request for each child.

        A single pick is mutated. Of more, two different ones are drawn by their votes and crossed.
        """
        indices = sorted(picks)
        if len(indices) == 1:
            return np.full((count, 2), indices[0], np.int32), np.full(count, MUTATE, np.uint8)
        # Sorting by exponential times is drawing by weight without replacement.
        random = np.random.default_rng(self._streams(1)[0])
        times = random.exponential(size=(count, len(indices))) / [picks[i] for i in indices]
        parents = np.array(indices, np.int32)[times.argsort(axis=1)[:, :2]]
        return np.ascontiguousarray(parents), np.full(count, CROSS, np.uint8)


class Breeder(GenerationMaker, ABC):
    """Makes a generation from people's picks."""

    @abstractmethod
    def first(self, pinned: Pinned | None = None) -> Generation:
        """Return designs with no parents, around the pinned ones."""

    @abstractmethod
    def children(
        self, source: Generation, picks: Picks, change: float, pinned: Pinned | None = None
    ) -> Generation:
        """Return children of the picks, around the pinned designs.

        `change` says how unlike their parents they should be, from 0 for little to 1 for much.
        """

    def population(self, source: Generation, picks: Picks) -> Generation:
        """Return a whole population for the machine to go on from: the picks and their children."""
        size = self._config.settings.population
        parents, requests = self._draw_parents(picks, size)
        requests[1::2] = MUTATE
        favourites = sorted(picks, key=lambda index: -picks[index])[:size]
        parents[: len(favourites), 0] = favourites
        requests[: len(favourites)] = COPY
        self._remember(source, picks)
        return self._evaluate(self._vary(source.genomes, parents, requests))
