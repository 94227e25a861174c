import numpy as np
import pytest

from evolution import RuleError, grow
from evolution.encodings.base import CROSS, MUTATE, read_genome
from evolution.encodings.skeleton.genomes import SkeletonGenome
from evolution.randomness import streams_for
from evolution.search.config import make_config

TREE = """skeleton
start blur(2) M1
rewrites 2
M1 -> width(2) from(50, 50, 0) fork(50, 50, 100)
fork(x, y, z) -> toward(x, y, z, 0.5) [ fork(x - 20, y, z) ] fork(x + 20, y, z)
"""


def test_a_production_rewrites_a_strut_and_what_is_left_is_drawn_straight():
    skeleton = read_genome(TREE).skeleton
    assert skeleton.blur == 2
    assert skeleton.struts == [
        ((50, 50, 0), (50, 50, 50), 2),
        ((50, 50, 50), (30, 50, 100), 2),
        ((50, 50, 50), (70, 50, 100), 2),
    ]
    assert len(read_genome(TREE).with_rewrites(3).skeleton.struts) == 7


def test_without_a_problem_it_grows_its_bare_struts():
    design = grow("skeleton\nstart from(0, 0, 0) to(0, 0, 100)")
    assert [cell[:3] for cell in design.cells] == [(0, y, 0) for y in range(40)]
    assert design.voxels is None


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("width(2)", "widht(2)", "line 4.*did you mean 'width'"),
        ("from(50, 50, 0)", "from(50, 50)", "line 4.*takes 3"),
        ("rewrites 2", "rewrites 99", "at most 12 rewrites"),
        ("rewrites 2", "lattice hex", "line 3.*no 'lattice' line"),
        ("blur(2)", "{ { blur(2) }(1000) }(1000)", "at most 20,000 steps"),
    ],
)
def test_a_mistake_is_named(old, new, cause):
    with pytest.raises(RuleError, match=cause):
        grow(TREE.replace(old, new))


@pytest.mark.parametrize("start_rules", ["", TREE, "skeleton\nstart to(1, 2, 3)"])
def test_every_operator_makes_rules_that_read_back_the_same(start_rules):
    encoding = make_config("stool", {"start_rules": start_rules}).encoding
    genomes = encoding.first(streams_for(1, 0, 30)).genomes
    random = np.random.default_rng(1)
    used = set()
    for number in range(1, 6):
        parents = random.integers(30, size=(30, 2), dtype=np.int32)
        requests = random.choice([MUTATE, CROSS], 30).astype(np.uint8)
        children, _, operators = encoding.vary(
            genomes, parents, requests, streams_for(1, number, 30)
        )
        for slot, entry in enumerate(children.entries):
            assert entry.text != genomes.entries[parents[slot, 0]].text
        used |= {encoding.operators[operator] for operator in operators}
        genomes = children
    assert used == set(encoding.operators[3:])
    for index, entry in enumerate(genomes.entries):
        assert SkeletonGenome._parse(entry.text).skeleton == genomes.skeleton(index)
