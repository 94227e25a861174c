"""Our own search: islands that race, restart when stuck, and select among distinct designs.

A plain search fills up with copies of one design, and stays with the first idea that worked. Here
designs that measure the same count once, and the newest stands for the rest, so genomes drift
while the ranking stays varied. Islands try ideas apart; the worst is given up at intervals, until
the whole population works on the best. With a tolerance, an island may also wander a little way
downhill (record-to-record travel, Dueck 1993), which takes it off the lesser peaks.

All this repeats in cycles, and never looks at when the run will end. So a short run is the
beginning of a long one, and a run that is continued is the same as one that never stopped.
"""

from typing import Any, NamedTuple

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError

from evolution.encodings.base import COPY, Offspring
from evolution.kernels import Array
from evolution.randomness import streams_for
from evolution.rules.genomes import joined
from evolution.search.base import Search
from evolution.search.generation import Generation
from evolution.search.selection import choose_parents, distinct

_RACE_SHARE = 0.6  # Of a cycle, after which one island is left.
_WANDER_SHARE = 0.9  # Of a cycle, after which the tolerance is 0.
_SMALLEST_ISLAND = 4


class Island(NamedTuple):
    """Islands hold consecutive slots. While they wander, slot 0 only keeps the best design safe."""

    size: int
    record: float | None  # The highest promise that it has had, and since when.
    since: int


class _State(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, defer_build=True)

    generation: int
    islands: list[Island]


def _shares(total: int, count: int) -> list[int]:
    return [total * (place + 1) // count - total * place // count for place in range(count)]


class AutoSearch(Search):
    def _share_of_cycle(self, number: int) -> float:
        cycle = self._config.settings.cycle
        return ((number - 1) % cycle + 1) / cycle if number else 0

    def _wanted_islands(self, number: int) -> int:
        settings = self._config.settings
        most = max(min(settings.islands, settings.population // _SMALLEST_ISLAND), 1)
        left = 1 - self._share_of_cycle(number) / _RACE_SHARE
        return max(round(float(most ** max(left, 0))), 1)

    def _tolerance(self, number: int) -> float:
        settings = self._config.settings
        left = 1 - self._share_of_cycle(number) / _WANDER_SHARE
        return settings.tolerance * max(left, 0) if settings.population >= _SMALLEST_ISLAND else 0

    def _standing(
        self, number: int, last: Generation, promise: Array
    ) -> list[tuple[Island, slice]]:
        """The last generation's islands with their slots. One that people made is one island."""
        known = self.state.get("generation") == last.number
        islands = (
            [Island(*each) for each in self.state["islands"]]
            if known
            else [Island(len(last), None, 0)]
        )
        found, first = [], 0
        for island in islands:
            slots = slice(first, first := first + island.size)
            if first == island.size > 1 and known and last.number and self._tolerance(number):
                slots = slice(1, first)
            best = max(promise[slots].tolist())
            is_record = island.record is None or best > island.record
            found.append((Island(island.size, best, last.number) if is_record else island, slots))
        return found

    def _going_on(
        self, number: int, last: Generation, promise: Array
    ) -> list[tuple[Island, slice]]:
        """Without those that have lost the race or their patience. The leader always goes on."""
        standing = sorted(
            self._standing(number, last, promise), key=lambda each: -(each[0].record or 0)
        )
        leader, *others = standing[: self._wanted_islands(number)]
        patience = self._config.settings.patience
        return [leader, *(each for each in others if number - each[0].since <= patience)]

    def can_resume(self, state: dict[str, Any], number: int, size: int) -> bool:
        if not state:
            return True
        try:
            known = _State.model_validate(state, strict=False)
        except ValidationError:
            return False
        sizes = [island.size for island in known.islands]
        fits = known.generation != number or (sum(sizes) == size and min(sizes) > 0)
        return fits and known.model_dump(mode="json") == state

    def ask(self, number: int) -> Offspring:
        settings, encoding, last = self._config.settings, self._config.encoding, self.last
        streams = streams_for(self._seed, number, settings.population)
        sizes = _shares(settings.population, self._wanted_islands(number))
        if last is None:
            self._remember(number, [], sizes)
            return encoding.first(streams)
        promise = self._config.problem.selection_fitness(last.measures, last.fitness)
        going_on, chosen, bred = self._going_on(number, last, promise), [], 0
        tolerance = self._tolerance(number)
        for (island, slots), size in zip(going_on, sizes, strict=False):
            rivals = distinct(last.measures[slots]) + slots.start
            elites = min(
                max(settings.elites * size // settings.population, settings.elites > 0), len(rivals)
            )
            merit, record = promise[rivals], island.record or 0
            if tolerance:
                merit = np.minimum(merit, record - tolerance * abs(record))
            first = int(bred == 0 and tolerance > 0 and elites > 0)
            parents, requests = choose_parents(
                merit, settings, streams[bred + first : bred + size], elites
            )
            if first:
                chosen.append((np.full((1, 2), promise.argmax()), np.full(1, COPY, np.uint8)))
            chosen.append((rivals[parents], requests))
            bred += size
        self._remember(number, [island for island, _ in going_on], sizes)
        parents, requests = map(np.concatenate, zip(*chosen, strict=True))
        offspring = self.bred(last, parents.astype(np.int32), requests, streams[:bred])
        if bred == settings.population:
            return offspring
        fresh = encoding.first(streams[bred:])
        rest = (np.concatenate(pair) for pair in zip(offspring[1:], fresh[1:], strict=True))
        return Offspring(joined([offspring.genomes, fresh.genomes]), *rest)

    def _remember(self, number: int, islands: list[Island], sizes: list[int]) -> None:
        """Places beyond the islands that go on are filled at random."""
        records: list[Any] = [island[1:] for island in islands] + [(None, number)] * len(sizes)
        kept = [[size, *record] for size, record in zip(sizes, records, strict=False)]
        self.state = {"generation": number, "islands": kept}
