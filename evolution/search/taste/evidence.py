"""What a round of picks says about taste: the designs that were shown, and who picked which."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evolution.analysis.features import FEATURES, MAP_SIZE, Feature, appearance_of
from evolution.arrays import BoolArray, FloatArray
from evolution.geometry.form import Form
from evolution.problems.base import Problem
from evolution.problems.measures import FEASIBLE, Measure
from evolution.search.generation import Generation
from evolution.search.taste.words import feature_of
from evolution.search.tiles import forms_in

MOST_ROUNDS = 24  # Only so many of the latest are learned from.

_MOST_MEASURES = 12

Ballots = Mapping[str, Sequence[int]]  # For each voter, the indices of the designs they picked.


class Shown(NamedTuple):
    """The designs that people chose among. Those of which nothing is to be seen are left out."""

    indices: list[int]  # In their generation.
    descriptions: FloatArray  # (designs, columns), as `described` gives them.
    fitness: FloatArray  # (designs,)


@dataclass(frozen=True, eq=False)
class Round:
    """A closed round. `picked` has shape (voters, designs shown)."""

    number: int
    shown: Shown
    voters: tuple[str, ...]
    picked: BoolArray

    @property
    def votes(self) -> FloatArray:
        """The votes for each design that was shown."""
        return np.asarray(self.picked.sum(axis=0), float)


def _telling_measures(problem: Problem) -> list[Measure]:
    """Return the measures that describe a design further. With no fitness, they are only sizes."""
    if problem.formula is None and problem.is_built_in():
        return []
    return [measure for measure in problem.measures if measure != FEASIBLE][:_MOST_MEASURES]


def features_of(problem: Problem) -> list[Feature]:
    """Return the named columns of a description: the form's features, then the measures."""
    return [*FEATURES, *map(feature_of, _telling_measures(problem))]


def described(forms: Sequence[Form], scored: Generation | None, problem: Problem) -> FloatArray:
    """Return a row for each form: its `features_of`, then its outline map. NaN is for none.

    `scored` holds the same designs. It is needed only if `needs_scores`.
    """
    rows = np.full((len(forms), len(features_of(problem)) + MAP_SIZE), np.nan)
    for row, form in zip(rows, forms, strict=True):
        if not form.is_empty:
            row[: len(FEATURES)], row[-MAP_SIZE:] = appearance_of(form)
    for column, measure in enumerate(_telling_measures(problem), len(FEATURES)):
        assert scored is not None
        rows[:, column] = np.arcsinh(scored.column(measure.name))
    return rows


def needs_scores(problem: Problem) -> bool:
    """Whether a design must be measured to be judged, or its form is enough."""
    return bool(_telling_measures(problem))


def shown_in(generation: Generation, indices: list[int], problem: Problem) -> Shown:
    """Describe the designs at `indices`, which people were shown."""
    forms = forms_in(generation, indices, problem)
    scored = generation.copied(generation.number, indices, as_parents=False)
    seen = [row for row, form in enumerate(forms) if not form.is_empty]
    descriptions = described(forms, scored, problem)[seen]
    return Shown([indices[row] for row in seen], descriptions, scored.fitness[seen])


def closed_round(number: int, shown: Shown, ballots: Ballots) -> Round:
    """Return the round in generation `number`, without those who picked nothing."""
    rows = {voter: np.isin(shown.indices, picks) for voter, picks in ballots.items()}
    voters = tuple(voter for voter, row in rows.items() if row.any())
    picked = np.array([rows[voter] for voter in voters], bool)
    return Round(number, shown, voters, picked.reshape(len(voters), len(shown.indices)))
