"""Breeding figures by eye. Their encoding makes changes as large as is asked for.

So each place is offered one child at a time, and another only if that one will not do.
"""

from collections.abc import Callable, Sequence
from math import log
from typing import NamedTuple

import numpy as np

from evolution.analysis.likeness import ComparableForm
from evolution.analysis.sketches import sketch
from evolution.encodings.base import MUTATE, NO_PARENT
from evolution.encodings.continuous import ContinuousGenomes, whole_growth_of
from evolution.encodings.genomes import Genomes
from evolution.geometry.form import CELL_COLUMNS, Form
from evolution.search.generation import Generation
from evolution.search.interactive.base import Breeder, Individual, Picks, Pinned

_ROUNDS = 6
_FIRST_CHANGE = 0.4  # From the rules that a run starts with.
_SMALLEST_CHANGE, _BIGGEST_CHANGE = 0.15, 0.7  # In `ComparableForm.distance`.
_CLOSE_ENOUGH = 0.25
_ALIKE = 0.03
_USUAL_GROWTH = log(2.5)  # A child may have so many times its parent's pieces, or so few.
_ROOMY_SHARE = 0.4  # A figure that takes more of the cap leaves its own children little room.
_MOST_COMMANDS = 5_000_000  # After so much work, a poor child is kept.


class _Look(NamedTuple):
    comparable: ComparableForm
    pieces: int  # Segments and polygons.
    share_of_cap: float


_NOTHING = _Look(ComparableForm(Form("cubic", np.empty((0, CELL_COLUMNS), np.int32))), 0, 0)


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
    crowding = 2 * max(child.share_of_cap - _ROOMY_SHARE, 0)
    return abs(distance - wanted_distance) + max(growth - _USUAL_GROWTH, 0) + crowding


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
                misfit = 0 if looks[row].pieces else np.inf
                if is_given:
                    misfit = _misfit(looks[row], looks[:1], _distance(_FIRST_CHANGE)) if row else -2
                candidates.append(_Candidate(self._individual(offspring, row), looks[row], misfit))
            return candidates

        return self._fill_places(offer, pinned or {}, [])

    def children(
        self, source: Generation, picks: Picks, change: float, pinned: Pinned | None = None
    ) -> Generation:
        """Return children of the picks that have changed about as much as `change` asks."""
        picked = dict(zip(picks, self._looks(source.genomes[list(picks)]), strict=True))
        parents, requests = self._draw_parents(picks, self._config.choices)
        changes = [change] * self._config.choices

        def candidate_for(place: int) -> _Candidate:
            encoding = self._config.encoding.with_change(changes[place])
            streams = self._streams(1)
            offspring = encoding.vary(source.genomes, parents[[place]], requests[[place]], streams)
            child = self._individual(offspring, 0)
            [look] = self._looks(offspring.genomes)
            if not look.pieces:  # It was too large, so the next is a milder change of the smaller.
                parents[place] = min(parents[place], key=lambda each: picked[each].share_of_cap)
                requests[place] = MUTATE
                changes[place] /= 2
            own_parents = [picked[each] for each in child.parents if each != NO_PARENT]
            return _Candidate(child, look, _misfit(look, own_parents, _distance(change)))

        def offer(places: list[int]) -> list[_Candidate]:
            return [candidate_for(place) for place in places]

        return self._fill_places(offer, pinned or {}, list(picked.values()))

    def _looks(self, genomes: Genomes) -> list[_Look]:
        """Return how genomes look. One that would be cut short looks like nothing."""
        assert isinstance(genomes, ContinuousGenomes)
        looks = []
        limits = self._config.problem.limits
        for written in genomes.texts:
            growth = whole_growth_of(written.text, limits)
            if growth is None:
                self.commands += limits.max_commands
                looks.append(_NOTHING)
                continue
            self.commands += growth.commands
            pieces = len(growth.figure.segments) + len(growth.figure.polygon_parents)
            share = max(len(growth.figure.segments), len(growth.figure.corners)) / limits.max_cells
            looks.append(_Look(ComparableForm(sketch(growth.figure)), pieces, share))
        return looks

    def _fill_places(
        self, offer: Callable[[list[int]], list[_Candidate]], pinned: Pinned, parents: list[_Look]
    ) -> Generation:
        """Give each open place the best candidate that it is offered.

        The worst quarter may get a second offer. A place gets more only while all are too large or
        draw nothing.
        """
        shown = [*parents, *(self._looks(each.genome)[0] for each in pinned.values())]
        best: dict[int, _Candidate] = {}
        waiting = [place for place in range(self._config.choices) if place not in pinned]
        for round_number in range(_ROUNDS):
            if not waiting:
                break
            for place, candidate in zip(waiting, offer(waiting), strict=True):
                own = candidate.look.comparable
                is_repeat = own.size and any(own.is_like(each.comparable, _ALIKE) for each in shown)
                candidate = candidate._replace(misfit=candidate.misfit + is_repeat)
                if place not in best or candidate.misfit < best[place].misfit:
                    best[place] = candidate
                    shown.append(candidate.look)
            waiting = [place for place in best if best[place].misfit == np.inf]
            if round_number == 0 and self.commands < _MOST_COMMANDS:
                poor = [place for place in best if _CLOSE_ENOUGH < best[place].misfit < np.inf]
                poor.sort(key=lambda place: -best[place].misfit)
                waiting += poor[: max(len(best) // 4 - len(waiting), 0)]
        chosen = {place: candidate.individual for place, candidate in best.items()} | dict(pinned)
        return self._generation_of([chosen[place] for place in range(self._config.choices)])


def _distance(change: float) -> float:
    return _SMALLEST_CHANGE + change * (_BIGGEST_CHANGE - _SMALLEST_CHANGE)
