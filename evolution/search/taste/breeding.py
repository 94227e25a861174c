"""Breeding toward a learned taste.

Every generation is fit to choose from. Each of its places stands for one guess at the taste, and
goes to the parent or child that the guess likes best, among those unlike the places before. So the
tiles differ most where the model knows least (Thompson 1933), and the next picks settle that.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from evolution.analysis.overlap import Silhouette, overlap
from evolution.arrays import FloatArray
from evolution.encodings.base import MUTATE, Offspring
from evolution.encodings.genomes import joined
from evolution.geometry.figure import DrawnForm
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
from evolution.search.taste.model import Taste

# The children that are tried in a generation.
_CHILDREN = 54
_CHILDREN_OF_FIGURES = 16
_COSTLY_CHILDREN = 9
_CROSSED_SHARE = 0.3

_DOUBT = 0.6
_CAUTION = 1.0  # The utility that is lost at a distance of 1 from the latest picks.
_APART = 0.45  # Tiles are this far apart, in `Taste.distances`, if they can be.
_MOST_OVERLAP = 0.8
_CROWDING = 20.0  # The utility that is lost by being just like another tile.

_LEAST_PIECES = 10
_PLEASING_PIECES = 40
_ROOMY_SHARE = 0.6  # Of the limit on cells or segments.
_FLAW = 6.0  # The utility that is lost by being a speck, at the limit, or worthless.
_FITNESS_SLACK = 0.2  # The share of the picks' fitness that taste may give up for nothing.
_UNUSABLE = 1e4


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


def _pieces(form: Form) -> int:
    """Return what counts toward a problem's `max_cells`."""
    if isinstance(form, DrawnForm) and not len(form.cells):
        return max(len(form.figure.segments), len(form.figure.corners))
    return len(form.cells)


def _flaws_of_form(form: Form, problem: Problem) -> float:
    """Return the utility that a form loses by being hard to see, or by nearing the size limit."""
    if form.is_empty:
        return 4 * _UNUSABLE
    if problem.formula is not None:  # Its fitness sees to that.
        return 0
    pieces = _pieces(form)
    limit = problem.limits.max_cells
    smallness = max(1 - pieces / min(_PLEASING_PIECES, limit / 4), 0)
    fullness = max(pieces / limit - _ROOMY_SHARE, 0) / (1 - _ROOMY_SHARE)
    flaws = _FLAW * (2 * smallness + fullness + problem.faintness(form))
    return flaws + _UNUSABLE * (pieces < _LEAST_PIECES)


def _flaws_of_scores(scored: Generation, standard: float) -> FloatArray:
    """Return the utility that designs lose by breaking limits, or being less fit than `standard`.

    Among those that break limits, only fitness counts, which leads back within them.
    """
    fitness = np.nan_to_num(scored.fitness, neginf=-1e100).clip(-1e100, 1e100)
    shortfall = (standard - fitness) / (abs(standard) or 1)
    flaws = 2 * _FLAW * (shortfall - _FITNESS_SLACK).clip(0, 2)
    is_worthless = (fitness <= 0) & (standard > 0)
    penalty = _UNUSABLE * (2 - np.arctan(np.arcsinh(fitness)) / 2)
    return np.where(scored.feasible() & scored.is_scored() & ~is_worthless, flaws, penalty)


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
        encoding = config.encoding.with_change(change / 2)
        super().__init__(replace(config, encoding=encoding), seed, number, cache)
        self._taste = taste
        self._caution = _CAUTION * 4 ** (0.5 - change)
        random = np.random.default_rng(streams_for(seed, -1 - taste.latest.number, 1)[0])
        self._guesses = taste.guesses(config.choices, _DOUBT, random)
        fitness = taste.latest.shown.fitness[taste.latest.votes > 0]
        self._standard = float(np.median(fitness[np.isfinite(fitness)].tolist() or [0]))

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
            chosen = self._fill_places([*survivors, *self._children(source, picks)], pinned)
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
        children = [*self._children(source, picks), *self._children(source, picks)]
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
        count = _CHILDREN_OF_FIGURES if problem.lattice == "continuous" else _CHILDREN
        return max(_COSTLY_CHILDREN if problem.is_costly else count, self._config.choices)

    def _offspring(self, source: Generation, picks: Picks) -> Offspring:
        """Return mutations and crosses of the picks by their votes, or with none of all designs."""
        count = self._children_a_generation()
        votes = picks or dict.fromkeys(range(len(source)), 1)
        parents, requests = self._draw_parents(votes, count)
        requests[int(_CROSSED_SHARE * count) :] = MUTATE
        return self._vary(source.genomes, parents, requests)

    def _children(self, source: Generation, picks: Picks) -> list[_Candidate]:
        offspring = self._offspring(source, picks)
        scored = self._evaluate(offspring) if needs_scores(self._config.problem) else None
        forms = self._grow(offspring.genomes)
        individuals = [self._individual(offspring, row) for row in range(len(forms))]
        return self._judged(individuals, forms, scored)

    def _judged(
        self, individuals: Sequence[Individual], forms: Sequence[Form], scored: Generation | None
    ) -> list[_Candidate]:
        """Return designs with their merit for each place: utility, less strangeness and flaws."""
        problem = self._config.problem
        points = self._taste.placed(described(forms, scored, problem))
        losses = self._caution * self._taste.strangeness(points) ** 2
        losses += [_flaws_of_form(form, problem) for form in forms]
        if scored is not None and problem.formula is not None:
            losses += _flaws_of_scores(scored, self._standard)
        merits = self._taste.utilities(points, self._guesses) - losses[:, None]
        rows = zip(individuals, forms, points, merits, strict=True)
        return [_Candidate(*row, problem) for row in rows]

    def _fill_places(
        self, candidates: list[_Candidate], pinned: dict[int, _Candidate]
    ) -> list[_Candidate]:
        """Give each open place the candidate with most merit, less its likeness to those placed."""
        points = np.array([each.point for each in candidates])
        merits = np.array([each.merits for each in candidates])
        chosen = dict(pinned)
        places = [place for place in range(self._config.choices) if place not in pinned]
        for guess, place in enumerate(places):
            placed = list(chosen.values())
            values = merits[:, guess].copy()
            if placed:
                nearest = self._taste.distances(points, np.array([each.point for each in placed]))
                values -= _CROWDING * (1 - nearest.min(axis=1) / _APART).clip(0)
            row = _best_unlike(candidates, values, placed)
            chosen[place] = candidates[row]
            merits[row] = -np.inf
        return [chosen[place] for place in sorted(chosen)]


def _best_unlike(
    candidates: Sequence[_Candidate], values: FloatArray, placed: Sequence[_Candidate]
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
        value = values[row] - _CROWDING * max(most - _MOST_OVERLAP, 0) / (1 - _MOST_OVERLAP)
        value -= _UNUSABLE / 4 * (most == 1)
        if value > best_value:
            best_row = row
            best_value = value
    return best_row
