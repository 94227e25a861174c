"""The plain generational genetic algorithm of the papers."""

from evolution.encodings.base import Brood
from evolution.randomness import streams_for
from evolution.search.generation import Generation
from evolution.search.plan import Plan
from evolution.search.selection import choose_parents


class GeneticSearch:
    """Proposes a generation (`ask`) and is told its scores (`tell`).

    The last generation is its only memory, so telling it a stored one resumes a run.
    """

    def __init__(self, plan: Plan, seed: int) -> None:
        self._plan, self._seed = plan, seed
        self.last: Generation | None = None

    def ask(self, number: int) -> Brood:
        settings, encoding = self._plan.settings, self._plan.encoding
        streams = streams_for(self._seed, number, settings.population)
        if self.last is None:
            return encoding.first(streams)
        promise = self._plan.problem.promise(self.last.measures, self.last.fitness)
        parents, requests = choose_parents(promise, settings, streams)
        return encoding.vary(self.last.genomes, parents, requests, streams)

    def tell(self, generation: Generation) -> None:
        self.last = generation
