"""Our own search: islands that race, restart when stuck, and select among distinct designs.

A plain search fills up with copies of one design, and stays with the first idea that worked. Here
designs that measure the same count once, and the newest stands for the rest, so genomes drift
while the ranking stays varied. Islands try ideas apart; the worst is given up at intervals, until
the whole population works on the best.
"""

from typing import Any, NamedTuple

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError

from evolution.encodings.base import COPIED, COPY, MUTATE, Brood
from evolution.kernels import Array
from evolution.randomness import streams_for
from evolution.rules.genomes import joined
from evolution.search.base import Search
from evolution.search.generation import Generation
from evolution.search.selection import choose_parents

_RACE_SHARE = 0.6  # Of the generations, after which one island is left.
_SMALLEST_ISLAND = 4


class Island(NamedTuple):
    """Islands hold consecutive slots."""

    size: int
    record: float | None  # The highest promise that it has had, and since when.
    since: int


class _State(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, defer_build=True)

    generation: int
    islands: list[Island]


def _shares(total: int, count: int) -> list[int]:
    return [total * (place + 1) // count - total * place // count for place in range(count)]


def distinct(measures: Array) -> Array:
    """The last design with each set of measures, in order."""
    rows = np.ascontiguousarray(measures)
    keys = rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel().tolist()
    return np.sort(list({key: index for index, key in enumerate(keys)}.values()))


class AutoSearch(Search):
    def _wanted_islands(self, number: int) -> int:
        settings = self._plan.settings
        most = max(min(settings.islands, settings.population // _SMALLEST_ISLAND), 1)
        left = 1 - number / (_RACE_SHARE * max(settings.generations, 1))
        return max(round(float(most ** max(left, 0))), 1)

    def _standing(self, last: Generation, promise: Array) -> list[tuple[Island, slice]]:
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
            best = float(promise[slots].max())
            is_record = island.record is None or best > island.record
            found.append((Island(island.size, best, last.number) if is_record else island, slots))
        return found

    def _going_on(
        self, number: int, last: Generation, promise: Array
    ) -> list[tuple[Island, slice]]:
        """Without those that have lost the race or their patience. The leader always goes on."""
        standing = sorted(self._standing(last, promise), key=lambda each: -promise[each[1]].max())
        leader, *others = standing[: self._wanted_islands(number)]
        patience = self._plan.settings.patience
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

    def ask(self, number: int) -> Brood:
        settings, encoding, last = self._plan.settings, self._plan.encoding, self.last
        streams = streams_for(self._seed, number, settings.population)
        sizes = _shares(settings.population, self._wanted_islands(number))
        if last is None:
            self._remember(number, [], sizes)
            return encoding.first(streams)
        promise = self._plan.problem.promise(last.measures, last.fitness)
        going_on, chosen, bred = self._going_on(number, last, promise), [], 0
        for (_, slots), size in zip(going_on, sizes, strict=False):
            rivals = distinct(last.measures[slots]) + slots.start
            elites = min(
                max(settings.elites * size // settings.population, settings.elites > 0), len(rivals)
            )
            parents, requests = choose_parents(
                promise[rivals], settings, streams[bred : bred + size], elites
            )
            chosen.append((rivals[parents].astype(np.int32), requests))
            bred += size
        self._remember(number, [island for island, _ in going_on], sizes)
        parents, requests = map(np.concatenate, zip(*chosen, strict=True))
        brood = self._bred(last, parents, requests, streams[:bred])
        if bred == settings.population:
            return brood
        fresh = encoding.first(streams[bred:])
        rest = (np.concatenate(pair) for pair in zip(brood[1:], fresh[1:], strict=True))
        return Brood(joined([brood.genomes, fresh.genomes]), *rest)

    def _remember(self, number: int, islands: list[Island], sizes: list[int]) -> None:
        """Places beyond the islands that go on are filled at random."""
        records: list[Any] = [island[1:] for island in islands] + [(None, number)] * len(sizes)
        kept = [[size, *record] for size, record in zip(sizes, records, strict=False)]
        self.state = {"generation": number, "islands": kept}

    def _bred(self, last: Generation, parents: Array, requests: Array, streams: Array) -> Brood:
        encoding, chance = self._plan.encoding, self._plan.settings.second_mutation
        brood = encoding.vary(last.genomes, parents, requests, streams)
        if not chance:
            return brood
        # A child has not been grown yet, so its parent says which of its rules matter.
        brood.genomes.used[:] = last.genomes.used[parents[:, 0]]
        again = (brood.operators != COPIED) & (
            np.random.default_rng(streams[0]).random(len(streams)) < chance
        )
        own = np.arange(len(streams), dtype=np.int32).repeat(2).reshape(-1, 2)
        twice = encoding.vary(
            brood.genomes, own, np.where(again, MUTATE, COPY).astype(np.uint8), streams
        )
        return brood._replace(genomes=twice.genomes)
