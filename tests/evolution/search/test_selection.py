import numpy as np
import pytest

from evolution.encodings.base import COPY, CROSS, MUTATE
from evolution.randomness import streams_for
from evolution.search.selection import choose_parents, scaled_weights
from evolution.search.settings import SearchSettings

DRAWS = 20_000


def chosen(fitness, **settings):
    settings = SearchSettings(**{"elites": 0, **settings})
    return choose_parents(
        np.array(fitness, float), settings, streams_for(1, 1, DRAWS), settings.elites
    )


def shares(fitness, **settings):
    parents, _ = chosen(fitness, **settings)
    return np.bincount(parents.ravel(), minlength=len(fitness)) / parents.size


@pytest.mark.parametrize(
    ("fitness", "settings", "expected"),
    [
        ([1, 2, 3, 4], {"tournament_size": 1}, [1, 1, 1, 1]),
        ([1, 2, 3, 4], {"tournament_size": 2}, [1, 3, 5, 7]),
        ([4, 3, 2, 1], {"tournament_size": 4}, [175, 65, 15, 1]),
        ([0, 1, 3, 4], {"selection": "roulette"}, [0, 1, 3, 4]),
        ([0, 0, 0, 0], {"selection": "roulette"}, [1, 1, 1, 1]),
        ([-2, -1, 1, 2], {"selection": "roulette"}, [0, 1, 3, 4]),
        ([100, 100, 100, 104], {"selection": "scaled-roulette"}, [1, 1, 1, 3]),
        ([0.1, 0.1, 0.1], {"selection": "scaled-roulette"}, [1, 1, 1]),
    ],
)
def test_parents_are_drawn_with_the_textbook_chances(fitness, settings, expected):
    assert shares(fitness, **settings) == pytest.approx(
        np.divide(expected, sum(expected)), abs=0.01
    )


def test_linear_scaling_stops_where_the_worst_would_go_negative():
    assert scaled_weights(np.array([0.0, 10, 10, 12]), 2) == pytest.approx([0, 1.25, 1.25, 1.5])


def test_the_elites_are_copied_into_the_first_slots():
    parents, requests = chosen([5, 9, 1, 7], elites=2)
    assert parents[:2, 0].tolist() == [1, 3]
    assert requests[:2].tolist() == [COPY, COPY]


def test_the_rates_divide_children_between_crossover_mutation_and_copying():
    _, requests = chosen([1, 2], crossover_rate=0.3, mutation_rate=0.5)
    got = [(requests == request).mean() for request in (CROSS, MUTATE, COPY)]
    assert got == pytest.approx([0.3, 0.35, 0.35], abs=0.015)
