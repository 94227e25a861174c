"""The best compromises between objectives.

Up to four are traded off by NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002), and more by NSGA-III
(Deb and Jain 2014). The two differ in how they choose within a Pareto front.
"""

from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int64Array, IntArray
from evolution.problems.measures import UNSCORED
from evolution.search.config import RunConfig
from evolution.search.criteria import admitted, values_of
from evolution.search.generation import Generation
from evolution.search.pareto import crowding, front_numbers
from evolution.search.reference_directions import niching_order
from evolution.search.selection import distinct
from evolution.search.survival import SurvivalSearch

_MOST_FOR_CROWDING = 4  # Objectives. With more, crowding distance favours designs that lag behind.


class ParetoRanking(NamedTuple):
    """The admitted designs of a generation, sorted into Pareto fronts.

    Of designs with equal objectives, only the newest is here.
    """

    indices: Int64Array  # (designs,): in the generation.
    values: FloatArray  # (designs, objectives)
    costs: FloatArray  # The values, negated where higher is better.
    fronts: Int64Array  # (designs,): 0 for the Pareto front itself, 1 for the next, and so on.


def pareto_ranking(generation: Generation, config: RunConfig) -> ParetoRanking:
    values = values_of(generation, [objective.measure for objective in config.objectives])
    indices = admitted(generation, values, config.empty_fitness)
    indices = indices[distinct(values[indices])]
    signs = [1 if objective.better == "lower" else -1 for objective in config.objectives]
    costs = values[indices] * signs
    return ParetoRanking(indices, values[indices], costs, front_numbers(costs))


def spread_out(
    generation: Generation, config: RunConfig, wanted: BoolArray, count: int
) -> list[int]:
    """Return the indices of up to `count` of the wanted designs, front by front.

    The fittest of the first front leads, and each next one is the farthest from those before.
    """
    ranking = pareto_ranking(generation, config)
    is_wanted = wanted[ranking.indices]
    if not is_wanted.any():
        return list[int](np.flatnonzero(wanted)[:count].tolist())
    indices = ranking.indices[is_wanted]
    costs = ranking.costs[is_wanted]
    fronts = ranking.fronts[is_wanted]

    points = costs / np.maximum(np.ptp(costs, axis=0), 1e-300)  # No gap is then more than 1.
    chosen = [int(np.lexsort((-generation.fitness[indices], fronts))[0])]
    gaps = np.full(len(indices), np.inf)  # To the nearest design that has been chosen.
    for _ in range(min(count, len(indices)) - 1):
        gaps = np.minimum(gaps, abs(points - points[chosen[-1]]).mean(axis=1))
        gaps[chosen[-1]] = -np.inf
        chosen.append(int((gaps - 2 * fronts).argmax()))
    return list[int](indices[chosen].tolist())


class TradeOffSearch(SurvivalSearch):
    @property
    def _has_many_objectives(self) -> bool:
        return len(self._config.objectives) > _MOST_FOR_CROWDING

    def _places_in_fronts(self, ranking: ParetoRanking, number: int) -> FloatArray | Int64Array:
        """Return a key for each ranked design. Within a front, the lowest survives first."""
        if not self._has_many_objectives:
            return -crowding(ranking.costs, ranking.fronts)
        random = np.random.default_rng([self._seed, number])
        population = self._config.settings.population
        return niching_order(ranking.costs, ranking.fronts, population, random).argsort()

    def _best_first(self, generation: Generation) -> IntArray:
        """Return all indices, by Pareto front and then by crowding or by reference direction.

        Designs that are not admitted come last, by fitness. Among equals, the newest wins.
        """
        ranking = pareto_ranking(generation, self._config)
        fronts = np.full(len(generation), np.inf)
        fronts[ranking.indices] = ranking.fronts
        places = np.zeros(len(generation))
        places[ranking.indices] = self._places_in_fronts(ranking, generation.number)
        fitness = self._config.selection_fitness(generation)
        return np.asarray(np.lexsort((-np.arange(len(generation)), -fitness, places, fronts)))

    def mating_fitness(self, generation: Generation) -> FloatArray:
        """Return the designs' ranks. In NSGA-III all on the Pareto front share the highest."""
        merit = len(generation) - self._best_first(generation).argsort()
        if self._has_many_objectives:
            ranking = pareto_ranking(generation, self._config)
            merit[ranking.indices[ranking.fronts == 0]] = len(generation)
        return np.where(generation.is_scored(), merit, UNSCORED)

    def survivors(self, contestants: Generation) -> IntArray:
        return self._best_first(contestants)[: self._config.settings.population]

    def _making_way(self, survivors: IntArray) -> IntArray:
        return survivors[: self._config.settings.population - 1]
