"""The plain generational genetic algorithm of the papers."""

from evolution.encodings.base import Offspring
from evolution.randomness import streams_for
from evolution.search.base import Search
from evolution.search.selection import choose_parents


class GeneticSearch(Search):
    def ask(self, number: int) -> Offspring:
        settings, encoding = self._config.settings, self._config.encoding
        streams = streams_for(self._seed, number, settings.population)
        if self.last is None:
            return encoding.first(streams)
        promise = self._config.problem.selection_fitness(self.last.measures, self.last.fitness)
        parents, requests = choose_parents(promise, settings, streams, settings.elites)
        return encoding.vary(self.last.genomes, parents, requests, streams)
