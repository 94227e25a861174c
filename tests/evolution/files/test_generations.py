import numpy as np
import pytest

from evolution import grow
from evolution.files.generations import UnreadableGenerationError, pack, unpack
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from tests.live import ROOT

ODD_NUMBERS = (
    "start A(0.1, -0, 40000, -32768)\nrewrites 1\nA(a, b, c, d) -> F(a * 30) up F(c / 1e4)"
)


def generation_of(**settings):
    evolver = Evolver(make_config("table", {"population": 12, **settings}), seed=1)
    return [evolver.step() for _ in range(6)][-1]


@pytest.mark.parametrize("settings", [{}, {"encoding": "direct"}, {"start_rules": ODD_NUMBERS}])
def test_a_generation_comes_back_bit_for_bit(settings):
    generation = generation_of(**settings)
    stored = unpack(pack(generation))
    assert (
        stored.genomes.parts[0].pool.tokens.tobytes()
        == generation.genomes.parts[0].pool.tokens.tobytes()
    )
    np.testing.assert_array_equal(
        stored.genomes.parts[0].pool.starts, generation.genomes.parts[0].pool.starts
    )
    for name in vars(generation.genomes.parts[0]).keys() - {"pool"}:
        np.testing.assert_array_equal(
            getattr(stored.genomes.parts[0], name), getattr(generation.genomes.parts[0], name)
        )
    for name in vars(generation).keys() - {"genomes"}:
        np.testing.assert_array_equal(getattr(stored, name), getattr(generation, name))


def test_pairs_come_back_with_both_partners():
    evolver = Evolver(make_config("symbiosis"), seed=1)
    generation = [evolver.step() for _ in range(3)][-1]
    stored = unpack(pack(generation))
    for index in range(len(generation)):
        assert stored.genomes.genome(index) == generation.genomes.genome(index)
    assert len(stored.genomes.genome().rule_sets) == 2


def test_version_1_still_opens_and_its_genomes_still_mean_the_same():
    generation = unpack((ROOT / "tests" / "fixtures" / "generation-v1.bin").read_bytes())
    assert (generation.number, len(generation)) == (1, 12)
    assert generation.fitness[0] == pytest.approx(5_734_009.33)
    for index in range(len(generation)):
        design = grow(generation.genomes.genome(index).text(), problem="table")
        assert design.measures.items() >= generation.measures_of(index).items()


def test_version_3_still_opens_and_its_systems_still_grow_the_same():
    stored = (ROOT / "tests" / "fixtures" / "generation-v3.bin").read_bytes()
    generation = unpack(stored)
    assert (generation.number, len(generation), generation.genomes.is_sound()) == (1, 9, True)
    assert generation.measures_of(0)["segments"] == 900
    for index in range(len(generation)):
        design = grow(
            generation.genomes.genome(index).text(), problem="breed-plants", max_segments=30_000
        )
        assert design.measures == pytest.approx(generation.measures_of(index))
    again = unpack(pack(generation)).genomes
    assert [each.text for each in again.texts] == [each.text for each in generation.genomes.texts]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data[:3], "not a stored generation"),
        (lambda data: data[:4] + b"\x04" + data[5:], "version 4"),
        (lambda data: data[:-20], "damaged"),
        (lambda data: data[:900] + bytes([data[900] ^ 1]) + data[901:], "damaged"),
    ],
)
def test_damage_is_noticed_before_any_kernel_reads_it(damage, cause):
    with pytest.raises(UnreadableGenerationError, match=cause):
        unpack(damage(pack(generation_of())))
