import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evolution.encodings.bits.operators import CROSSOVERS, MUTATIONS, blend, child_of

LENGTHS = st.sampled_from([65, 129, 1331])
SEEDS = st.integers(0, 2**32)


def number(bits):
    return sum(int(bit) << place for place, bit in enumerate(bits[::-1]))


@pytest.mark.parametrize("operator", [*MUTATIONS, *CROSSOVERS])
@settings(max_examples=15)
@given(LENGTHS, SEEDS)
def test_every_operator_works_past_64_bits(operator, length, seed):
    random = np.random.default_rng(seed)
    own = random.random(length) < 0.5
    mate, before = ~own, own.copy()
    changed = np.array([child_of(operator, own, mate, random) != own for _ in range(40)])
    assert changed.shape == (40, length) and (own == before).all()
    assert changed[:, : length // 2].any() and changed[:, length // 2 :].any()
    counts, switches = changed.sum(axis=1), (changed[:, 1:] != changed[:, :-1]).sum(axis=1)
    if operator in MUTATIONS:
        assert set(counts) <= ({1} if operator == "single" else {2, 3, 4, 5})
    elif operator.endswith("point"):
        assert not changed[:, 0].any()
        assert set(switches) == {CROSSOVERS.index(operator) + 1}
    elif operator == "cross_uniform":
        assert 0.4 < changed.mean() < 0.6
    else:
        low, high = sorted([number(own), number(mate)])
        assert all(low <= number(own ^ row) <= high for row in changed)


@settings(max_examples=20)
@given(LENGTHS, SEEDS, st.integers(0, 8))
def test_heuristic_crossover_blends_the_strings_as_exact_integers(length, seed, eighths):
    one, other = np.random.default_rng(seed).random((2, length)) < 0.5
    exact = eighths * number(one) + (8 - eighths) * number(other)
    assert abs(8 * number(blend(one, other, eighths / 8)) - exact) <= 4
