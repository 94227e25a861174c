from fractions import Fraction
from itertools import combinations, product
from math import prod

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evolution import RuleError, SettingsError, evolve, grow
from evolution.analysis.subshapes import Admission, count_admitted, first_admitted, random_admitted
from evolution.encodings.bits.settings import read_boxes
from evolution.files.generations import pack, unpack
from evolution.files.results import cells_of
from evolution.geometry.boxes import BoxGrid, tidy_box
from evolution.search.config import make_config
from evolution.search.evolver import Evolver

SQUARES, CUBES = (BoxGrid(read_boxes(name)) for name in ("two-squares", "two-cubes"))
MIDDLE = "box 0 0 2 2\nbox 1 1 3 3\nbits 010 110 000"


@st.composite
def compositions(draw):
    """On so coarse a grid, boxes often touch, share sides, nest or lie apart."""
    side = st.lists(
        st.sampled_from([-2, -0.5, 0, 0.25, 1, 3, 4]), min_size=2, max_size=2, unique=True
    )
    dimensions = draw(st.sampled_from([2, 3]))
    spans = st.lists(side, min_size=dimensions, max_size=dimensions)
    return [
        tidy_box(np.array(box).T.ravel().tolist())
        for box in draw(st.lists(spans, min_size=2, max_size=6))
    ]


def slow_weight(low, high, boxes):
    """From each edge's middle: on how many of a box's sides it lies, if it is in that box."""
    size, total, edges = len(low), 0, 0
    for middle in product(*[(a, (a + b) / 2, b) for a, b in zip(low, high, strict=True)]):
        if sum(at not in ends for at, *ends in zip(middle, low, high, strict=True)) == 1:
            best = 0.25
            for box in boxes:
                spans = list(zip(middle, box[:size], box[size:], strict=True))
                if all(a <= at <= b for at, a, b in spans):
                    sides = sum(at in (a, b) for at, a, b in spans)
                    best = max(best, [0.5, 1][sides] if size == 2 else [0.5, 0.75, 1][sides])
            total, edges = total + best, edges + 1
    return total / edges


def test_the_nine_published_weights():
    assert (SQUARES.parts / 48).tolist() == [
        0.75,
        0.875,
        0.625,
        0.875,
        1,
        0.875,
        0.625,
        0.875,
        0.75,
    ]


def test_the_27_published_weights():
    published = "25 30 25 30 40 38 25 38 36 38 40 30 40 42 40 30 40 38 36 38 25 38 40 30 25 30 25"
    assert CUBES.parts.tolist() == [int(parts) for parts in published.split()]


def test_the_published_counts_of_single_cells_and_of_pairs():
    counts = [count_admitted(CUBES, Admission(t, 1, 1)) for t in (0.85, 0.8, 0.75, 0.7, 0.6, 0.5)]
    assert counts == [1, 7, 13, 15, 21, 27]
    assert count_admitted(CUBES, Admission(0.5, 2, 2)) == 351
    assert len({bits.tobytes() for bits in first_admitted(CUBES, Admission(0.5, 2, 2), 999)}) == 351


@pytest.mark.parametrize("threshold", ["0.6", "0.75", "0.8", "0.875", "0.95"])
def test_counting_listing_and_drawing_agree_with_trying_every_subshape(threshold):
    admission = Admission(float(threshold), 1, 6)
    admitted = {
        cells
        for size in range(1, 7)
        for cells in combinations(range(9), size)
        if Fraction(int(SQUARES.parts[list(cells)].sum()), 48 * size) > Fraction(threshold)
    }
    listed = [tuple(np.flatnonzero(bits)) for bits in first_admitted(SQUARES, admission, 999)]
    assert (sorted(listed), count_admitted(SQUARES, admission)) == (sorted(admitted), len(admitted))
    random = np.random.default_rng(1)
    assert {
        tuple(np.flatnonzero(random_admitted(SQUARES, admission, random))) for _ in range(50)
    } <= admitted


@settings(max_examples=40)
@given(compositions())
def test_cells_tile_the_bounding_box_exactly(boxes):
    cells, size = cells_of(BoxGrid(tuple(boxes))), len(boxes[0]) // 2
    low, high = (np.array([cell[corner] for cell in cells], float) for corner in ("low", "high"))
    whole = np.min(boxes, axis=0)[:size], np.max(boxes, axis=0)[size:]
    assert (low < high).all() and (low >= whole[0]).all() and (high <= whole[1]).all()
    assert (high - low).prod(axis=1).sum() == prod(whole[1] - whole[0])
    overlaps = ((low[:, None] < high) & (low < high[:, None])).all(axis=2)
    assert overlaps.sum() == len(cells)  # Each only with itself.
    assert low.tolist() == sorted(low.tolist())  # x is slowest.


@settings(max_examples=40)
@given(compositions(), st.randoms())
def test_weights_follow_the_rule_whatever_the_boxes_order(boxes, random):
    cells = cells_of(BoxGrid(tuple(boxes)))
    assert cells_of(BoxGrid(tuple(random.sample(boxes, len(boxes))))) == cells
    for cell in random.sample(cells, min(len(cells), 12)):
        assert cell["weight"] == pytest.approx(slow_weight(cell["low"], cell["high"], boxes))


def test_swapped_corners_are_put_right_and_rounding_cuts_no_sliver():
    assert read_boxes("2 0 0 2; 3 3 1 1") == SQUARES.originals
    assert BoxGrid((tidy_box([0, 0, 0.1 + 0.2, 1]), tidy_box([0.3, 0, 1, 1]))).shape == (2, 1)


def test_a_genome_is_box_lines_and_bits_and_its_cells_are_indices():
    design = grow(MIDDLE, problem="subshapes", min_cells=3)
    assert design.cells == [(0, 1, 0, "wall"), (1, 0, 0, "wall"), (1, 1, 0, "wall")]
    assert design.cuts == [[0, 1, 2, 3], [0, 1, 2, 3]]
    assert design.fitness == pytest.approx(2.75 / 3)
    assert design.genome == "box 0 0 2 2\nbox 1 1 3 3\nbits 010110000\n"
    assert grow(MIDDLE).cells == design.cells


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({}, "it shows 3 cells, and should show 4 to 15"),
        ({"complexity": 2}, "should show 2 to 2"),
        ({"min_cells": 1, "threshold": 0.92}, "its mean weight, 0.9167, does not exceed 0.92"),
    ],
)
def test_a_design_that_is_not_admitted_scores_0_and_says_why(changes, fault):
    design = grow(MIDDLE, problem="subshapes", **changes)
    assert design.fitness == 0
    assert fault in design.notes[0]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"boxes": "0 0 2 2; 1 1 1 3"}, "box 2: the box is flat: both of its corners have x = 1"),
        ({"boxes": "0 0 1 1;" * 7}, "box 7: this is a seventh box"),
        ({"boxes": "0 0 1 1"}, "it takes 2 to 6 boxes; got 1"),
        ({"boxes": "0 0 1 1; 0 0 0 1 1 1"}, "cannot be mixed"),
        ({"boxes": "0 0 1 1; 0 0 1 nan"}, "a coordinate should be within"),
        ({"threshold": 0.875, "min_cells": 1}, "admits nothing.* 0.875, so 0.87 would"),
        ({"boxes": "two-squares", "min_cells": 10}, "these boxes make only 9 cells"),
        ({"start_rules": "start F"}, "needs box lines and bits"),
    ],
)
def test_settings_that_cannot_work_are_refused(changes, cause):
    with pytest.raises(SettingsError, match=cause):
        make_config("subshapes", changes)


def test_bits_and_rules_are_not_taken_for_each_other():
    with pytest.raises(RuleError, match=r"line 3.*make 9 cells, and there are 8 bits"):
        grow(MIDDLE[:-1])
    with pytest.raises(SettingsError, match="table needs rules; this text has boxes and bits"):
        grow(MIDDLE, problem="table")
    with pytest.raises(SettingsError, match="subshapes needs boxes and bits"):
        grow("start F", problem="subshapes")
    assert len(grow("start box\nrewrites 1\nbox -> F").cells) == 2


def test_an_automatic_run_shrinks_to_the_heaviest_cells_that_it_may():
    best = evolve("subshapes", seed=1).best
    assert (best.measures["cells"], best.fitness) == (4, pytest.approx((42 + 3 * 40) / 4 / 48))


def test_a_generation_of_bits_is_stored_whole():
    generation = Evolver(
        make_config("subshapes", {"boxes": "0 0 0.1 1e6; -1 0.5 3 3"}), seed=1
    ).step()
    stored = unpack(pack(generation)).genomes
    assert all(stored.genome(at) == generation.genomes.genome(at) for at in range(50))
    assert stored.genome().originals == ((0, 0, 0.1, 1e6), (-1, 0.5, 3, 3))
