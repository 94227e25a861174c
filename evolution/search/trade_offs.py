"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002): the best compromises between objectives."""

from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int64Array, IntArray
from evolution.problems.measures import UNSCORED
from evolution.search.config import RunConfig
from evolution.search.criteria import admitted, values_of
from evolution.search.generation import Generation
from evolution.search.pareto import crowding, front_numbers
from evolution.search.selection import distinct
from evolution.search.survival import SurvivalSearch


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
    def _best_first(self, generation: Generation) -> IntArray:
        """Return all indices, by Pareto front and then by crowding distance.

        Designs that are not admitted come last, by fitness. Among equals, the newest wins.
        """
        ranking = pareto_ranking(generation, self._config)
        fronts = np.full(len(generation), np.inf)
        fronts[ranking.indices] = ranking.fronts
        distances = np.zeros(len(generation))
        distances[ranking.indices] = crowding(ranking.costs, ranking.fronts)
        fitness = self._config.selection_fitness(generation)
        return np.asarray(np.lexsort((-np.arange(len(generation)), -fitness, -distances, fronts)))

    def mating_fitness(self, generation: Generation) -> FloatArray:
        ranks = self._best_first(generation).argsort()
        return np.where(generation.is_scored(), len(generation) - ranks, UNSCORED)

    def survivors(self, contestants: Generation) -> IntArray:
        return self._best_first(contestants)[: self._config.settings.population]

    def _making_way(self, survivors: IntArray) -> IntArray:
        return survivors[: self._config.settings.population - 1]
