"""Breeding by eye from a mating pool (Wang 2004): roulette, and operators that are asked for."""

from collections.abc import Mapping

import numpy as np

from evolution.encodings.base import COPY, CROSS, MUTATE, Offspring
from evolution.errors import SettingsError
from evolution.kernels import Array
from evolution.rules.bits import rows_of
from evolution.search.by_eye import Breeder, Individual, Picks
from evolution.search.config import RunConfig, make_config
from evolution.search.generation import Generation
from evolution.search.selection import roulette_weights

_CHILDREN_A_PLACE = 12


def with_only(config: RunConfig, operator: str | None) -> RunConfig:
    """The plan with every other operator switched off."""
    if not operator:
        return config
    if operator not in config.encoding.requestable_operators:
        known = ", ".join(config.encoding.requestable_operators) or "none, for this problem"
        raise SettingsError({"operator": f"should be one of: {known}"})
    settings = config.settings.model_dump()
    weights = {
        name: int(name == f"weight_{operator}") for name in settings if name.startswith("weight_")
    }
    rates = {
        "crossover_rate": int(operator.startswith("cross_")),
        "mutation_rate": int(operator != "copy"),
    }
    return make_config(config.preset.name, settings | weights | rates)


class MatingPool(Breeder):
    """Small designs matter here, so none is a speck. Admitted ones go first, each shown once."""

    def _spin(self, source: Generation, picks: Picks, count: int) -> tuple[Array, Array]:
        """A pick's share of the wheel is its fitness times its votes. Mates differ if they can."""
        pool, settings = np.array(sorted(picks), np.int32), self._config.settings
        random = np.random.default_rng(self._streams(1)[0])
        wheel = roulette_weights(source.fitness[pool]) * [picks[index] for index in pool.tolist()]
        # Sorting by exponential times is drawing by weight without replacement.
        order = (random.exponential(size=(count, len(pool))) / (wheel + 1e-9)).argsort(axis=1)
        parents = np.ascontiguousarray(pool[order[:, [0, min(1, len(pool) - 1)]]])
        if len(pool) == 1 and settings.crossover_rate == 1:
            raise SettingsError({"designs": "a crossover needs two or more designs in the pool"})
        crosses = (random.random(count) < settings.crossover_rate) & (len(pool) > 1)
        others = np.where(random.random(count) < settings.mutation_rate, MUTATE, COPY)
        return parents, np.where(crosses, CROSS, others).astype(np.uint8)

    def _slate(
        self, offspring: Offspring, kept: Mapping[int, Individual], nearness: Array | None
    ) -> Generation:
        """The kept places, and the best of the offspring in the rest. There may be too few."""
        made = self._score(offspring)
        keys = [offspring.genomes.tokens_of(row, 1).tobytes() for row in range(len(made))]
        shown = {entry.genome.tokens_of(0, 1).tobytes() for entry in kept.values()}
        is_empty = made.measures[:, 0] == 0
        ranked = np.lexsort(
            (np.zeros(len(made)) if nearness is None else nearness, made.fitness == 0, is_empty)
        )
        firsts = {keys[row]: row for row in ranked[::-1].tolist() if keys[row] not in shown}
        rows = [row for row in ranked.tolist() if firsts.get(keys[row]) == row] or [int(ranked[0])]
        size = max(min(self._config.choices, len(kept) + len(rows)), max(kept, default=0) + 1)
        rows = sorted(rows[: max(size - len(kept), 1)], key=lambda row: -made.fitness[row])
        free = (rows[place % len(rows)] for place in range(size))
        return self._scored(
            [kept.get(place) or _entry(offspring, next(free)) for place in range(size)]
        )

    def first(self, kept: Mapping[int, Individual] | None = None) -> Generation:
        streams = self._streams(self._config.choices * 4)
        return self._slate(self._config.encoding.first(streams), kept or {}, None)

    def children(
        self,
        source: Generation,
        picks: Picks,
        change: float,
        kept: Mapping[int, Individual] | None = None,
    ) -> Generation:
        """`change` prefers children that differ from their parent in few cells, or in many."""
        count = self._config.choices * _CHILDREN_A_PLACE
        parents, requests = self._spin(source, picks, count)
        offspring = self._config.encoding.vary(
            source.genomes, parents, requests, self._streams(count)
        )
        changes = (rows_of(offspring.genomes) != rows_of(source.genomes)[parents[:, 0]]).sum(axis=1)
        ranks = changes.argsort(kind="stable").argsort() / count
        return self._slate(offspring, kept or {}, abs(ranks - change).round(1) + (changes == 0))


def _entry(offspring: Offspring, row: int) -> Individual:
    first, second = offspring.parents[row].tolist()
    return Individual(offspring.genomes[[row]], (first, second), int(offspring.operators[row]))


def breeder_for(config: RunConfig, seed: int, number: int) -> Breeder:
    """What makes generation `number` for people to choose from."""
    return (MatingPool if config.encoding.has_bits else Breeder)(config, seed, number)
