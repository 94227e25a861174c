"""What every search that runs by itself does."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from evolution.encodings.base import COPIED, COPY, MUTATE, Offspring
from evolution.kernels import Array
from evolution.search.config import RunConfig
from evolution.search.generation import Generation


class Search(ABC):
    """Proposes a generation (`ask`) and is told its scores (`tell`).

    Its only memory is the last generation and `state`, which is JSON and is replaced, never
    changed. Given both back, it goes on as if it had never stopped.
    """

    def __init__(self, config: RunConfig, seed: int) -> None:
        self._config, self._seed = config, seed
        self.last: Generation | None = None
        self.state: dict[str, Any] = {}

    @abstractmethod
    def ask(self, number: int) -> Offspring: ...

    def can_resume(self, state: dict[str, Any], number: int, size: int) -> bool:
        """Whether a state from outside is one that it could have had after that generation."""
        return not state

    def tell(self, children: Generation) -> Generation:
        """Take the scored offspring, and return the generation that is kept."""
        self.last = children
        return children

    def bred(self, last: Generation, parents: Array, requests: Array, streams: Array) -> Offspring:
        """Children as requested, some of which are mutated once more."""
        encoding, chance = self._config.encoding, self._config.settings.second_mutation
        offspring = encoding.vary(last.genomes, parents, requests, streams)
        if not chance:
            return offspring
        # A child has not been grown yet, so its parent says which of its rules matter.
        offspring.genomes.used[:] = last.genomes.used[parents[:, 0]]
        again = (offspring.operators != COPIED) & (
            np.random.default_rng(streams[0]).random(len(streams)) < chance
        )
        own = np.arange(len(streams), dtype=np.int32).repeat(2).reshape(-1, 2)
        twice = encoding.vary(
            offspring.genomes, own, np.where(again, MUTATE, COPY).astype(np.uint8), streams
        )
        return offspring._replace(genomes=twice.genomes)
