import pytest

from evolution import RuleError, SettingsError, grow
from evolution.examples import EXAMPLES
from evolution.search.config import make_config


@pytest.mark.parametrize("name", ["hornby-table", "hornby-tree", "coates-branching"])
def test_a_constant_changes_nothing_about_how_rules_grow(name):
    rules = EXAMPLES[name].rules
    plain = grow(rules)
    classic = grow(f"{rules}\ndefine unused = 1")
    assert (classic.cells, classic.commands) == (plain.cells, plain.commands)
    assert (classic.rewrites, classic.notes) == (plain.rewrites, plain.notes)
    assert grow(classic.genome).cells == plain.cells


@pytest.mark.parametrize(
    ("lines", "length"),
    [
        ("start A(3)\nA(n) : n == 3 && n > 1 || n < 0 -> F(n ^ 2)", 9),
        ("define k = sqrt(16)\nstart F(k)", 4),
        ("start B A A\nB < A -> F(5)", 5),
        ("start A\nA -> F(2) : 0\nA -> F(7) : 1", 7),
    ],
)
def test_the_classic_language_draws_cells(lines, length):
    design = grow(f"lattice square\nrewrites 1\n{lines}")
    assert design.cells == [(0, y, 0, "wall") for y in range(length + 1)]
    assert (design.lattice, design.rewrites, design.segments) == ("square", 1, None)


def test_they_are_measured_and_cut_short_as_other_rules_are():
    design = grow("start up F\nrewrites 50\nF : 1 == 1 -> F F", problem="table")
    assert (design.rewrites, design.measures["height"]) == (5, 33)
    assert "5 of 50" in design.notes[0]


def test_what_they_cannot_do_is_refused_with_the_cause():
    with pytest.raises(RuleError, match=r"line 3, .*no parameter"):
        grow("define k = 2\nstart A\nA -> F(kk)")
    with pytest.raises(RuleError, match=r"line 3, .*lattice continuous"):
        grow("lattice cubic\ndefine k = 2\nstart set_width(k) F")
    with pytest.raises(RuleError, match="line 2, "):
        grow("define k = 2\nstart [ { ] }(9) F")
    with pytest.raises(SettingsError, match="bred only with lattice continuous"):
        make_config("table", {"start_rules": "start F(2 ^ 3)"})
