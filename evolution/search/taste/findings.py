"""What the picks show about taste, in words, and how surely.

The model that breeds may act on a hunch, but a claim needs more. So each is tested against picks
made at random, allowing for all the features that were looked at (Westfall and Young 1993).
A round is one piece of evidence however many vote, since they all saw the same few designs.
"""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from evolution.analysis.features import Feature
from evolution.arrays import FloatArray
from evolution.search.taste.evidence import Round

LEAST_ROUNDS = 2

Sureness = Literal["sure", "likely", "a hint"]

# The most often that picks at random may show anything as strong.
_LEVELS: dict[Sureness, float] = {"sure": 0.005, "likely": 0.05, "a hint": 0.25}
_CERTAINTIES: dict[Sureness, str] = {
    "sure": "Sure: picks at random would hardly ever look like this.",
    "likely": "Likely: picks at random would seldom look like this.",
    "a hint": "Only a hint: picks at random sometimes look like this. More rounds will tell.",
}
_SHUFFLES = 2_000
_MOST_LIKES = 3
_MOST_DISAGREEMENTS = 2
_MOST_VOTERS = 40  # That are compared: those who voted most.
_MOST_NAMES = 3
_LEANING = 1.5  # The standard score from which a voter is named as taking a side.
_SAME_THING = 0.6  # Features that correlate by more are not both reported as disagreements.


class Like(NamedTuple):
    feature: str
    words: str
    strength: float  # From 0 for picks at random to 1 for always the most extreme designs.
    sureness: Sureness


class Disagreement(NamedTuple):
    feature: str
    words: str


class Findings(NamedTuple):
    rounds: int
    picks: int
    enough: bool
    summary: str
    certainty: str
    likes: list[Like]
    disagreements: list[Disagreement]


def _standardised(values: FloatArray) -> FloatArray:
    """Return columns with a mean of 0 and a length of 1, or all 0 if they are constant."""
    centred = values - values.mean(axis=0)
    lengths = np.linalg.norm(centred, axis=0)
    return np.asarray(centred / np.where(lengths > 1e-9, lengths, np.inf))


def _ranks(closed: Round, count: int) -> FloatArray:
    """Return the standardised ranks of a round's designs by the first `count` features."""
    values = closed.shown.descriptions[:, :count].round(9)
    beats = (values[:, None] > values).sum(axis=1) - (values[:, None] < values).sum(axis=1)
    return _standardised(beats.astype(float))


def _correlations(ranks: FloatArray) -> FloatArray:
    return _standardised(ranks).T @ _standardised(ranks)


def _sureness(score: float, by_chance: FloatArray) -> Sureness | None:
    share = (by_chance >= score - 1e-9).mean()
    return next((name for name, level in _LEVELS.items() if share <= level), None)


def _likes(rounds: Sequence[Round], features: Sequence[Feature]) -> list[Like]:
    """Return the features that go with votes. Each must add to those before it."""
    random = np.random.default_rng(0)
    ranks_by_round = [_ranks(each, len(features)) for each in rounds]
    votes_by_round = [_standardised(each.votes) for each in rounds]
    ranks = np.vstack(ranks_by_round)
    votes = np.concatenate(votes_by_round)
    shuffled = np.hstack(
        [random.permuted(np.tile(each, (_SHUFFLES, 1)), axis=1) for each in votes_by_round]
    )
    agreement = votes @ ranks
    most_agreement = sum(
        np.sort(its_votes) @ np.sort(its_ranks, axis=0)
        for its_votes, its_ranks in zip(votes_by_round, ranks_by_round, strict=True)
    )

    likes: list[Like] = []
    while len(likes) < _MOST_LIKES:
        ranks = _standardised(ranks)
        scores = votes @ ranks
        scores[scores * agreement <= 0] = 0  # Its words would be untrue of the picks as they are.
        column = int(abs(scores).argmax())
        sureness = _sureness(abs(scores[column]), abs(shuffled @ ranks).max(axis=1))
        if sureness is None:
            break
        feature = features[column]
        words = feature.more if scores[column] > 0 else feature.less
        strength = min(abs(agreement[column]) / np.asarray(most_agreement)[column], 1)
        likes.append(Like(feature.name, words, round(float(strength), 2), sureness))
        ranks = ranks - np.outer(ranks[:, column], ranks[:, column] @ ranks)
    return likes


def _leanings(rounds: Sequence[Round], count: int) -> dict[str, FloatArray]:
    """Return each regular voter's standard score for each feature. At random its variance is 1."""
    scores: dict[str, list[FloatArray]] = {}
    for closed in rounds:
        correlations = _standardised(closed.picked.T.astype(float)).T @ _ranks(closed, count)
        for voter, row in zip(closed.voters, correlations, strict=True):
            scores.setdefault(voter, []).append(row * np.sqrt(len(closed.votes) - 1))
    regulars = [voter for voter in scores if len(scores[voter]) >= LEAST_ROUNDS]
    regulars.sort(key=lambda voter: -len(scores[voter]))
    return {
        voter: np.sum(scores[voter], axis=0) / np.sqrt(len(scores[voter]))
        for voter in regulars[:_MOST_VOTERS]
    }


def _split(leanings: FloatArray) -> FloatArray:
    """Return the weight of the weaker side, from leanings of shape (..., voters, features)."""
    beyond = np.square((abs(leanings) - 1).clip(0))
    sides = [(beyond * is_on_it).sum(axis=-2) for is_on_it in (leanings > 0, leanings < 0)]
    return np.asarray(np.minimum(*sides))


def _listed(words: Sequence[str]) -> str:
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} and {words[-1]}"


def _party(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMES + 1:
        names = [*names[:_MOST_NAMES], f"{len(names) - _MOST_NAMES} others"]
    return _listed(names)


def _disagreements(
    rounds: Sequence[Round], features: Sequence[Feature], names: Mapping[str, str]
) -> list[Disagreement]:
    """Return the features that some voters likely want more of, and others less."""
    by_voter = _leanings([each for each in rounds if len(each.voters)], len(features))
    voters = [voter for voter in by_voter if voter in names]
    if len(voters) < 2:
        return []
    leanings = np.array([by_voter[voter] for voter in voters])
    correlations = _correlations(np.vstack([_ranks(each, len(features)) for each in rounds]))
    root = np.linalg.cholesky(correlations + 1e-6 * np.eye(len(features)))
    noise = np.random.default_rng(0).standard_normal((_SHUFFLES // 4, *leanings.shape))
    by_chance = _split(noise @ root.T).max(axis=1)

    splits = _split(leanings)
    found: list[Disagreement] = []
    while len(found) < _MOST_DISAGREEMENTS:
        column = int(splits.argmax())
        if _sureness(splits[column], by_chance) not in ("sure", "likely"):
            break
        feature = features[column]
        sides = []
        for sign, words in ((1, feature.more), (-1, feature.less)):
            keenness = sign * leanings[:, column]
            keenest = np.argsort(-keenness, kind="stable")[: max((keenness >= _LEANING).sum(), 1)]
            sides.append(([names[voters[row]] for row in keenest], words))
        (many, their_words), (few, other_words) = sorted(sides, key=lambda side: -len(side[0]))
        verb = "prefers" if len(many) == 1 else "prefer"
        sentence = f"{_party(many)} {verb} {their_words}; {_party(few)}, {other_words}."
        found.append(Disagreement(feature.name, sentence))
        splits[abs(correlations[column]) > _SAME_THING] = 0
    return found


def findings_of(
    rounds: Sequence[Round], features: Sequence[Feature], names: Mapping[str, str]
) -> Findings:
    """Say what closed rounds show. `names` has those of the voters who may be named."""
    picks = int(sum(each.picked.sum() for each in rounds))
    contested = [each for each in rounds if not each.picked.all()]
    if len(contested) < LEAST_ROUNDS:
        missing = "one more round" if LEAST_ROUNDS - len(contested) == 1 else "two rounds"
        summary = "There are too few picks to tell what is liked."
        certainty = f"It takes at least {missing} in which some designs are picked over others."
        return Findings(len(rounds), picks, False, summary, certainty, [], [])

    likes = _likes(contested, features)
    disagreements = _disagreements(contested, features, names)
    if likes:
        verb = "favour" if likes[0].sureness == "sure" else "seem to favour"
        firm = [like.words for like in likes if like.sureness == likes[0].sureness]
        summary = f"The picks {verb} {_listed(firm)}."
        certainty = _CERTAINTIES[likes[0].sureness]
    else:
        summary = "The picks show no clear taste yet."
        if disagreements:
            summary = "The picks pull in different directions."
        certainty = "No feature stands out from chance. What is liked may have no name here."
    return Findings(len(rounds), picks, True, summary, certainty, likes, disagreements)
