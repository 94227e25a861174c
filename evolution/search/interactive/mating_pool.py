"""Breeding by eye from a mating pool (Wang 2004), for designs in which every cell counts."""

from itertools import cycle

import numpy as np

from evolution.arrays import FloatArray, Int32Array, UInt8Array
from evolution.encodings.base import COPY, CROSS, MUTATE, Offspring
from evolution.encodings.genomes import Genomes
from evolution.errors import SettingsError
from evolution.geometry.form import Cell, cell_list
from evolution.search.generation import Generation
from evolution.search.interactive.base import Breeder, Picks, Pinned
from evolution.search.selection import roulette_weights

_RANDOM_DESIGNS_A_PLACE = 4
_CHILDREN_A_PLACE = 12

_Shape = frozenset[Cell]


class MatingPoolBreeder(Breeder):
    """Parents are drawn by roulette. No design is too small to show, and none is shown twice."""

    def first(self, pinned: Pinned | None = None) -> Generation:
        count = self._config.choices * _RANDOM_DESIGNS_A_PLACE
        offspring = self._config.encoding.first(self._streams(count))
        shapes = self._shapes(offspring.genomes)
        return self._fill_places(offspring, shapes, np.zeros(count), pinned or {})

    def children(
        self, source: Generation, picks: Picks, change: float, pinned: Pinned | None = None
    ) -> Generation:
        """Return children that differ from their parents in few cells or many, as `change` asks."""
        count = self._config.choices * _CHILDREN_A_PLACE
        parents, requests = self._spin_wheel(source, picks, count)
        offspring = self._vary(source.genomes, parents, requests)

        shapes = self._shapes(offspring.genomes)
        parents_shapes = self._shapes(source.genomes[parents[:, 0].tolist()])
        pairs = zip(shapes, parents_shapes, strict=True)
        changed_cells = np.array([len(shape ^ parents_shape) for shape, parents_shape in pairs])
        percentiles = changed_cells.argsort(kind="stable").argsort() / count
        misfits = abs(percentiles - change).round(1) + (changed_cells == 0)
        self._remember(source, picks)
        return self._fill_places(offspring, shapes, misfits, pinned or {})

    def _shapes(self, genomes: Genomes) -> list[_Shape]:
        return [frozenset(cell_list(form)) for form in self._grow(genomes)]

    def _spin_wheel(
        self, source: Generation, picks: Picks, count: int
    ) -> tuple[Int32Array, UInt8Array]:
        """Return parents, of shape (count, 2), and a request for each child.

        A pick's share of the wheel is its fitness times its votes. Mates differ if they can.
        """
        settings = self._config.settings
        pool = np.array(sorted(picks), np.int32)
        if len(pool) == 1 and settings.crossover_rate == 1:
            raise SettingsError({"designs": "a crossover needs two or more designs in the pool"})

        random = np.random.default_rng(self._streams(1)[0])
        shares = roulette_weights(source.fitness[pool]) * [picks[index] for index in pool.tolist()]
        # Sorting by exponential times is drawing by weight without replacement.
        order = (random.exponential(size=(count, len(pool))) / (shares + 1e-9)).argsort(axis=1)
        second_drawn = min(1, len(pool) - 1)
        parents = np.ascontiguousarray(pool[order[:, [0, second_drawn]]])

        is_crossed = (random.random(count) < settings.crossover_rate) & (len(pool) > 1)
        is_mutated = random.random(count) < settings.mutation_rate
        requests = np.select([is_crossed, is_mutated], [CROSS, MUTATE], COPY)
        return parents, requests.astype(np.uint8)

    def _fill_places(
        self, offspring: Offspring, shapes: list[_Shape], misfits: FloatArray, pinned: Pinned
    ) -> Generation:
        """Return the pinned designs in their places, and the best of the offspring in the others.

        Offspring that score come first, then those with the least misfit. If too few of them
        differ, the generation has fewer places.
        """
        fitness = self._evaluate(offspring).fitness
        is_empty = np.array([not shape for shape in shapes])
        best_first = np.lexsort((misfits, fitness == 0, is_empty)).tolist()

        seen = {self._shapes(individual.genome)[0] for individual in pinned.values()}
        new_rows = []
        for row in best_first:
            if shapes[row] not in seen:
                seen.add(shapes[row])
                new_rows.append(row)
        if not new_rows:
            new_rows = best_first[:1]

        size = min(self._config.choices, len(pinned) + len(new_rows))
        size = max(size, max(pinned, default=0) + 1)  # A pinned design keeps its place.
        open_places = max(size - len(pinned), 1)
        fittest_first = sorted(new_rows[:open_places], key=lambda row: -fitness[row])

        rows = cycle(fittest_first)
        return self._generation_of(
            [pinned.get(place) or self._individual(offspring, next(rows)) for place in range(size)]
        )
