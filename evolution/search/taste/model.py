"""A Bayesian preference model: how much people like a design, given what they have picked.

Each pick is a choice from among itself and the designs that its voter passed over, with chances
in proportion to exp(utility) (Luce 1959), or now and then a slip. A utility is a weighted sum of
a design's features, of its outline map, of its features' nearness to those of the latest picks, and
of its likeness to picked designs. People mostly look for one thing above all, so the posterior is a
mixture of Laplace approximations, weighted by their evidence: one in which the outline leads, one
for each feature that might lead, and one for none.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from evolution.analysis.features import MAP_SIZE
from evolution.arrays import BoolArray, FloatArray
from evolution.search.taste.evidence import Round

# The prior's standard deviations, in utility for one standard deviation of a feature.
_SLOPE = 0.25
_LEADING_SLOPE = 2.5
_PEAK = 0.3
_LEADING_PEAK = 1.5
_MAP_SLOPE = 0.4
_LEADING_MAP_SLOPE = 1.1
_LIKENESS = 2.0
# The prior chances that nothing leads, and that the outline does. The features share the rest.
_NO_LEADER = 0.2
_OUTLINE_LEADS = 0.5
_DARING = 0.45  # A guess strays from the mean by this share of what a true draw would.

_SLIPS = 0.1  # The share of picks that are taken to be made at random.
_MEMORY = 0.95  # A round counts for so much of the next, since tastes move.
_FULL_ROOM = 4  # However many vote, a round counts as no more than so many voters.
_MOST_LANDMARKS = 16
_LEAST_SPREAD = 0.02
_NEWTON_STEPS = 12
_CLOSE_ENOUGH = 0.02
_LONGEST_STEP = 2.0  # In any design's utility.


class _Choices(NamedTuple):
    """Every pick, as a choice among the designs of its round."""

    basis: FloatArray  # (rounds, designs, weights), padded with zeros.
    offered: BoolArray  # (rounds, picks, designs): the pick, and those that were passed over.
    chosen: BoolArray  # (rounds, picks, designs): the pick alone.
    counts: FloatArray  # (rounds, picks): what each counts for; 0 for padding.


class _Posterior(NamedTuple):
    mean: FloatArray  # (weights,)
    precision_root: FloatArray  # (weights, weights): the lower Cholesky factor.
    log_evidence: float


def _picks_in(closed: Round) -> tuple[BoolArray, BoolArray, FloatArray]:
    """Return what was offered, what was chosen and what it counts for, for each distinct pick."""
    ballots, voters = np.unique(closed.picked, axis=0, return_counts=True)
    ballot, design = np.nonzero(ballots)
    chosen = np.eye(ballots.shape[1], dtype=bool)[design]
    # Someone who picks many designs does not get a louder voice.
    shares = np.minimum(2 / ballots.sum(axis=1), 1) * min(_FULL_ROOM / voters.sum(), 1)
    return chosen | ~ballots[ballot], chosen, (voters * shares)[ballot]


def _choices(rounds: Sequence[Round], bases: Sequence[FloatArray]) -> _Choices:
    picks = [_picks_in(each) for each in rounds]
    shape = (len(rounds), max(len(each[2]) for each in picks), max(map(len, bases)))
    choices = _Choices(
        basis=np.zeros((shape[0], shape[2], bases[0].shape[1])),
        offered=np.ones(shape, bool),
        chosen=np.zeros(shape, bool),
        counts=np.zeros(shape[:2]),
    )
    for row, (offered, chosen, counts) in enumerate(picks):
        choices.basis[row, : len(bases[row])] = bases[row]
        choices.offered[row, : len(counts)] = False
        choices.offered[row, : len(counts), : len(bases[row])] = offered
        choices.chosen[row, : len(counts), : len(bases[row])] = chosen
        choices.counts[row, : len(counts)] = counts * _MEMORY ** (len(rounds) - 1 - row)
    return choices


def _log_likelihood(choices: _Choices, weights: FloatArray) -> tuple[float, FloatArray, FloatArray]:
    """Return the log likelihood of the picks, its gradient, and their information matrix."""
    utilities = np.where(choices.offered, (choices.basis @ weights)[:, None], -np.inf)
    chances = np.exp(utilities - utilities.max(axis=2, keepdims=True))
    chances /= chances.sum(axis=2, keepdims=True)
    meant = (1 - _SLIPS) * (chances * choices.chosen).sum(axis=2)
    likelihoods = meant + _SLIPS / choices.offered.sum(axis=2)
    counts = (choices.counts * meant / likelihoods)[..., None]  # Less the chance of a slip.

    basis = choices.basis.reshape(-1, len(weights))
    gradient = (counts * (choices.chosen - chances)).sum(axis=1).ravel() @ basis
    expected = counts * chances
    curved = expected.sum(axis=1)[..., None] * choices.basis
    curved -= expected.transpose(0, 2, 1) @ chances @ choices.basis
    information = basis.T @ curved.reshape(basis.shape)
    return float((choices.counts * np.log(likelihoods)).sum()), gradient, information


def _laplace(choices: _Choices, deviations: FloatArray, start: FloatArray) -> _Posterior:
    """Return the normal approximation to the posterior, for a prior with these deviations."""
    prior_precision = deviations**-2.0
    weights = start
    for _ in range(_NEWTON_STEPS):
        value, gradient, information = _log_likelihood(choices, weights)
        value -= float(prior_precision @ weights**2) / 2
        precision = information + np.diag(prior_precision)
        step = np.linalg.solve(precision, gradient - prior_precision * weights)
        reach = abs(choices.basis @ step).max()
        weights = weights + step * _LONGEST_STEP / max(reach, _LONGEST_STEP)
        if reach < _CLOSE_ENOUGH:
            break
    root = np.asarray(np.linalg.cholesky(precision), float)
    return _Posterior(weights, root, value - np.log(root.diagonal() * deviations).sum())


class Taste:
    """What some rounds of picks show. They are in order, and each has a pick."""

    def __init__(self, rounds: Sequence[Round]) -> None:
        self.rounds = len(rounds)
        self.latest = rounds[-1]
        everything = np.vstack([each.shown.descriptions for each in rounds])
        everything[:, np.isnan(everything).all(axis=0)] = 0  # A measure that no design has.
        self._usual: FloatArray = np.nanmean(everything, axis=0)
        spread = np.nanstd(everything, axis=0)
        self._varies = spread > 1e-9
        self._named = int(self._varies[:-MAP_SIZE].sum())
        self._spread = np.maximum(spread, _LEAST_SPREAD)
        # One scale for the whole map keeps its fine detail, which varies little, from mattering.
        self._spread[-MAP_SIZE:] = max(np.sqrt(np.square(spread[-MAP_SIZE:]).mean()), 1e-3)

        picks = [self.placed(each.shown.descriptions[each.votes > 0]) for each in rounds]
        votes = self.latest.votes[self.latest.votes > 0]
        self._favourites = picks[-1][np.argsort(-votes, kind="stable")]
        self._centre = np.average(picks[-1], 0, votes)
        self._landmarks = np.vstack(picks)[-_MOST_LANDMARKS:]
        bases = [self._basis(self.placed(each.shown.descriptions)) for each in rounds]
        self._posteriors, self._chances = self._fit(_choices(rounds, bases))

    def placed(self, descriptions: FloatArray) -> FloatArray:
        """Return designs as points, in standard deviations of what people have been shown."""
        points: FloatArray = np.nan_to_num((descriptions - self._usual) / self._spread)
        return points[:, self._varies]

    def distances(self, points: FloatArray, others: FloatArray) -> FloatArray:
        """Return the root mean square differences, of shape (points, others)."""
        squares = np.square(points[:, None] - others)
        return np.asarray(np.sqrt(squares.sum(axis=2) / max(points.shape[1], 1)))

    def from_the_picks(self, points: FloatArray) -> FloatArray:
        """Return each point's distances from the latest picks, those with most votes first."""
        return self.distances(points, self._favourites)

    def _basis(self, points: FloatArray) -> FloatArray:
        """Return what the weights multiply: slopes, the outline map, peaks, then likenesses."""
        offsets = points - self._centre
        named, outlines = np.hsplit(offsets, [self._named])
        slopes = 2 * np.arcsinh(named / 2)  # Ever more of a good thing adds ever less.
        peaks = np.exp(-np.square(named) / 2)
        likenesses = np.exp(-np.square(self.distances(points, self._landmarks)))
        return np.hstack([slopes, outlines, peaks, likenesses])

    def _fit(self, choices: _Choices) -> tuple[list[_Posterior], FloatArray]:
        """Return the posterior led by nothing, by the outline and by each feature, and chances."""
        named = self._named
        slopes = len(self._centre)
        deviations = np.repeat(
            [_SLOPE, _MAP_SLOPE, _PEAK, _LIKENESS],
            [named, slopes - named, named, len(self._landmarks)],
        )
        posteriors = [_laplace(choices, deviations, np.zeros(len(deviations)))]
        led = deviations / 2
        led[named:slopes] = _LEADING_MAP_SLOPE
        posteriors.append(_laplace(choices, led, posteriors[0].mean))
        for feature in range(named):
            led = deviations / 2
            led[named:slopes] = _MAP_SLOPE / 4
            led[feature] = _LEADING_SLOPE
            led[slopes + feature] = _LEADING_PEAK
            posteriors.append(_laplace(choices, led, posteriors[0].mean / 2))
        of_a_feature = (1 - _NO_LEADER - _OUTLINE_LEADS) / max(named, 1)
        priors = np.array([_NO_LEADER, _OUTLINE_LEADS, *[of_a_feature] * named])
        evidence = np.array([each.log_evidence for each in posteriors])
        chances = priors * np.exp(evidence - evidence.max())
        return posteriors, chances / chances.sum()

    def guesses(self, count: int, random: np.random.Generator) -> FloatArray:
        """Return weights that may be the true ones, of shape (weights, count).

        The first is the posterior's mean. The others are draws from it, pulled toward their means.
        """
        mean = self._chances @ np.array([each.mean for each in self._posteriors])
        guesses = [mean]
        for quantile in (np.arange(count - 1) + random.random()) / max(count - 1, 1):
            drawn = self._posteriors[self._chances.cumsum()[:-1].searchsorted(quantile)]
            noise = np.linalg.solve(drawn.precision_root.T, random.standard_normal(len(mean)))
            guesses.append(drawn.mean + _DARING * noise)
        return np.column_stack(guesses)

    def utilities(self, points: FloatArray, guesses: FloatArray) -> FloatArray:
        """Return how much each point is liked on each guess, of shape (points, guesses)."""
        return self._basis(points) @ guesses
