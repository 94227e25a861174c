"""Breeding by eye where each design is costly, so that only a few can be made in vain."""

from typing import NamedTuple

import numpy as np

from evolution.analysis.overlap import Silhouette, overlap
from evolution.encodings.base import COPIED, COPY, MUTATE, NO_PARENT, Offspring
from evolution.encodings.genomes import Genomes
from evolution.search.base import own_slots
from evolution.search.generation import Generation
from evolution.search.interactive.base import Breeder, Individual, Picks, Pinned

_CHILDREN_A_PLACE = 3
_MOST_EXTRA_MUTATIONS = 3  # At the biggest change.
_SMALLEST_CHANGE, _BIGGEST_CHANGE = 0.15, 0.8  # As 1 less the overlap.
_ALIKE = 0.9  # Designs that overlap by more are shown together only if there are no others.


class _Candidate(NamedTuple):
    individual: Individual
    silhouette: Silhouette
    is_feasible: bool
    misfit: float  # Lower is better.


class SparingBreeder(Breeder):
    """All candidates are made at once, on several threads. Those within the limits come first."""

    def first(self, pinned: Pinned | None = None) -> Generation:
        count = self._config.choices * _CHILDREN_A_PLACE
        candidates = self._candidates(self._config.encoding.first(self._streams(count)))
        for place, candidate in enumerate(candidates):
            if candidate.individual.operator == "given":
                candidates[place] = candidate._replace(is_feasible=True, misfit=-np.inf)
        return self._fill_places(candidates, pinned or {}, [])

    def children(
        self, source: Generation, picks: Picks, change: float, pinned: Pinned | None = None
    ) -> Generation:
        """Return good children that overlap their nearer parent as little as `change` asks."""
        count = self._config.choices * _CHILDREN_A_PLACE
        offspring = self._vary(source.genomes, *self._draw_parents(picks, count))
        extra_mutations = np.linspace(0, 1 + change * _MOST_EXTRA_MUTATIONS, count).astype(int)
        for done in range(extra_mutations.max()):
            requests = np.where(extra_mutations > done, MUTATE, COPY).astype(np.uint8)
            mutated = self._vary(offspring.genomes, own_slots(count), requests)
            is_copy = offspring.operators == COPIED
            operators = np.where(is_copy, mutated.operators, offspring.operators)
            offspring = Offspring(mutated.genomes, offspring.parents, operators)

        self._remember(source, picks)
        picked = dict(zip(picks, self._silhouettes(source.genomes[list(picks)]), strict=True))
        wanted = _SMALLEST_CHANGE + change * (_BIGGEST_CHANGE - _SMALLEST_CHANGE)
        candidates = []
        for candidate in self._candidates(offspring):
            parents = [picked[each] for each in candidate.individual.parents if each != NO_PARENT]
            changed = 1 - max(overlap(candidate.silhouette, parent) for parent in parents)
            candidates.append(candidate._replace(misfit=candidate.misfit + abs(changed - wanted)))
        return self._fill_places(candidates, pinned or {}, list(picked.values()))

    def _silhouettes(self, genomes: Genomes) -> list[Silhouette]:
        return [self._config.problem.silhouette(form) for form in self._grow(genomes)]

    def _candidates(self, offspring: Offspring) -> list[_Candidate]:
        """Evaluate offspring. A misfit is the share by which fitness falls short of the best."""
        scored = self._evaluate(offspring)
        best = scored.fitness.max()
        shortfalls = (best - scored.fitness) / max(abs(best), 1e-300)
        feasible = scored.feasible()
        return [
            _Candidate(self._individual(offspring, row), silhouette, feasible[row], shortfalls[row])
            for row, silhouette in enumerate(self._silhouettes(offspring.genomes))
        ]

    def _fill_places(
        self, candidates: list[_Candidate], pinned: Pinned, parents: list[Silhouette]
    ) -> Generation:
        """Give each open place the best candidate that is unlike the parents and all shown."""
        shown = [*parents, *(self._silhouettes(each.genome)[0] for each in pinned.values())]
        waiting = sorted(candidates, key=lambda each: (not each.is_feasible, each.misfit))
        chosen = dict(pinned)
        for place in range(self._config.choices):
            if place in chosen:
                continue
            overlaps = [
                max((overlap(each.silhouette, other) for other in shown), default=0)
                for each in waiting
            ]
            winner = waiting.pop(int(np.maximum(overlaps, _ALIKE).argmin()))
            chosen[place] = winner.individual
            shown.append(winner.silhouette)
        return self._generation_of([chosen[place] for place in range(self._config.choices)])
