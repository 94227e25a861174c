"""What every search that runs by itself does."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any

import numpy as np

from evolution.arrays import Int32Array, UInt8Array, UInt64Array
from evolution.encodings.base import COPIED, COPY, MUTATE, Offspring
from evolution.encodings.genomes import joined
from evolution.search.config import RunConfig
from evolution.search.generation import Generation


class Search(ABC):
    """Proposes a generation (`ask`) and is told its scores (`tell`).

    Its only memory is the last generation and `state`, which is JSON and is replaced, never
    changed. Given both back, it goes on as if it had never stopped.
    """

    def __init__(self, config: RunConfig, seed: int) -> None:
        self._config = config
        self._seed = seed
        self.encoding = config.encoding  # Replaced before each `ask` if its weights adapt.
        self.last: Generation | None = None
        self.state: dict[str, Any] = {}

    @abstractmethod
    def ask(self, number: int) -> Offspring:
        """Return the offspring to be evaluated for generation `number`."""

    def can_resume(self, state: dict[str, Any], number: int, size: int) -> bool:
        """Whether a state from outside is one that it could have had after that generation."""
        return not state

    def tell(self, children: Generation) -> Generation:
        """Take the scored offspring, and return the generation that is kept.

        Elites are chosen by selection fitness, which can pass over the best design. If that design
        would be lost, it takes the place of the worst child.
        """
        last = self.last
        keeps_elites = self._config.settings.elites > 0
        if last is not None and keeps_elites and children.best_rank() < last.best_rank():
            fitness = self._config.selection_fitness(children)[self._replaceable_slots(children)]
            children = _with_best_of(last, children, slot=int(fitness.argmin()))
        self.last = children
        return children

    def _replaceable_slots(self, children: Generation) -> slice:
        """Return the slots, from 0 on, among which the best design may be put back."""
        return slice(len(children))

    def breed(
        self, last: Generation, parents: Int32Array, requests: UInt8Array, streams: UInt64Array
    ) -> Offspring:
        """Make children as `Encoding.vary` does, then give some of them a second mutation."""
        encoding = self.encoding
        chance = self._config.settings.second_mutation
        offspring = encoding.vary(last.genomes, parents, requests, streams)
        if not chance:
            return offspring

        # A child has not been grown yet, so its parent says which of its rules matter.
        for part, original in zip(offspring.genomes.parts[:1], last.genomes.parts, strict=False):
            part.used[:] = original.used[parents[:, 0]]
        is_drawn = np.random.default_rng(streams[0]).random(len(streams)) < chance
        is_mutated = is_drawn & (offspring.operators != COPIED)
        second_requests = np.where(is_mutated, MUTATE, COPY).astype(np.uint8)
        twice = encoding.vary(offspring.genomes, own_slots(len(streams)), second_requests, streams)
        return offspring._replace(genomes=twice.genomes)


def _with_best_of(last: Generation, children: Generation, slot: int) -> Generation:
    """Return the children with a copy of the last generation's best design in one slot."""
    best = last.copied(children.number, [last.best()[0]], as_parents=True)
    rows = list(range(len(children)))
    rows[slot] = len(children)  # Where the copy is, once it has been appended.
    return replace(
        children,
        genomes=joined([joined([children.genomes, best.genomes])[rows]]),
        parents=np.concatenate([children.parents, best.parents])[rows],
        operators=np.concatenate([children.operators, best.operators])[rows],
        fitness=np.concatenate([children.fitness, best.fitness])[rows],
        measures=np.concatenate([children.measures, best.measures])[rows],
    )


def own_slots(count: int) -> Int32Array:
    """Return parents of shape (count, 2) that make each genome its own slot's parent."""
    return np.arange(count, dtype=np.int32).repeat(2).reshape(-1, 2)
