"""The tree's light and stress against sums by hand, and the ways in which it cannot cheat."""

from math import pi

import pytest

from evolution import evolve, grow

SQUARE = "begin_polygon skip({0}) left skip({0}) left skip({0}) end_polygon"
LEVEL_LEAF = f"[ down {SQUARE.format(0.4)} ]"


def tree(start, **settings):
    return grow(f"lattice continuous\nwidth 0.2\nstart {start}", problem="tree", **settings)


def light(start):
    return tree(start).measures["light"]


def test_a_level_leaf_in_the_open_catches_its_area():
    assert light(f"F(7) down {SQUARE.format(5)}") == pytest.approx(25, rel=0.02)


def test_a_leaf_under_another_adds_little_and_one_beside_it_adds_as_much():
    leaf = f"[ down {SQUARE.format(5)} ]"
    assert light(f"F(7) {leaf} F(0.01) {leaf}") == pytest.approx(25, rel=0.02)
    assert light(f"F(7) {leaf} clockwise(180) {leaf}") == pytest.approx(50, rel=0.02)


def test_light_fades_toward_the_ground():
    leaf = f"down {SQUARE.format(5)}"
    assert light(f"F(4) {leaf}") == pytest.approx(12.5, rel=0.02)
    assert light(f"F(2) {leaf}") == pytest.approx(0, abs=1e-9)


def test_a_level_branch_is_a_cantilever_under_its_own_weight():
    measures = tree("F(1) left F(2) F(2)", wind_pa=0).measures
    area = pi * 0.1**2
    moment = 9000 * area * 4**2 / 2
    assert measures["wood"] == pytest.approx(5 * area)
    assert 1e6 * measures["stress"] == pytest.approx(4 * moment / (pi * 0.1**3) + 9000 * 5)


def test_wind_bends_an_upright_trunk():
    moment = 100 * 0.2 * 5 * 2.5
    stress = tree("F(5)", wind_pa=100).measures["stress"]
    assert 1e6 * stress == pytest.approx(4 * moment / (pi * 0.1**3) + 9000 * 5)


def test_a_sound_tree_scores_its_light_for_its_wood():
    design = tree(f"F(7) {LEVEL_LEAF}")
    assert design.notes == ()
    assert design.fitness == design.measures["light"] / (design.measures["wood"] + 0.25) > 0


@pytest.mark.parametrize(
    ("start", "fault"),
    [
        (f"F(1) skip(6) F(1) {LEVEL_LEAF}", "No branch bears"),
        (f"skip(6) F(1) {LEVEL_LEAF}", "No branch bears"),
        (f"F(1) skip(6) {LEVEL_LEAF}", "No branch bears"),
        (f"F(7) down {SQUARE.format(3)}", "A leaf is"),
        (f"[ backward(1) ] F(7) {LEVEL_LEAF}", "below the ground"),
        (f"set_width(0) F(7) {LEVEL_LEAF}", "A twig is 0 mm"),
        (f"F(7) set_width(0.01) left F(4) {LEVEL_LEAF}", "overloaded"),
    ],
)
def test_cheating_is_named_and_scores_below_zero(start, fault):
    design = tree(start)
    assert (design.measures["feasible"], design.fitness < 0) == (0, True)
    assert any(fault in note for note in design.notes)


def test_a_run_improves_and_does_not_depend_on_the_threads():
    one, two = (evolve("tree", seed=1, threads=n, population=8, generations=4) for n in (1, 2))
    assert (one.best.genome, one.history) == (two.best.genome, two.history)
    assert one.best.fitness > one.history[0]["max"]
    assert grow(one.best.genome, problem="tree").fitness == one.best.fitness
