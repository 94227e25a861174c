"""Clearing (Pétrowski 1996): keep the best design of each of many unlike kinds.

Designs that look alike share a niche, and its best design leads it. The leaders of the best
niches survive, so a good idea is improved without crowding out the others.
"""

import numpy as np

from evolution.analysis.overlap import Silhouette, look_alike, overlap_much
from evolution.arrays import FloatArray, IntArray
from evolution.problems.measures import UNSCORED
from evolution.rules.growth import Grower
from evolution.search.generation import Generation
from evolution.search.survival import SurvivalSearch

_LEADER_SHARE = 0.6  # Of the population. The rest are the best of the other designs.
_MOST_LEADERS = 100  # Each design is compared with all of them.


class NicheSearch(SurvivalSearch):
    def _silhouettes(self, generation: Generation) -> list[Silhouette]:
        problem = self._config.problem
        batches = problem.grow(Grower(problem.limits), generation.genomes)
        return [
            problem.silhouette(grown.forms[row])
            for grown in batches
            for row in range(len(grown.forms))
        ]

    def _best_first(self, generation: Generation) -> IntArray:
        """Return all indices, the feasible designs first. Among equals, the newest wins."""
        fitness = self._config.selection_fitness(generation)
        newest_first = -np.arange(len(generation))
        return np.asarray(np.lexsort((newest_first, -fitness, ~generation.feasible())))

    def mating_fitness(self, generation: Generation) -> FloatArray:
        ranks = self._best_first(generation).argsort()
        return np.where(generation.is_scored(), len(generation) - ranks, UNSCORED)

    def survivors(self, contestants: Generation) -> IntArray:
        """Return the leaders of the best niches, then ever closer designs, and copies last."""
        population = self._config.settings.population
        most_leaders = min(round(_LEADER_SHARE * population), _MOST_LEADERS)
        silhouettes = self._silhouettes(contestants)
        best_first = self._best_first(contestants).tolist()
        kept: list[int] = []
        for are_same, places in (
            (look_alike, most_leaders),
            (overlap_much, (most_leaders + min(population, _MOST_LEADERS)) // 2),
        ):
            for index in best_first:
                if len(kept) >= places:
                    break
                if not any(are_same(silhouettes[index], silhouettes[other]) for other in kept):
                    kept.append(index)

        seen = {silhouettes[index] for index in kept}
        copies: list[int] = []
        for index in best_first:
            (copies if silhouettes[index] in seen else kept).append(index)
            seen.add(silhouettes[index])
        return np.array(list(dict.fromkeys([*kept, *copies]))[:population], np.int64)

    def _making_way(self, survivors: IntArray) -> IntArray:
        return survivors[: self._config.settings.population - 1]
