"""Breeding by eye, in which children are chosen by how much their forms have changed.

A small change to a genome can remake its form, and a large one can leave it as it was. So each
place is offered several children, and takes the one whose form has changed as much as was asked.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from evolution.analysis.likeness import ComparableForm
from evolution.arrays import Int32Array, UInt8Array
from evolution.encodings.base import COPIED, COPY, MUTATE, NO_PARENT, Offspring
from evolution.search.base import own_slots
from evolution.search.generation import Generation
from evolution.search.interactive.base import Breeder, Individual, Picks, Pinned

LEAST_CELLS = 10
_PLEASING_CELLS = 40
_CHILDREN_A_PLACE = 10
_ROUNDS = 4
_FIRST_ROUNDS = 40
_MOST_COMMANDS = 20_000_000  # No further round is begun after so much work.
_SMALLEST_CHANGE, _BIGGEST_CHANGE = 0.15, 0.95  # In `ComparableForm.distance`.
_CLOSE_ENOUGH = 0.15
_ALIKE = 0.08


class _Candidate(NamedTuple):
    individual: Individual
    comparable: ComparableForm
    misfit: float  # How far it is from what was asked for. Lower is better.
    faintness: float


def _best_candidate(
    candidates: Sequence[_Candidate], shown: Sequence[ComparableForm], alike: float = _ALIKE
) -> _Candidate | None:
    """Return the candidate with the least misfit that is no speck, and is unlike all shown."""
    for candidate in sorted(candidates, key=lambda candidate: candidate.misfit):
        comparable = candidate.comparable
        is_speck = comparable.size < LEAST_CELLS
        if not is_speck and not any(comparable.is_like(other, alike) for other in shown):
            return candidate
    return None


def _winner(
    candidates: Sequence[_Candidate], shown: Sequence[ComparableForm], is_last_round: bool
) -> _Candidate | None:
    """Return the candidate that takes a place, or None if the place should wait for better ones."""
    best = _best_candidate(candidates, shown)
    if is_last_round:
        return best or _best_candidate(candidates, shown, alike=0) or candidates[0]
    return best if best and best.misfit <= _CLOSE_ENOUGH else None


class LikenessBreeder(Breeder):
    def first(self, pinned: Pinned | None = None) -> Generation:
        """Return random designs that differ, are no specks, and are fit if there is a fitness."""
        places = range(self._config.choices)
        chosen = dict(pinned or {})
        shown = self._forms_of(chosen)
        candidates: list[_Candidate] = []
        for round_number in range(1, _FIRST_ROUNDS + 1):
            candidates += self._random_candidates(len(places) * _CHILDREN_A_PLACE // 2)
            is_last_round = round_number == _FIRST_ROUNDS or self.commands > _MOST_COMMANDS
            on_offer = [each for each in candidates if is_last_round or not each.faintness]
            for place in places:
                if place not in chosen and (best := _best_candidate(on_offer, shown)):
                    chosen[place] = best.individual
                    shown.append(best.comparable)
            if len(chosen) == len(places) or is_last_round:
                break
        return self._generation_of(
            [chosen.get(place, candidates[place].individual) for place in places]
        )

    def children(
        self, source: Generation, picks: Picks, change: float, pinned: Pinned | None = None
    ) -> Generation:
        """Return children of the picks, around the pinned designs.

        Each open place has its own two parents. In each round it is offered more of their
        children, until one has changed about as much as `change` asks.
        """
        places = range(self._config.choices)
        wanted_distance = _SMALLEST_CHANGE + change * (_BIGGEST_CHANGE - _SMALLEST_CHANGE)
        picked_forms = self._grow(source.genomes[list(picks)])
        picked = {
            index: ComparableForm(form) for index, form in zip(picks, picked_forms, strict=True)
        }
        chosen = dict(pinned or {})
        shown = [*picked.values(), *self._forms_of(chosen)]
        parents, requests = self._draw_parents(picks, len(places))

        offers: dict[int, list[_Candidate]] = {place: [] for place in places if place not in chosen}
        for round_number in range(1, _ROUNDS + 1):
            if not offers:
                break
            for_place = np.repeat(list(offers), _CHILDREN_A_PLACE)
            offspring = self._offspring(
                source, parents[for_place], requests[for_place], vary_further=round_number > 1
            )
            candidates = self._by_distance(offspring, picked, wanted_distance)
            for place, candidate in zip(for_place.tolist(), candidates, strict=True):
                offers[place].append(candidate)

            is_last_round = round_number == _ROUNDS or self.commands > _MOST_COMMANDS
            for place in list(offers):
                if winner := _winner(offers[place], shown, is_last_round):
                    chosen[place] = winner.individual
                    shown.append(winner.comparable)
                    del offers[place]

        self._remember(source, picks)
        return self._generation_of([chosen[place] for place in places])

    def _forms_of(self, pinned: Pinned) -> list[ComparableForm]:
        return [ComparableForm(self._grow(individual.genome)[0]) for individual in pinned.values()]

    def _random_candidates(self, count: int) -> list[_Candidate]:
        """Return new designs. A given one fits best, then those that are not plain, by fitness."""
        offspring = self._config.encoding.first(self._streams(count))
        scored = self._evaluate(offspring)
        fitness = scored.fitness
        scale = 1 + abs(fitness[scored.is_scored()]).max(initial=0)
        candidates = []
        for row, form in enumerate(self._grow(offspring.genomes)):
            individual = self._individual(offspring, row)
            comparable = ComparableForm(form)
            is_plain = comparable.size < _PLEASING_CELLS or comparable.is_plain
            faintness = self._config.problem.faintness(form)
            misfit = is_plain + faintness - fitness[row] / scale
            if individual.operator == "given":
                misfit = -np.inf
                faintness = 0
            candidates.append(_Candidate(individual, comparable, misfit, faintness))
        return candidates

    def _offspring(
        self, source: Generation, parents: Int32Array, requests: UInt8Array, vary_further: bool
    ) -> Offspring:
        """Return a child for each request. With `vary_further`, every other is mutated as well."""
        offspring = self._vary(source.genomes, parents, requests)
        if not vary_further:
            return offspring
        self._grow(offspring.genomes)  # This marks the rules that a mutation picks among.
        every_other = np.resize(np.array([MUTATE, COPY], np.uint8), len(requests))
        mutated = self._vary(offspring.genomes, own_slots(len(requests)), every_other)
        operators = np.where(offspring.operators == COPIED, mutated.operators, offspring.operators)
        return Offspring(mutated.genomes, offspring.parents, operators)

    def _by_distance(
        self, offspring: Offspring, picked: Mapping[int, ComparableForm], wanted_distance: float
    ) -> list[_Candidate]:
        """Return children as candidates, judged by how far each is from its nearer parent."""
        candidates = []
        for row, form in enumerate(self._grow(offspring.genomes)):
            child = self._individual(offspring, row)
            comparable = ComparableForm(form)
            own_parents = [picked[parent] for parent in child.parents if parent != NO_PARENT]
            distance = min(comparable.distance(parent) for parent in own_parents)
            faintness = self._config.problem.faintness(form)
            misfit = abs(distance - wanted_distance) + faintness
            candidates.append(_Candidate(child, comparable, misfit, faintness))
        return candidates
