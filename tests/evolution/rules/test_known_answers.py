"""The designs and figures that the papers publish, and the language's defining cases."""

import numpy as np
import pytest

from evolution import grow
from evolution.examples import EXAMPLES
from evolution.rules.parser import parse
from tests import literal


def places(design):
    return [cell[:3] for cell in design.cells]


def test_hornbys_table():
    table = grow(EXAMPLES["hornby-table"].rules, problem="table")
    assert (table.rewrites, table.commands, len(table.cells)) == (17, 5574, 1181)
    assert (np.ptp(places(table), axis=0) + 1).tolist() == [35, 39, 35]
    known = {"height": 39, "surface": 897, "stability": 46_550, "excess": 284}
    assert table.measures.items() >= known.items()
    assert table.fitness == pytest.approx(5_734_009.33, abs=0.005)


def test_hornbys_tree():
    tree = grow(EXAMPLES["hornby-tree"].rules)
    assert (tree.commands, len(tree.cells)) == (63, 62)
    assert np.min(places(tree), axis=0).tolist() == [-6, 0, -6]
    assert np.max(places(tree), axis=0).tolist() == [6, 9, 6]


def test_zhangs_branches():
    branches = grow(EXAMPLES["zhang-branches"].rules)
    assert branches.commands == 18
    expected = {(0, 0), (0, 1), (1, 1), (-1, 1), (0, 2), (1, 2), (-1, 2)}
    assert set(places(branches)) == {(x, y, 0) for x, y in expected}


def test_coates_branching():
    stages = [grow(EXAMPLES["coates-branching"].rules, rewrites=n) for n in (1, 2, 3)]
    assert [len(stage.cells) for stage in stages] == [5, 15, 49]
    assert stages[-1].commands == 474


@pytest.mark.parametrize(
    ("lattice", "commands", "second_cell"),
    [
        ("cubic", "F", (1, 0, 0)),
        ("cubic", "up F", (0, 1, 0)),
        ("cubic", "left F", (0, 0, -1)),
        ("cubic", "clockwise up F", (0, 0, 1)),
        ("isospatial", "F", (1, 1, 0)),
        ("isospatial", "POS1 F", (1, 0, 1)),
        ("isospatial", "POS2 F", (1, 0, -1)),
        ("isospatial", "POS3 F", (0, 1, -1)),
        ("isospatial", "POS4 F", (0, 1, 1)),
        ("isospatial", "POS5 F", (-1, 1, 0)),
        ("isospatial", "POS6 F", (1, -1, 0)),
        ("square", "F", (0, 1, 0)),
        ("square", "left F", (-1, 0, 0)),
        ("square", "POS3 F", (0, -1, 0)),
        ("square", "up clockwise POS5 F", (0, 1, 0)),
        ("hex", "F", (1, 0, 0)),
        ("hex", "POS1 F", (0, 1, 0)),
        ("hex", "left(2) F", (-1, 1, 0)),
        ("hex", "POS4 F", (0, -1, 0)),
        ("hex", "left(-1) F", (1, -1, 0)),
    ],
)
def test_first_step(lattice, commands, second_cell):
    assert places(grow(f"lattice {lattice}\nstart {commands}")) == [(0, 0, 0), second_cell]


def test_lindenmayers_algae():
    word = "ABAABABAABAAB"
    string = literal.rewritten(parse("start A\nA -> A B\nB -> A"), 5)
    assert "".join(letter.name for letter in string) == word
    # The kernel builds no string, so there the letters are commands that leave different cells.
    design = grow("start F1\nrewrites 5\nF1 -> F1 F2\nF2 -> F1")
    assert "".join({"permeable": "A", "space": "B"}[cell[3]] for cell in design.cells[1:]) == word


@pytest.mark.parametrize(
    ("arithmetic", "count", "steps"),
    [
        ("real", "7 / 2 * 2", 7),
        ("integer", "7 / 2 * 2", 6),
        ("ceiling", "7 / 2 * 2", 8),
        ("integer", "-7 / 2", -3),
        ("ceiling", "-7 / 2", -3),
        ("real", "3 + 5 / 0", 3),
        ("real", "2 + 3 * 4 - (1 - 2)", 15),
        ("real", "2.9", 2),
        ("real", "-2.9", -2),
        ("real", "1e6 * 1e6 / 1e5", 10),
        ("real", "1e999 - 999995", 5),
    ],
)
def test_counts(arithmetic, count, steps):
    assert grow(f"arithmetic {arithmetic}\nstart F({count})").cells[-1][0] == steps


def test_a_cell_keeps_its_first_kind_and_skip_fills_nothing():
    design = grow("start F1 F2 b(2) skip(4) F")
    assert design.cells == [
        (0, 0, 0, "wall"),
        (1, 0, 0, "permeable"),
        (2, 0, 0, "space"),
        (5, 0, 0, "wall"),
    ]


def test_a_rule_needs_the_same_count_of_parameters_but_not_the_same_spelling():
    assert len(grow("start forward F(1)\nrewrites 1\nf -> F(5)").cells) == 1 + 5 + 1
