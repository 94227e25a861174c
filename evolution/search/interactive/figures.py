"""Breeding figures by eye. Their encoding makes changes as large as is asked for.

So each place is offered one child at a time, and another only if that one will not do.
"""

from collections.abc import Callable, Sequence
from math import ceil, log
from typing import NamedTuple

import numpy as np

from evolution.analysis.likeness import ComparableForm
from evolution.analysis.sketches import sketch
from evolution.encodings.base import NO_PARENT, Offspring
from evolution.encodings.genomes import Genomes
from evolution.geometry.figure import DrawnForms
from evolution.rules.limits import FITS
from evolution.search.generation import Generation
from evolution.search.interactive.base import Breeder, Individual, Picks, Pinned

_SHARES = (1, 0.3, 0.2)  # Of the places: how many, at most, are offered a child in each round.
_FIRST_CHANGE = 0.4  # From the rules that a run starts with.
_SMALLEST_CHANGE, _BIGGEST_CHANGE = 0.15, 0.7  # In `ComparableForm.distance`.
_CLOSE_ENOUGH = 0.25
_ALIKE = 0.03
_USUAL_GROWTH = log(2.5)  # A child may have so many times its parent's pieces, or so few.
_MOST_COMMANDS = 5_000_000  # No further round is begun after so much work.


class _Look(NamedTuple):
    comparable: ComparableForm
    pieces: int  # Segments and polygons.
    is_cut_short: bool


class _Candidate(NamedTuple):
    individual: Individual
    look: _Look
    misfit: float  # Lower is better.


def _misfit(child: _Look, parents: Sequence[_Look], wanted_distance: float) -> float:
    """Return how far a child is from what was asked for. Withering and exploding count too."""
    if not child.pieces:
        return np.inf
    distance = min(child.comparable.distance(parent.comparable) for parent in parents)
    growth = min(abs(log(child.pieces / max(parent.pieces, 1))) for parent in parents)
    return abs(distance - wanted_distance) + max(growth - _USUAL_GROWTH, 0) + child.is_cut_short / 2


class FigureBreeder(Breeder):
    def first(self, pinned: Pinned | None = None) -> Generation:
        """Return random plants, or the start rules and mutations of them."""
        encoding = self._config.encoding.with_change(_FIRST_CHANGE)

        def offer(places: list[int]) -> list[_Candidate]:
            """Return a candidate for each place. Only the first round offers the start rules."""
            spare = 1 if self._streams_used else 0
            offspring = encoding.first(self._streams(spare + len(places)))
            looks = self._looks(offspring.genomes)
            is_given = self._individual(offspring, 0).operator == "given"
            candidates = []
            for row in range(spare, len(looks)):
                misfit = float(looks[row].is_cut_short)
                if is_given:
                    misfit = _misfit(looks[row], looks[:1], _distance(_FIRST_CHANGE)) if row else -2
                candidates.append(_Candidate(self._individual(offspring, row), looks[row], misfit))
            return candidates

        return self._fill_places(offer, pinned or {}, [])

    def children(
        self, source: Generation, picks: Picks, change: float, pinned: Pinned | None = None
    ) -> Generation:
        """Return children of the picks that have changed about as much as `change` asks."""
        encoding = self._config.encoding.with_change(change)
        picked = dict(zip(picks, self._looks(source.genomes[list(picks)]), strict=True))
        parents, requests = self._draw_parents(picks, self._config.choices)

        def offer(places: list[int]) -> list[_Candidate]:
            streams = self._streams(len(places))
            offspring: Offspring = encoding.vary(
                source.genomes, parents[places], requests[places], streams
            )
            candidates = []
            for row, look in enumerate(self._looks(offspring.genomes)):
                child = self._individual(offspring, row)
                own_parents = [picked[each] for each in child.parents if each != NO_PARENT]
                misfit = _misfit(look, own_parents, _distance(change))
                candidates.append(_Candidate(child, look, misfit))
            return candidates

        return self._fill_places(offer, pinned or {}, list(picked.values()))

    def _looks(self, genomes: Genomes) -> list[_Look]:
        looks = []
        for grown in self._config.problem.grow(self._grower, genomes):
            assert isinstance(grown.forms, DrawnForms)
            self.commands += int(grown.outcomes["executed"].sum())
            for figure, outcome in zip(grown.forms.figures, grown.outcomes, strict=True):
                pieces = len(figure.segments) + len(figure.polygon_parents)
                looks.append(
                    _Look(ComparableForm(sketch(figure)), pieces, outcome["broken"] != FITS)
                )
        return looks

    def _fill_places(
        self, offer: Callable[[list[int]], list[_Candidate]], pinned: Pinned, parents: list[_Look]
    ) -> Generation:
        """Give each open place the first candidate that fits well, or else the best that it had."""
        shown = [*parents, *(self._looks(each.genome)[0] for each in pinned.values())]
        best: dict[int, _Candidate] = {}
        waiting = [place for place in range(self._config.choices) if place not in pinned]
        for share in _SHARES:
            waiting = waiting[: ceil(share * self._config.choices)]
            if not waiting or (best and self.commands > _MOST_COMMANDS):
                break
            for place, candidate in zip(waiting, offer(waiting), strict=True):
                own = candidate.look.comparable
                is_repeat = any(own.is_like(other.comparable, _ALIKE) for other in shown)
                candidate = candidate._replace(misfit=candidate.misfit + is_repeat)
                if place not in best or candidate.misfit < best[place].misfit:
                    best[place] = candidate
                    shown.append(candidate.look)
            waiting = [place for place in best if best[place].misfit > _CLOSE_ENOUGH]
            waiting.sort(key=lambda place: -best[place].misfit)
        chosen = {place: candidate.individual for place, candidate in best.items()} | dict(pinned)
        return self._generation_of([chosen[place] for place in range(self._config.choices)])


def _distance(change: float) -> float:
    return _SMALLEST_CHANGE + change * (_BIGGEST_CHANGE - _SMALLEST_CHANGE)
