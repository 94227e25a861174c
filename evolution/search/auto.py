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

from evolution.arrays import FloatArray, Int32Array, Int64Array, UInt8Array, UInt64Array
from evolution.encodings.base import COPY, Offspring
from evolution.encodings.genomes import joined
from evolution.problems.measures import UNSCORED
from evolution.randomness import streams_for
from evolution.rules.batches import add_used_tokens
from evolution.search.base import Search
from evolution.search.generation import Generation
from evolution.search.selection import choose_parents, distinct

_RACE_SHARE = 0.6  # Of a cycle, after which one island is left.
_WANDER_SHARE = 0.9  # Of a cycle, after which the tolerance is 0.
_SMALLEST_ISLAND = 4


class Island(NamedTuple):
    """Part of the population that breeds apart. Islands hold consecutive slots, in order."""

    size: int
    record: float | None  # The highest selection fitness that it has had.
    since: int  # The generation that set the record, or in which the island was founded.


class _Contender(NamedTuple):
    """An island of the last generation, with the slots that its parents are drawn from."""

    island: Island
    slots: slice


class _State(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, defer_build=True)

    generation: int
    islands: list[Island]


def _even_sizes(total: int, count: int) -> list[int]:
    """Return `count` whole numbers that add up to `total`, and differ by at most 1."""
    return [total * (place + 1) // count - total * place // count for place in range(count)]


def _record_for_ranking(contender: _Contender) -> float:
    record = contender.island.record
    return UNSCORED if record is None else record


def _together(first: Offspring, second: Offspring) -> Offspring:
    return Offspring(
        genomes=joined([first.genomes, second.genomes]),
        parents=np.concatenate([first.parents, second.parents]),
        operators=np.concatenate([first.operators, second.operators]),
    )


class AutoSearch(Search):
    def ask(self, number: int) -> Offspring:
        """Breed each island that continues from its own designs, and fill the others at random."""
        population = self._config.settings.population
        encoding = self.encoding
        streams = streams_for(self._seed, number, population)
        sizes = _even_sizes(population, self._island_count(number))
        last = self.last
        if last is None:
            self._save_islands(number, [], sizes)
            return encoding.first(streams)
        if self._begins_afresh(number):
            self._save_islands(number, [], sizes)
            best = np.full((1, 2), last.best()[0], np.int32)
            kept = encoding.vary(last.genomes, best, np.full(1, COPY, np.uint8), streams[:1])
            return _together(kept, encoding.first(streams[1:]))

        fitness = self._config.selection_fitness(last)
        continuing = self._continuing_islands(number, last, fitness)
        self._save_islands(number, [island for island, _ in continuing], sizes)

        choices = []
        filled = 0
        for contender, size in zip(continuing, sizes, strict=False):
            own_streams = streams[filled : filled + size]
            is_leader = filled == 0
            choices += self._choose(number, last, fitness, contender, own_streams, is_leader)
            filled += size
        parents = np.concatenate([own_parents for own_parents, _ in choices])
        requests = np.concatenate([own_requests for _, own_requests in choices])

        offspring = self.breed(last, parents, requests, streams[:filled])
        if filled == population:
            return offspring
        return _together(offspring, encoding.first(streams[filled:]))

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

    def _replaceable_slots(self, children: Generation) -> slice:
        """Return the slots of the leading island, so that the others stay apart."""
        return slice(Island(*self.state["islands"][0]).size)

    def _begins_afresh(self, number: int) -> bool:
        settings = self._config.settings
        return settings.fresh_cycles and number > 1 and (number - 1) % settings.cycle == 0

    def _share_of_cycle(self, number: int) -> float:
        """Return how far through its cycle a generation is, from 0 to 1."""
        cycle = self._config.settings.cycle
        return ((number - 1) % cycle + 1) / cycle if number else 0

    def _island_count(self, number: int) -> int:
        """Return how many islands a generation has. The count falls geometrically to 1."""
        settings = self._config.settings
        most = max(min(settings.islands, settings.population // _SMALLEST_ISLAND), 1)
        race_left = max(1 - self._share_of_cycle(number) / _RACE_SHARE, 0)
        return max(round(float(most**race_left)), 1)

    def _tolerance(self, number: int) -> float:
        """Return the share of its record that an island may give up. It falls evenly to 0."""
        settings = self._config.settings
        if settings.population < _SMALLEST_ISLAND:
            return 0
        return settings.tolerance * max(1 - self._share_of_cycle(number) / _WANDER_SHARE, 0)

    def _last_islands(self, number: int, last: Generation, fitness: FloatArray) -> list[_Contender]:
        """Return the islands of the last generation, with their records brought up to date.

        A generation that this search did not make, such as one bred by eye, is a single island.
        """
        is_ours = self.state.get("generation") == last.number
        if is_ours:
            islands = [Island(*saved) for saved in self.state["islands"]]
        else:
            islands = [Island(size=len(last), record=None, since=0)]
        # While islands wander, slot 0 only keeps the best design safe, and belongs to none of them.
        has_safe_slot = is_ours and last.number > 0 and self._tolerance(number) > 0

        contenders = []
        start = 0
        for island in islands:
            end = start + island.size
            skips_safe_slot = has_safe_slot and start == 0 and island.size > 1
            slots = slice(1 if skips_safe_slot else start, end)
            best = float(fitness[slots].max())
            if best > (UNSCORED if island.record is None else island.record):
                island = Island(island.size, record=best, since=last.number)
            contenders.append(_Contender(island, slots))
            start = end
        return contenders

    def _continuing_islands(
        self, number: int, last: Generation, fitness: FloatArray
    ) -> list[_Contender]:
        """Return the islands that continue into the next generation, the highest record first.

        The worst are dropped as the count of islands falls. So is any but the leader that has set
        no record for longer than `patience`.
        """
        contenders = self._last_islands(number, last, fitness)
        contenders.sort(key=_record_for_ranking, reverse=True)
        leader, *others = contenders[: self._island_count(number)]
        patience = self._config.settings.patience
        return [leader, *(other for other in others if number - other.island.since <= patience)]

    def _choose(
        self,
        number: int,
        last: Generation,
        fitness: FloatArray,
        contender: _Contender,
        streams: UInt64Array,
        is_leader: bool,
    ) -> list[tuple[Int32Array, UInt8Array]]:
        """Return parents and requests for one island's slots, in one or two runs of slots."""
        settings = self._config.settings
        island, slots = contender
        if fitness[slots].max() == UNSCORED:
            slots = slice(0, len(last))  # It has nothing to breed from, so it borrows.
        candidates = self._distinct(last, slots) + slots.start

        own_fitness = fitness[candidates]
        tolerance = self._tolerance(number)
        if tolerance and island.record is not None:
            good_enough = island.record - tolerance * abs(island.record)
            own_fitness = np.minimum(own_fitness, good_enough)

        elites = settings.elites * len(streams) // settings.population
        if settings.elites:
            elites = min(max(elites, 1), len(candidates))

        choices = []
        if is_leader and tolerance and elites:
            # Any other way to keep an earlier cycle's best would let it take over the island.
            safe = last.best()[0] if settings.fresh_cycles else fitness.argmax()
            best = np.full((1, 2), safe, np.int32)
            choices.append((best, np.full(1, COPY, np.uint8)))
            streams = streams[1:]
        parents, requests = choose_parents(own_fitness, settings, streams, elites)
        choices.append((candidates[parents].astype(np.int32), requests))
        return choices

    def _distinct(self, last: Generation, slots: slice) -> Int64Array:
        """Return one design for each set of traits in some slots, counted from the first slot."""
        traits = self._traits(last, slots)
        if not self._config.settings.parsimony:
            return distinct(traits)
        lengths = np.zeros(len(traits), np.int64)
        for part in last.genomes.parts:
            add_used_tokens(part.pool.starts, part.rules[slots], part.used[slots], lengths)
        return distinct(traits, lengths)

    def _traits(self, last: Generation, slots: slice) -> FloatArray:
        """Return a row for each design in some slots. Designs with equal rows count as one."""
        if self._config.own_fitness is None:
            return last.measures[slots]
        return np.column_stack([last.measures[slots], last.fitness[slots]])

    def _save_islands(self, number: int, continuing: list[Island], sizes: list[int]) -> None:
        """Keep generation `number`'s islands in the state: those that continue, then new ones."""
        founded = [Island(size=0, record=None, since=number)] * (len(sizes) - len(continuing))
        islands = [
            [size, island.record, island.since]
            for size, island in zip(sizes, continuing + founded, strict=True)
        ]
        self.state = {"generation": number, "islands": islands}
