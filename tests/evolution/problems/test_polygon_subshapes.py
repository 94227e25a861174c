from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from evolution import RuleError, SettingsError, evolve, grow
from evolution.analysis.subshapes import Admission, count_admitted, counts_all
from evolution.encodings.bits.genomes import BitGenomes
from evolution.encodings.bits.settings import read_boxes
from evolution.files.generations import pack, unpack
from evolution.files.results import cells_of
from evolution.geometry.arrangement import Arrangement
from evolution.geometry.boxes import BoxGrid, tidy_box
from evolution.geometry.rings import as_shapely, rectangle, tidy_polygon, turned
from evolution.search.config import make_config
from evolution.search.evolver import Evolver

COURT = "polygon 0 0 9 0 9 9 0 9 hole 3 3 6 3 6 6 3 6; polygon 1 1 11 4 4 11"
SPANS = st.lists(st.sampled_from([-2, 0, 0.001, 0.25, 1, 3]), min_size=2, max_size=2, unique=True)
RECTANGLES = st.builds(lambda x, y: tidy_box([x[0], y[0], x[1], y[1]]), SPANS, SPANS)


def cut(text):
    return Arrangement(read_boxes(text))


def weights(composition):
    return [cell["weight"] for cell in cells_of(composition)]


def star(random):
    """A polygon of three to seven corners around a point, which is often concave."""
    count = random.integers(3, 8)
    angles = 2 * np.pi * (np.arange(count) + random.uniform(0, 0.4, count)) / count
    corners = random.uniform(1, 5, count) * np.exp(1j * (angles + random.uniform(0, 7)))
    return tidy_polygon([np.c_[corners.real, corners.imag] + random.uniform(0, 4, 2)])


@settings(max_examples=25)
@given(st.lists(RECTANGLES, min_size=2, max_size=6))
def test_rectangles_as_polygons_make_the_cells_and_weights_of_boxes(boxes):
    cells = cells_of(Arrangement(tuple(map(rectangle, boxes))))
    as_boxes = [{key: cell[key] for key in ("low", "high", "weight")} for cell in cells]
    assert as_boxes == cells_of(BoxGrid(tuple(boxes)))


@pytest.mark.parametrize("degrees", [10, 45, 133])
def test_the_nine_published_weights_turn_with_their_squares(degrees):
    squares = turned([rectangle(box)[0] for box in read_boxes("two-squares")], degrees)
    arrangement = Arrangement(tuple(tidy_polygon([square]) for square in squares))
    assert sorted(weights(arrangement)) == [0.625] * 2 + [0.75] * 2 + [0.875] * 4 + [1]


def test_a_square_and_its_turn_make_an_octagon_eight_points_and_eight_kites():
    cells = cells_of(cut("0 0 2 2; 0 0 2 2 turn 45"))
    kinds = sorted((len(cell["corners"]), cell["weight"]) for cell in cells)
    assert kinds == [(3, 1)] * 8 + [(4, 0.625)] * 8 + [(8, 1)]


@pytest.mark.parametrize("seed", range(8))
def test_cells_cover_the_polygons_once_and_their_edges_follow_the_rule(seed):
    random = np.random.default_rng(seed)
    polygons = (star(random), star(random)) if seed else read_boxes(COURT)
    shapes = list(map(as_shapely, polygons))
    arrangement = Arrangement(polygons)
    whole = shapely.union_all(list(map(shapely.Polygon, arrangement.faces)))
    assert whole.area == pytest.approx(arrangement.volumes.sum())
    assert whole.buffer(0.02).covers(shapely.union_all(shapes))
    assert weights(Arrangement(polygons[::-1])) == weights(arrangement)
    sides = shapely.union_all([shape.boundary for shape in shapes])
    for cell in cells_of(arrangement):
        corners = np.array(cell["corners"])
        middles = shapely.points((corners + np.roll(corners, -1, axis=0)) / 2)
        for middle, weight in zip(middles, cell["edge_weights"], strict=True):
            if middle.distance(sides) < 1e-7:
                assert weight == 1
            elif middle.distance(sides) > 0.02:  # A nearer edge may have been joined to a side.
                assert weight == (0.5 if middle.within(shapes).any() else 0.25)
        assert cell["weight"] == pytest.approx(np.mean(cell["edge_weights"]))


@pytest.mark.parametrize(
    ("exact", "near"),
    [
        ("0 0 2 2 turn 0; 2 1 4 3", "0 0 2 2 turn 0; 2.0000001 1 4 3"),
        ("0 0 2 2 turn 0; 0 1 3 3", "0 0 2 2; 0 1 3 3 turn 0.01"),
        ("0 0 4 4; polygon 0 0 6 6 -1 5", "0 0 4 4; polygon 0.001 0 6 6.002 -1 5"),
    ],
)
def test_lines_that_nearly_meet_cut_no_slivers(exact, near):
    assert sorted(weights(cut(near))) == sorted(weights(cut(exact)))


def test_sides_that_are_nearly_parallel_make_no_cell_far_away():
    assert abs(np.concatenate(cut("0 0 4 4; 1 1 5 5 turn 1").faces)).max() < 9


def test_the_direction_of_a_ring_and_points_along_its_sides_change_nothing():
    plain = cut("polygon 0 0 4 0 2 4; 1 1 5 3")
    assert cells_of(cut("polygon 2,4 4,0 2,0 0,0 2,4; 1 1 5 3")) == cells_of(plain)


def test_subshapes_with_weights_in_fifths_and_thirds_are_counted_exactly():
    arrangement = cut("ell-and-square")
    exact = [Fraction(sum(edges)) / len(edges) for edges in arrangement.edge_weights]
    admitted = [sum(three) > Fraction(21, 10) for three in combinations(exact, 3)]
    assert counts_all(arrangement, Admission(0.7, 3, 3))
    assert count_admitted(arrangement, Admission(0.7, 3, 3)) == sum(admitted)


def test_a_genome_keeps_naming_the_same_cells():
    text = "polygon 0 0  4 0  4 4  0 4\npolygon 2 1  6 1  2 5\nbits 001001010\n"
    design = grow(text, problem="subshapes", min_cells=1)
    assert design.genome == text
    assert design.faces == [
        [[0, 4], [2, 4], [2, 5], [0, 7]],
        [[2, 4], [3, 4], [2, 5]],
        [[4, 0], [7, 0], [6, 1], [4, 1]],
    ]
    assert design.measures == {"cells": 3, "weight": 0.75, "volume": 7}


@pytest.mark.parametrize(
    ("boxes", "cause"),
    [
        ("0 0 1 1; polygon 0 0 2 2 2 0 0 2", r"polygon 2: .* crosses .* at \(1, 1\)"),
        ("0 0 1 1; polygon 0 0 1 1 2 2", "all of its corners lie on one line"),
        ("0 0 1 1; polygon 0 0 1 1 0 0", "3 different corners; got 2"),
        ("0 0 1 1; polygon 0 0 1 1 2", "3 or more corners; got 5 numbers"),
        ("0 0 1 1; polygon 0 0 1 0 1 1e99", "a coordinate should be within"),
        ("0 0 1 1; polygon 0 0 9 0 5 0.001", "polygon 2 is too thin"),
        ("0 0 1 1; polygon 0 0 4 0 0 4 hole 5 5 6 5 5 6", "a hole should lie inside"),
        ("0 0 1 1; polygon 0,5 0 4,5 0 2 3", "could be decimal marks"),
        ("0 0 0 1 1 1; polygon 0 0 1 0 0 1", "three dimensions cannot be"),
        ("polygon 0 0 1 0 0 1", "2 to 6 polygons; got 1"),
        ("polygon 0 0 1 0 0 1;" * 7, "seventh shape"),
        (f"polygon {' '.join(f'{x} {x * x}' for x in range(49))}", "has 49 sides"),
        (f"polygon {' '.join(f'{x} {x * x}' for x in range(25))};" * 2, "48 sides in all; got 50"),
    ],
    ids=lambda value: value[:30],
)
def test_polygons_that_cannot_be_cut_are_refused(boxes, cause):
    with pytest.raises(SettingsError, match=cause):
        make_config("subshapes", {"boxes": boxes})


def test_a_genome_with_too_few_bits_is_refused():
    with pytest.raises(RuleError, match="these polygons make 17 cells, and there are 2 bits"):
        grow("box 0 0 2 2\nbox 0 0 2 2 turn 45\nbits 01")


def test_an_automatic_run_finds_the_heaviest_cells_and_its_genome_grows_them_again():
    best = evolve("subshapes-polygons", seed=1, generations=20).best
    assert best.fitness == pytest.approx(np.mean(sorted(weights(cut("turned-squares")))[-6:]))
    again = grow(best.genome, problem="subshapes-polygons")
    assert (again.faces, again.fitness) == (best.faces, best.fitness)


def test_a_generation_is_stored_whole_and_damaged_polygons_are_found_out():
    generation = Evolver(make_config("subshapes", {"boxes": COURT}), seed=1).step()
    stored = unpack(pack(generation)).genomes
    assert stored.is_sound()
    assert all(stored.genome(at) == generation.genomes.genome(at) for at in range(50))
    [batch] = stored.parts
    for place, value in ((0, -4), (0, 400), (0, 3.5), (1, np.nan), (2, 20), (10, 30)):
        tokens = batch.pool.tokens.copy()
        tokens["value"][place] = value
        damaged = replace(batch, pool=batch.pool._replace(tokens=tokens))
        assert not BitGenomes((damaged,)).is_sound()
