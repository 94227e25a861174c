from itertools import product
from math import hypot

import pytest

from evolution import SettingsError, grow
from evolution.problems.grid.targets import NAMED, drawing_of, read_target
from evolution.search.config import make_config
from evolution.search.designs import views_of
from tests.drawing import drawn

TARGETS = {
    "diagonal": lambda x, y: abs(x - y) <= 2,
    "cross": lambda x, y: 12 <= x <= 17 or 12 <= y <= 17,
    "circle": lambda x, y: 10.5 <= hypot(x - 14.5, y - 14.5) <= 15,
    "i": lambda x, y: y <= 3 or y >= 26 or 13 <= x <= 16,
}
PLUS = "lattice square\nstart { [ F(7) ] L }(4)"


@pytest.mark.parametrize("name", TARGETS)
def test_the_four_targets(name):
    assert all(NAMED[name][y, x] == TARGETS[name](x, y) for x, y in product(range(30), repeat=2))
    assert (read_target(drawing_of(NAMED[name])) == NAMED[name]).all()


def test_fitness_is_the_share_of_the_grid_that_matches():
    design = grow(PLUS, problem="shape-cross")
    assert design.measures == {"overlap": 59 / 324, "missed": 324 - 59, "extra": 0, "cells": 59}
    assert design.fitness == pytest.approx(100 * (900 - 265) / 900)


def test_a_static_form_is_centred_and_a_drawing_is_the_right_way_up():
    design = grow(drawn("#_\n##"), problem="shape", mapping="static", target="..../.#../.###/....")
    assert (design.measures["missed"], design.measures["extra"]) == (1, 0)
    view = views_of(design)[0]
    marks = {
        (x, y): view.swatches[paint].label
        for (x, y, *_), paint in zip(view.form.cells.tolist(), view.paint, strict=True)
    }
    assert marks == {(1, 1): "matched", (2, 1): "matched", (1, 2): "matched", (3, 1): "missed"}


@pytest.mark.parametrize(
    ("picture", "cells"), [("#_\n##", 675), ("###", 300), (("#" * 60 + "\n") * 4, 60)]
)
def test_a_dynamic_form_is_sampled_at_the_grids_cells(picture, cells):
    assert grow(drawn(picture), problem="shape", mapping="dynamic").measures["cells"] == cells


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        ("..../....", "the target is empty"),
        ("", "the target is empty"),
        ("##/#", "row 2 has 1 cell, and the first has 2"),
        ("circel", "did you mean 'circle'"),
        ("/".join(["#" * 201] * 2), "2 to 200 cells a side; got 201 × 2"),
    ],
)
def test_a_bad_target_is_refused(target, cause):
    with pytest.raises(SettingsError, match=f"target: .*{cause}"):
        make_config("shape", {"target": target})


def test_only_square_rules_are_mapped():
    with pytest.raises(SettingsError, match="shape needs lattice square; these rules use cubic"):
        grow("start F", problem="shape")
