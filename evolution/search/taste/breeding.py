"""Breeding toward a learned taste.

Every generation is fit to choose from. Each of its places stands for one guess at the taste, and
goes to the parent or child that the guess likes best, among those unlike the places before. So the
tiles differ most where the model knows least (Thompson 1933), and the next picks settle that.
The first two places stay close to a pick each, so that a merit which the model cannot see is not
lost, and the others are measured against them. Each later place may stray further than the last.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, Self, runtime_checkable

import numpy as np

from evolution.analysis.overlap import Silhouette, overlap
from evolution.arrays import FloatArray
from evolution.encodings.base import MUTATE, Encoding, Offspring
from evolution.encodings.continuous import ContinuousGenomes, whole_growth_of
from evolution.encodings.genomes import joined
from evolution.geometry.form import Form
from evolution.problems.base import Problem
from evolution.randomness import streams_for
from evolution.search.config import RunConfig
from evolution.search.generation import Generation
from evolution.search.interactive.base import (
    GenerationMaker,
    Individual,
    Picks,
    Pinned,
    carried_over,
)
from evolution.search.measure_cache import MeasureCache
from evolution.search.taste.evidence import described, needs_scores
from evolution.search.taste.flaws import UNUSABLE, flaws_of_forms, flaws_of_scores
from evolution.search.taste.model import Taste

# The children that are tried in a generation.
_CHILDREN = 45
_CHILDREN_OF_FIGURES = 16
_COSTLY_CHILDREN = 9
_CROSSED_SHARE = 0.3
_CROSSED_SHARE_OF_FIGURES = 0.125
_SMOOTH_SHARE = 0.85  # Of a plant's mutations.

# The utility that is lost at a distance of 1 from the latest picks, in `Taste.distances`.
_LEAST_CAUTION = 0.4
_MOST_CAUTION = 4.0
_CAUTION_OF_ANCHORS = 40.0
_MOST_ANCHORS = 2
# How far apart tiles are, if they can be: at first, each round's share of that before, at least.
_APART = 0.7
_NARROWING = 0.8
_LEAST_APART = 0.35
_BETS_APART = 0.9  # For the last quarter of the places, in every round.
_MOST_OVERLAP = 0.7
_MOST_OVERLAP_OF_FIGURES = 0.85  # Leafy crowns overlap much, however they are built.
_CROWDING = 20.0  # The utility that is lost by being just like another tile.


@dataclass(frozen=True)
class _Candidate:
    individual: Individual
    form: Form
    point: FloatArray  # As `Taste.placed` gives it.
    merits: FloatArray  # (places,)
    problem: Problem

    @cached_property
    def silhouette(self) -> Silhouette:
        return self.problem.silhouette(self.form) if not self.form.is_empty else Silhouette((0,))

    def as_parent(self, individual: Individual) -> "_Candidate":
        """Return it with another origin, keeping what has been worked out."""
        copy = replace(self, individual=individual)
        vars(copy)["silhouette"] = self.silhouette
        return copy


@runtime_checkable
class _CanVarySmoothly(Protocol):
    """An encoding, such as that of plants, which can change a genome's numbers alone."""

    def with_smooth_share(self, share: float) -> Self: ...


def _with_change(encoding: Encoding, change: float) -> Encoding:
    """Return the encoding with changes of a size that can add up over several generations."""
    changed = encoding.with_change(change)
    if isinstance(changed, _CanVarySmoothly):
        return changed.with_smooth_share(_SMOOTH_SHARE)
    return encoding.with_change(change / 2)


class TasteBreeder(GenerationMaker):
    """Makes generation `number` toward a taste. `change` says how far from the picks it may go."""

    def __init__(
        self,
        config: RunConfig,
        seed: int,
        number: int,
        taste: Taste,
        change: float,
        cache: MeasureCache | None = None,
    ) -> None:
        encoding = _with_change(config.encoding, change)
        super().__init__(replace(config, encoding=encoding), seed, number, cache)
        self._taste = taste
        self._is_figure = config.problem.lattice == "continuous"
        self._most_overlap = _MOST_OVERLAP_OF_FIGURES if self._is_figure else _MOST_OVERLAP
        cautions = np.geomspace(_MOST_CAUTION, _LEAST_CAUTION, config.choices)
        self._cautions = cautions * 4 ** (0.5 - change)
        self._anchors = min(int((taste.latest.votes > 0).sum()), _MOST_ANCHORS, config.choices // 2)
        self._cautions[: self._anchors] = _CAUTION_OF_ANCHORS
        self._apart = max(_APART * _NARROWING ** (taste.rounds - 1), _LEAST_APART)
        random = np.random.default_rng(streams_for(seed, -1 - taste.latest.number, 1)[0])
        self._guesses = taste.guesses(config.choices, random)

    def generations(
        self, source: Generation, picks: Picks, pins: dict[int, int]
    ) -> Iterator[Generation]:
        """Yield generations without end, from the picks in `source`, or with none from all of it.

        `pins` gives, for a place, the design of `source` that stays there. Going on from a stored
        generation gives the same as going on without a break.
        """
        parents = sorted(picks) or list(range(len(source)))
        survivors = self._known([carried_over(source, index) for index in parents], source, parents)
        pinned = self._pinned({place: carried_over(source, pin) for place, pin in pins.items()})
        while True:
            children = self._children(source, picks, max(self._config.choices - len(survivors), 1))
            chosen = self._fill_places([*survivors, *children], pinned)
            source = self._generation_of([each.individual for each in chosen])
            yield source
            picks = {}
            survivors = [
                each.as_parent(carried_over(source, place)) for place, each in enumerate(chosen)
            ]
            pinned = {place: survivors[place] for place in pinned}
            self._begin(self._number + 1)

    def other_children(self, source: Generation, picks: Picks, pinned: Pinned) -> Generation:
        """Return a generation of new designs only, around the pinned ones."""
        least = self._config.choices
        children = [*self._children(source, picks, least), *self._children(source, picks, 1)]
        chosen = self._fill_places(children, self._pinned(pinned))
        return self._generation_of([each.individual for each in chosen])

    def _pinned(self, pinned: Pinned) -> dict[int, _Candidate]:
        individuals = list(pinned.values())
        if not individuals:
            return {}
        forms = self._grow(joined([each.genome for each in individuals]))
        scored = self._generation_of(individuals)
        return dict(zip(pinned, self._judged(individuals, forms, scored), strict=True))

    def _known(
        self, individuals: list[Individual], source: Generation, indices: list[int]
    ) -> list[_Candidate]:
        scored = source.copied(source.number, indices, as_parents=False)
        return self._judged(individuals, self._grow(scored.genomes), scored)

    def _children_a_generation(self) -> int:
        problem = self._config.problem
        count = _CHILDREN_OF_FIGURES if self._is_figure else _CHILDREN
        return max(_COSTLY_CHILDREN if problem.is_costly else count, self._config.choices)

    def _offspring(self, source: Generation, picks: Picks) -> Offspring:
        """Return mutations and crosses of the picks by their votes, or with none of all designs."""
        count = self._children_a_generation()
        votes = picks or dict.fromkeys(range(len(source)), 1)
        parents, requests = self._draw_parents(votes, count)
        crossed_share = _CROSSED_SHARE_OF_FIGURES if self._is_figure else _CROSSED_SHARE
        requests[int(crossed_share * count) :] = MUTATE
        return self._vary(source.genomes, parents, requests)

    def _grown_whole(self, offspring: Offspring, least: int) -> Offspring:
        """Return offspring without the figures that would be cut short, which take most time.

        If fewer than `least` would be left, return them all.
        """
        genomes = offspring.genomes
        if not isinstance(genomes, ContinuousGenomes):
            return offspring
        limits = self._config.problem.limits
        rows = [row for row, each in enumerate(genomes.texts) if whole_growth_of(each.text, limits)]
        if len(rows) < least:
            return offspring
        return Offspring(genomes[rows], offspring.parents[rows], offspring.operators[rows])

    def _children(self, source: Generation, picks: Picks, least: int) -> list[_Candidate]:
        offspring = self._grown_whole(self._offspring(source, picks), least)
        scored = self._evaluate(offspring) if needs_scores(self._config.problem) else None
        forms = self._grow(offspring.genomes)
        individuals = [self._individual(offspring, row) for row in range(len(forms))]
        return self._judged(individuals, forms, scored)

    def _judged(
        self, individuals: Sequence[Individual], forms: Sequence[Form], scored: Generation | None
    ) -> list[_Candidate]:
        """Return designs with their merit for each place: utility, less strangeness and flaws."""
        problem = self._config.problem
        descriptions = described(forms, scored, problem)
        points = self._taste.placed(descriptions)
        if scored is not None and problem.formula is not None:
            losses = flaws_of_scores(scored, self._taste.latest)
        else:
            losses = flaws_of_forms(descriptions, self._taste.latest, problem)
        losses += [_CROWDING * problem.faintness(form) for form in forms]
        losses[[form.is_empty for form in forms]] = 4 * UNUSABLE
        merits = self._taste.utilities(points, self._guesses) - losses[:, None]
        from_the_picks = self._taste.from_the_picks(points)
        strangeness = np.tile(from_the_picks.min(axis=1, keepdims=True), len(self._cautions))
        strangeness[:, : self._anchors] = from_the_picks[:, : self._anchors]
        merits -= self._cautions * strangeness**2
        # The last digits depend on the batch, and would break ties otherwise after a restart.
        rows = zip(individuals, forms, points, merits.round(6), strict=True)
        return [_Candidate(*row, problem) for row in rows]

    def _fill_places(
        self, candidates: list[_Candidate], pinned: dict[int, _Candidate]
    ) -> list[_Candidate]:
        """Give each open place the candidate with most merit, less its likeness to those placed."""
        points = np.array([each.point for each in candidates])
        # Equal forms must tie. Their last bits depend on the batches that they were judged in,
        # which differ when breeding goes on from a stored generation.
        merits = np.array([each.merits for each in candidates]).round(6)
        chosen = dict(pinned)
        places = [place for place in range(self._config.choices) if place not in pinned]
        first_bet = len(places) - len(places) // 4
        for guess, place in enumerate(places):
            apart = self._apart if guess < first_bet else _BETS_APART
            placed = list(chosen.values())
            values = merits[:, guess].copy()
            if placed:
                nearest = self._taste.distances(points, np.array([each.point for each in placed]))
                values -= _CROWDING * (1 - nearest.min(axis=1) / apart).clip(0)
            row = _best_unlike(candidates, values, placed, self._most_overlap)
            chosen[place] = candidates[row]
            merits[row] = -np.inf
        return [chosen[place] for place in sorted(chosen)]


def _best_unlike(
    candidates: Sequence[_Candidate],
    values: FloatArray,
    placed: Sequence[_Candidate],
    allowed: float,
) -> int:
    """Return the row with the highest value, less a loss for overlapping any that is placed.

    Silhouettes take time, so only those that could still win are compared.
    """
    best_row = 0
    best_value = -np.inf
    for row in np.argsort(-values, kind="stable").tolist():
        if values[row] <= best_value:
            break
        own = candidates[row].silhouette
        most = max((overlap(own, other.silhouette) for other in placed), default=0)
        value = values[row] - _CROWDING * max(most - allowed, 0) / (1 - allowed)
        value -= UNUSABLE / 4 * (most == 1)
        if value > best_value:
            best_row = row
            best_value = value
    return best_row
