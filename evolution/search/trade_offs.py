"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002): the best compromises between objectives."""

from typing import NamedTuple

import numpy as np

from evolution.kernels import Array
from evolution.search.criteria import Objective, admitted, values_of
from evolution.search.generation import Generation
from evolution.search.pareto import crowding, front_numbers
from evolution.search.selection import distinct
from evolution.search.survival import SurvivalSearch


class ParetoRanking(NamedTuple):
    """The admitted designs of a generation. Of those with equal objectives, only the newest."""

    indices: Array
    values: Array  # (designs, objectives)
    costs: Array  # The values, negated where higher is better.
    fronts: Array


def pareto_ranking(generation: Generation, objectives: list[Objective]) -> ParetoRanking:
    values = values_of(generation, [objective.measure for objective in objectives])
    indices = admitted(generation, values)
    indices = indices[distinct(values[indices])]
    costs = values[indices] * [1 if better == "lower" else -1 for _, better in objectives]
    return ParetoRanking(indices, values[indices], costs, front_numbers(costs))


def spread_out(
    generation: Generation, objectives: list[Objective], wanted: Array, count: int
) -> list[int]:
    """Up to `count` of the wanted designs, front by front. The fittest of the first front leads,
    and each next one is the farthest from those before."""
    indices, _, costs, fronts = pareto_ranking(generation, objectives)
    own = wanted[indices]
    if not own.any():
        return list[int](np.flatnonzero(wanted)[:count].tolist())
    indices, costs, fronts = indices[own], costs[own], fronts[own]
    points = costs / np.maximum(np.ptp(costs, axis=0), 1e-300)
    chosen = [int(np.lexsort((-generation.fitness[indices], fronts))[0])]
    gaps = np.full(len(indices), np.inf)
    for _ in range(min(count, len(indices)) - 1):
        gaps = np.minimum(gaps, abs(points - points[chosen[-1]]).mean(axis=1))
        gaps[chosen[-1]] = -np.inf
        chosen.append(int((gaps - 2 * fronts).argmax()))
    return list[int](indices[chosen].tolist())


class TradeOffSearch(SurvivalSearch):
    def _best_first(self, generation: Generation) -> Array:
        """By front, then by room; then those that are not admitted, by promise."""
        indices, _, costs, fronts = pareto_ranking(generation, self._config.objectives)
        front, room = np.full(len(generation), np.inf), np.zeros(len(generation))
        front[indices], room[indices] = fronts, crowding(costs, fronts)
        promise = self._config.problem.selection_fitness(generation.measures, generation.fitness)
        order: Array = np.lexsort((-np.arange(len(generation)), -promise, -room, front))
        return order

    def merit(self, generation: Generation) -> Array:
        return np.asarray(len(generation) - self._best_first(generation).argsort(), np.float64)

    def survivors(self, rivals: Generation) -> Array:
        return self._best_first(rivals)[: self._config.settings.population]
