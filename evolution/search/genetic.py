"""The plain generational genetic algorithm of the papers."""

from evolution.encodings.base import Offspring
from evolution.randomness import streams_for
from evolution.search.base import Search
from evolution.search.selection import choose_parents


class GeneticSearch(Search):
    def ask(self, number: int) -> Offspring:
        settings = self._config.settings
        encoding = self.encoding
        streams = streams_for(self._seed, number, settings.population)
        if self.last is None:
            return encoding.first(streams)
        fitness = self._config.selection_fitness(self.last)
        parents, requests = choose_parents(fitness, settings, streams, settings.elites)
        return encoding.vary(self.last.genomes, parents, requests, streams)
