"""Generations for people to choose from.

A small change to a genome can remake its form, and a large one can leave it as it was. So each
place is offered several children, and takes the one whose form has changed as much as was asked.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evolution.analysis.likeness import Outline
from evolution.encodings.base import COPIED, COPY, CROSS, MUTATE, NO_PARENT, Offspring
from evolution.geometry.form import Form
from evolution.kernels import Array
from evolution.randomness import streams_for
from evolution.rules.genomes import Genomes, joined
from evolution.rules.growth import Grower
from evolution.search.config import RunConfig
from evolution.search.evaluation import Evaluator
from evolution.search.generation import Generation

Picks = Mapping[int, int]  # A design's index, and how many people picked it.

LEAST_CELLS = 10
_PLEASING_CELLS = 40
_CHILDREN_A_PLACE = 10
_ROUNDS = 4
_FIRST_ROUNDS = 40
_MOST_COMMANDS = 20_000_000  # No further round is begun after so much work.
_SMALLEST_CHANGE, _BIGGEST_CHANGE = 0.15, 0.95  # In `Outline.distance`.
_CLOSE_ENOUGH = 0.15
_ALIKE = 0.08


class Individual(NamedTuple):
    """One design on its way into a generation."""

    genome: Genomes
    parents: tuple[int, int]
    operator: int


def carried_over(generation: Generation, index: int) -> Individual:
    """A design passed on unchanged to a generation bred from this one."""
    return Individual(generation.genomes[[index]], (index, NO_PARENT), COPIED)


def kept_as_it_is(generation: Generation, index: int) -> Individual:
    """A design with its own origin, for a generation bred from the same one as this."""
    first, second = generation.parents[index].tolist()
    return Individual(
        generation.genomes[[index]], (first, second), int(generation.operators[index])
    )


@dataclass
class _Candidate:
    entry: Individual
    outline: Outline
    misfit: float  # Lower is better.


class Breeder:
    """Makes generation `number` of a run. `commands` counts the work that it took."""

    def __init__(self, config: RunConfig, seed: int, number: int) -> None:
        self.commands = 0
        self._config, self._seed, self._number = config, seed, number
        self._grower = Grower(config.problem.limits)
        self._streams_used = 0

    def _streams(self, count: int) -> Array:
        self._streams_used += count
        return streams_for(self._seed, self._number, self._streams_used)[-count:]

    def _grow(self, genomes: Genomes) -> list[Form]:
        forms = []
        for grown in self._config.problem.grow(self._grower, genomes):
            forms += [grown.forms[row] for row in range(len(grown.forms))]
            self.commands += int(grown.outcomes["executed"].sum())
        return forms

    def _scored(self, entries: Sequence[Individual]) -> Generation:
        parents = np.array([entry.parents for entry in entries], np.int32)
        operators = np.array([entry.operator for entry in entries], np.uint8)
        return self._score(
            Offspring(joined([entry.genome for entry in entries]), parents, operators)
        )

    def _score(self, offspring: Offspring) -> Generation:
        generation, work = Evaluator(self._config, threads=1).score(self._number, offspring)
        self.commands += work.commands
        return generation

    def _draw_parents(self, picks: Picks, count: int) -> tuple[Array, Array]:
        """One pick is mutated. Of more, two different ones are drawn by their votes and crossed."""
        indices = sorted(picks)
        if len(indices) == 1:
            return np.full((count, 2), indices[0], np.int32), np.full(count, MUTATE, np.uint8)
        # Sorting by exponential times is drawing by weight without replacement.
        random = np.random.default_rng(self._streams(1)[0])
        times = random.exponential(size=(count, len(indices))) / [picks[i] for i in indices]
        parents = np.array(indices, np.int32)[times.argsort(axis=1)[:, :2]]
        return np.ascontiguousarray(parents), np.full(count, CROSS, np.uint8)

    def _outlines_of(self, kept: Mapping[int, Individual]) -> list[Outline]:
        return [Outline(self._grow(entry.genome)[0]) for entry in kept.values()]

    def first(self, kept: Mapping[int, Individual] | None = None) -> Generation:
        """Designs with no parents: different, no specks, and fit if there is a fitness."""
        size, chosen = self._config.choices, dict(kept or {})
        shown, candidates = self._outlines_of(chosen), list[_Candidate]()
        for _ in range(_FIRST_ROUNDS):
            offspring = self._config.encoding.first(self._streams(size * _CHILDREN_A_PLACE // 2))
            fitness = self._score(offspring).fitness
            for row, form in enumerate(self._grow(offspring.genomes)):
                entry = Individual(
                    offspring.genomes[[row]], (NO_PARENT, NO_PARENT), int(offspring.operators[row])
                )
                outline = Outline(form)
                is_plain = outline.size < _PLEASING_CELLS or outline.is_plain
                is_given = self._config.encoding.operators[entry.operator] == "given"
                misfit = -np.inf if is_given else is_plain - fitness[row] / (1 + abs(fitness).max())
                candidates.append(_Candidate(entry, outline, misfit))
            for place in sorted(set(range(size)) - set(chosen)):
                if best := _best(candidates, shown):
                    chosen[place] = best.entry
                    shown.append(best.outline)
            if len(chosen) == size or self.commands > _MOST_COMMANDS:
                break
        return self._scored([chosen.get(place, candidates[place].entry) for place in range(size)])

    def children(
        self,
        source: Generation,
        picks: Picks,
        change: float,
        kept: Mapping[int, Individual] | None = None,
    ) -> Generation:
        """Children of the picks, around the `kept` places. `change` is 0 for small, 1 for big."""
        size, chosen = self._config.choices, dict(kept or {})
        picked = dict(
            zip(picks, map(Outline, self._grow(source.genomes[list(picks)])), strict=True)
        )
        shown = [*picked.values(), *self._outlines_of(chosen)]
        wanted = _SMALLEST_CHANGE + change * (_BIGGEST_CHANGE - _SMALLEST_CHANGE)
        parents, requests = self._draw_parents(picks, size)
        offers: dict[int, list[_Candidate]] = {p: [] for p in range(size) if p not in chosen}
        for round_number in range(1, _ROUNDS + 1):
            rows = np.repeat(list(offers), _CHILDREN_A_PLACE).astype(int)
            made = self._offspring(source, parents[rows], requests[rows], round_number > 1)
            for place, (entry, outline) in zip(rows.tolist(), made, strict=True):
                distance = min(outline.distance(picked[p]) for p in entry.parents if p != NO_PARENT)
                offers[place].append(_Candidate(entry, outline, abs(distance - wanted)))
            is_last = round_number == _ROUNDS or self.commands > _MOST_COMMANDS
            for place in list(offers):
                best = _best(offers[place], shown)
                if is_last or (best and best.misfit <= _CLOSE_ENOUGH):
                    best = best or _best(offers[place], shown, alike=0) or offers[place][0]
                    chosen[place] = best.entry
                    shown.append(best.outline)
                    del offers[place]
            if not offers:
                break
        return self._scored([chosen[place] for place in range(size)])

    def _offspring(
        self, source: Generation, parents: Array, requests: Array, vary_further: bool
    ) -> list[tuple[Individual, Outline]]:
        """Where one operator has not been enough, every other child is also mutated."""
        encoding, count = self._config.encoding, len(requests)
        genomes, parents, operators = encoding.vary(
            source.genomes, parents, requests, self._streams(count)
        )
        if vary_further:
            self._grow(genomes)
            own = np.repeat(np.arange(count, dtype=np.int32), 2).reshape(-1, 2)
            again = np.resize(np.array([MUTATE, COPY], np.uint8), count)
            genomes, _, mutations = encoding.vary(genomes, own, again, self._streams(count))
            operators = np.where(operators == COPIED, mutations, operators)
        return [
            (
                Individual(
                    genomes[row : row + 1], tuple(parents[row].tolist()), int(operators[row])
                ),
                Outline(form),
            )
            for row, form in enumerate(self._grow(genomes))
        ]

    def population(self, source: Generation, picks: Picks) -> Generation:
        """A whole population for the machine to go on from: the picks and their children."""
        size = self._config.settings.population
        parents, requests = self._draw_parents(picks, size)
        requests[1::2] = MUTATE
        favourites = sorted(picks, key=lambda index: -picks[index])[:size]
        parents[: len(favourites), 0], requests[: len(favourites)] = favourites, COPY
        return self._score(
            self._config.encoding.vary(source.genomes, parents, requests, self._streams(size))
        )


def _best(
    candidates: Sequence[_Candidate], shown: Sequence[Outline], alike: float = _ALIKE
) -> _Candidate | None:
    """The best fit that is no speck and is unlike all that is shown."""
    for candidate in sorted(candidates, key=lambda candidate: candidate.misfit):
        outline = candidate.outline
        if outline.size >= LEAST_CELLS and not any(
            outline.is_like(other, alike) for other in shown
        ):
            return candidate
    return None
