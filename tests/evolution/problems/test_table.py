from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy import ndimage

from evolution import grow
from evolution.problems.registry import find_preset
from evolution.search.config import make_config, problem_for, stored_config
from evolution.search.evolver import Evolver
from evolution.search.growing import design_in


def hull_area(points):
    """By gift wrapping and the shoelace formula."""

    def cross(a, b, c):
        return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])

    first = here = min(points)
    doubled = 0
    while True:
        there = next(point for point in points if point != here)
        for point in points:
            further = abs(complex(*point) - complex(*here)) > abs(complex(*there) - complex(*here))
            if cross(here, there, point) < 0 or (cross(here, there, point) == 0 and further):
                there = point
        doubled, here = doubled + cross((0, 0), here, there), there
        if here == first:
            return Fraction(doubled, 2)


def area_around(cells):
    return hull_area({(x + i, z + j) for x, z in cells for i, j in product((0, 1), repeat=2)})


def plan(cells):
    return np.array([(x, z) for x, _, z, _ in cells])


def slow_measures(cells):
    layers = {}
    for x, y, z, _ in cells:
        layers.setdefault(y, []).append((x, z))
    top = max(layers)
    below = {cell[:3] for cell in cells if cell[1] != top}
    across, along = (min(c[axis] for c in cells) + max(c[axis] for c in cells) for axis in (0, 2))
    mirrored = sum(
        ((across - x, y, z) in below) + ((x, y, along - z) in below) for x, y, z in below
    )
    spared = (top - min(layers)) // 8
    spanned = range(min(layers) + spared, top - spared)
    cut = np.zeros((99, 99))
    for x, y, z in below:
        cut[x + 49, z + 49] += y in spanned
    solid = np.zeros((99, 99, 99), bool)
    for x, y, z, _ in cells:
        solid[x + 49, y + 49, z + 49] = True
    feet = layers[min(layers)]
    centre = tuple(round(np.mean(axis - axis.min())) + axis.min() for axis in plan(cells).T)
    result = {
        "pieces": ndimage.label(solid)[1],
        "footing": float(area_around(feet) / area_around(layers[top])),
        "top_fill": len(layers[top]) / np.prod(np.ptp(layers[top], axis=0) + 1),
        "balanced": area_around([*feet, centre]) == area_around(feet),
        "material": len(cells),
        "legs": ndimage.label(cut == max(len(spanned), 1), np.ones((3, 3)))[1],
        "symmetry": mirrored / max(2 * len(below), 1),
        "height": top - min(layers) + 1,
        "surface": len(layers[top]),
        "stability": sum(area_around(layer) for y, layer in layers.items() if y != top),
        "excess": len(cells) - len(layers[top]),
    }
    stands = result["pieces"] == 1 and result["footing"] >= 0.5 and result["balanced"]
    return result | {"feasible": stands}


def test_measures_agree_with_a_slow_version_on_evolved_forms():
    config = make_config("table-print", {"population": 40})
    evolver = Evolver(config, seed=2)
    for generation in [evolver.step() for _ in range(31)][::15]:
        for index in range(len(generation)):
            design = design_in(generation, index, config.problem)
            assert design.measures == slow_measures(design.cells)


def test_an_empty_layer_adds_height_but_no_stability():
    design = grow("start F(2) up skip(3) F", problem="table")
    assert list(design.measures.values())[:6] == [5, 1, 3, 3, 4, 0]


@pytest.mark.parametrize(
    ("preset", "width", "depth", "height", "optimum"),
    [("table", 40, 40, 40, 25_600_000), ("table-print", 50, 20, 20, 5_000_000)],
)
def test_a_full_top_on_four_corner_legs_scores_the_optimum(preset, width, depth, height, optimum):
    leg = f"[ down F({height - 1}) ]"
    rules = f"""start {{ {leg} F({width - 1}) left {leg} F({depth - 1}) left }}(2) Top
        rewrites 1
        Top -> {{ [ left F({depth - 1}) ] F }}({width - 1})"""
    assert grow(rules, problem=preset).fitness == optimum == problem_for(preset, {}).optimum
    assert grow(rules, problem=preset).measures.items() >= {("legs", 4), ("symmetry", 1)}


def test_a_flat_form_scores_zero():
    assert grow("start F(9) left F(9)", problem="table").fitness == 0


_TOP = "{ [ left F(9) ] F }(9) left F(9) right"  # 10 by 10. It ends at the far corner.


def _with_legs(*lengths):
    """A top with a leg of each length at its corners in turn."""
    legs = " ".join(f"[ down F({length}) ] left F(9)" for length in lengths)
    return f"start {_TOP} left {legs}"


@pytest.mark.parametrize(
    ("rules", "fault"),
    [
        (_with_legs(8, 8, 8, 8), None),
        (_with_legs(8, 8, 8), None),
        (_with_legs(9, 8, 8, 8), "its feet span 1% of its top"),
        (_with_legs(8, 8, 8, 8) + " down skip(2) up skip(1) left skip(1) F", "in 2 pieces"),
        ("start [ down F(3) ] F down F down F(20)", "would tip"),
    ],
)
def test_a_table_that_would_not_stand_says_why_and_keeps_its_fitness(rules, fault):
    design = grow(rules, problem="table")
    faults = " ".join(problem_for("table", {}).faults(design.measures))
    assert design.measures["feasible"] == (fault is None)
    assert fault in faults if fault else not faults
    in_the_paper = grow(rules, problem="table-paper")
    assert in_the_paper.measures["feasible"]
    assert in_the_paper.fitness == design.fitness > 0


def test_each_term_is_raised_to_its_weight():
    rules = _with_legs(8, 8, 8, 8)
    weights = {"height_weight": 2, "surface_weight": 0.5, "stability_weight": 0, "excess_weight": 3}
    assert grow(rules, problem="table").fitness == 9 * 100 * 800 / 32
    assert grow(rules, problem="table", **weights).fitness == 9**2 * 10 / 32**3
    assert problem_for("table", weights).optimum is None


def test_a_run_from_before_a_setting_goes_on_without_it():
    stored = make_config("table").settings.model_dump()
    assert stored_config(*find_preset("table"), stored).settings.must_stand
    del stored["must_stand"]
    assert not stored_config(*find_preset("table"), stored).settings.must_stand
