"""Learning a taste from picks, breeding toward it, and putting it in words."""

from itertools import islice, pairwise

import numpy as np
import pytest

from evolution.analysis.features import FEATURES, MAP_SIZE
from evolution.problems.measures import Measure
from evolution.search.config import make_config
from evolution.search.interactive.breeders import breeder_for
from evolution.search.taste.breeding import TasteBreeder
from evolution.search.taste.evidence import Shown, closed_round, shown_in
from evolution.search.taste.findings import findings_of
from evolution.search.taste.model import Taste
from evolution.search.taste.words import feature_of

HEIGHT = [feature.name for feature in FEATURES].index("height")


def made_up_designs(random, count=9):
    return random.standard_normal((count, len(FEATURES) + MAP_SIZE))


def made_up_rounds(seed, count, liking, voters=("one",)):
    """Rounds in which all voters pick the two designs that `liking` scores highest."""
    random = np.random.default_rng(seed)
    rounds = []
    for number in range(count):
        designs = made_up_designs(random)
        picks = np.argsort(liking(designs, random))[-2:].tolist()
        shown = Shown(list(range(9)), designs, np.zeros(9))
        rounds.append(closed_round(number, shown, dict.fromkeys(voters, picks)))
    return rounds


def tall(designs, _random=None):
    return designs[:, HEIGHT]


def middling(designs, _random=None):
    return -abs(designs[:, HEIGHT])


def at_random(designs, random):
    return random.random(len(designs))


@pytest.mark.parametrize("liking", [tall, middling])
def test_the_model_ranks_unseen_designs_as_the_picker_would(liking):
    taste = Taste(made_up_rounds(1, 16, liking))
    random = np.random.default_rng(2)
    unseen = made_up_designs(random, 200)
    utilities = taste.utilities(taste.placed(unseen), taste.guesses(1, random))[:, 0]
    assert np.corrcoef(utilities, liking(unseen))[0, 1] > 0.7


def test_a_steady_taste_is_named_with_certainty():
    findings = findings_of(made_up_rounds(1, 6, tall), FEATURES, {})
    assert findings.summary == "The picks favour taller forms."
    assert findings.likes[0] == ("height", "taller forms", 1, "sure")


def test_a_crowd_that_copies_picks_at_random_is_seldom_said_to_have_a_taste():
    crowd = {str(number): "Someone" for number in range(30)}
    said = [
        findings_of(made_up_rounds(seed, 4, at_random, crowd), FEATURES, {}) for seed in range(40)
    ]
    assert sum(any(like.sureness != "a hint" for like in each.likes) for each in said) <= 5


@pytest.mark.parametrize("shown", [[0], [0, 1, 2]])
def test_picks_that_pass_nothing_over_can_still_be_followed(shown):
    config = make_config("breed-hex")
    first = breeder_for(config, 1, 0).first()
    closed = closed_round(0, shown_in(first, shown, config.problem), {"one": shown})
    breeder = TasteBreeder(config, 1, 1, Taste([closed]), 0.5)
    bred = next(breeder.generations(first, dict.fromkeys(shown, 1), {}))
    assert len(bred) == 9
    assert not findings_of([closed, closed], FEATURES, {}).enough


def test_picking_the_longest_breeds_longer_forms_that_are_no_threads():
    config = make_config("breed-cubic")
    tiles = first = breeder_for(config, 3, 0).first()
    rounds = []
    for _ in range(3):
        picks = sorted(tiles.column("length").argsort()[-2:].tolist())
        shown = shown_in(tiles, list(range(9)), config.problem)
        rounds.append(closed_round(tiles.number, shown, {"one": picks}))
        breeder = TasteBreeder(config, 3, tiles.number + 1, Taste(rounds), 0.5)
        *_, tiles = islice(breeder.generations(tiles, dict.fromkeys(picks, 1), {}), 5)
    assert np.median(tiles.column("length")) > first.column("length").max()
    assert (tiles.column("cells") / tiles.column("length") ** 2).min() > 0.015


def test_a_taste_for_an_outline_with_no_name_is_learned():
    shape = np.random.default_rng(0).standard_normal(6)

    def liking(designs, _random=None):
        return designs[:, -6:] @ shape

    taste = Taste(made_up_rounds(1, 24, liking))
    random = np.random.default_rng(2)
    unseen = made_up_designs(random, 200)
    utilities = taste.utilities(taste.placed(unseen), taste.guesses(1, random))[:, 0]
    assert np.corrcoef(utilities, liking(unseen))[0, 1] > 0.6


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_going_on_from_any_generation_gives_the_same_next_one(seed):
    config = make_config("breed")
    first = breeder_for(config, seed, 0).first()
    taste = Taste([closed_round(0, shown_in(first, list(range(9)), config.problem), {"one": [3]})])
    unbroken = TasteBreeder(config, seed, 1, taste, 0.5).generations(first, {3: 1}, {})
    for source, expected in pairwise(islice(unbroken, 4)):
        breeder = TasteBreeder(config, seed, expected.number, taste, 0.5)
        resumed = next(breeder.generations(source, {}, {}))
        assert resumed.parents.tolist() == expected.parents.tolist()
        assert resumed.operators.tolist() == expected.operators.tolist()


def test_the_first_two_plants_stay_close_to_a_pick_each():
    config = make_config("breed-plants")
    first = breeder_for(config, 1, 0).first()
    everyone = list(range(9))
    ballots = {"one": [2, 6], "other": [6]}
    taste = Taste([closed_round(0, shown_in(first, everyone, config.problem), ballots)])
    breeder = TasteBreeder(config, 1, 1, taste, 0.5)
    *_, tiles = islice(breeder.generations(first, {2: 1, 6: 2}, {}), 4)
    points = taste.placed(shown_in(tiles, everyone, config.problem).descriptions)
    distances = taste.from_the_picks(points)
    assert distances[:2].argmin(axis=1).tolist() == [0, 1]
    assert distances.diagonal().max() < np.median(distances[2:].min(axis=1))


@pytest.mark.parametrize(
    ("label", "unit", "words"),
    [
        ("Footing", "of the top", "designs with less footing"),
        ("Corners per storey", "corners", "designs with fewer corners per storey"),
        ("Linked", "rooms", "designs with fewer linked rooms"),
        ("Largest room", "cells", "designs in which the largest room is smaller"),
        ("Within reach", "cells", "designs with fewer cells within reach"),
        ("Site term", "%", "designs with a lower site term"),
        ("Neighbours' sun", "h", "designs that leave the neighbours less sun"),
        ("Balanced", "yes or no", "designs that are not balanced"),
        ("CO2", "kg", "designs with less CO2"),
    ],
)
def test_a_measure_is_named_in_plain_words(label, unit, words):
    assert feature_of(Measure("it", label, unit)).less == words
