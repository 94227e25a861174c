from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy import ndimage

from evolution import grow
from evolution.search.config import make_config, problem_for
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


def slow_measures(cells):
    layers = {}
    for x, y, z, _ in cells:
        layers.setdefault(y, []).append((x, z))
    top = max(layers)
    corners = [
        {(x + i, z + j) for x, z in layer for i, j in product((0, 1), repeat=2)}
        for y, layer in layers.items()
        if y != top
    ]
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
    return {
        "material": len(cells),
        "legs": ndimage.label(cut == max(len(spanned), 1), np.ones((3, 3)))[1],
        "symmetry": mirrored / max(2 * len(below), 1),
        "height": top - min(layers) + 1,
        "surface": len(layers[top]),
        "stability": sum(map(hull_area, corners)),
        "excess": len(cells) - len(layers[top]),
    }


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
