import json
import math
from pathlib import Path
from random import Random

import numpy as np
import pytest

from evolution import InputError, RuleError, grow
from evolution.files.results import design_json
from evolution.rules.continuous.growth import Caps, grow_system
from evolution.rules.continuous.parser import parse
from evolution.rules.continuous.printer import to_text
from tests import literal_continuous


def text_of(*lines):
    return "\n".join(["lattice continuous", *lines])


def grown(*lines, **options):
    return grow(text_of(*lines), **options)


def lengths(design):
    return [round(math.dist(each[:3], each[3:6]), 9) for each in design.segments]


_COMMANDS = [
    *[
        "F",
        "F",
        "F",
        "backward",
        "stroke",
        "skip",
        "glide",
        "left",
        "right",
        "up",
        "down",
        "clockwise",
        "counterclockwise",
    ],
    *[
        "level",
        "mirror",
        "swap_heading",
        "next_colour",
        "begin_polygon",
        "vertex",
        "end_polygon",
        "cut",
    ],
    *["[", "[", "]", "]", "A", "A", "A", "B", "B", "C"],
    *("F({})", "left({})", "up(37 * {})", "P({})", "P({})", "Q({}, 2)", "wiggle(20)"),
    *("set_step({})", "scale_step(0.8)", "set_width({})", "scale_width(0.7)", "colour({})"),
    *("set_angle(31)", "scale_angle(1.5)", "tropism(0.3, -1, 0.2, 0.2)", "bend(1, 0.4, 0, 0.5)"),
    *("mirror(0)", "mirror(1)", "relative_width", "relative_width(0.08)", "droop(0.4)"),
    "add_angle(-7)",
    "{{ F A }}({})",
    "begin_polygon skip left F up skip end_polygon",
]
_HEADS = {
    **dict.fromkeys(("A", "B", "F", "A < B", "B > A", "F A < A > F", "A > [ F ] B"), "k"),
    **dict.fromkeys(("P(x)", "P(x) : x > 1 || x == 0", "P(x) < A", "Q(y, x) : y != x"), "x"),
    "P(x) < P(y) > P(z) : x <= z && !(y < 0)": "y",
}


def random_system(random):
    def successor(name, count):
        values = (name, f"{name} / 2", f"3 - {name} % 2", f"{name} ^ 0.5", "random(1, 3)", "2")
        return " ".join(
            random.choice(_COMMANDS).format(random.choice(values)) for _ in range(count)
        )

    lines = ["angle 23", "define k = 3 / 2", f"seed {random.randrange(99)}", "rewrites 3"]
    lines += [f"start A {successor('k', 14)}", f"draw C -> {successor('k', 2)}"]
    lines += ["ignore left up skip"] * random.randrange(2)
    for head in random.choices(list(_HEADS), k=9):
        chance = random.choice(["", "", " : 0.3", " : 2"])
        lines.append(f"{head} -> {successor(_HEADS[head], random.randrange(9))}{chance}")
    return parse(text_of(*lines))


def test_the_kernels_agree_with_a_literal_rewriter_and_turtle():
    random = Random(1)
    counts = np.zeros(2)
    for _ in range(120):
        system = random_system(random)
        assert parse(to_text(system)) == system
        figure = grow_system(system).figure
        segments, polygons = literal_continuous.draw(system)
        tags = (figure.parents, figure.depths, figure.rules, figure.colours)
        ours = np.column_stack([figure.segments, *tags])
        np.testing.assert_allclose(ours, np.reshape(segments, (-1, 11)), atol=1e-7)
        for one, other in zip(figure.polygons(), polygons, strict=True):
            np.testing.assert_allclose(one, other, atol=1e-7)
        counts += len(segments), len(polygons)
    assert counts.min() > 50


def test_the_plain_turtle_draws_the_same_numbers_as_the_full_one():
    random = Random(2)
    words = ("F", "F", "skip", "A", "[", "]", "<", ">", "^", "v", "/", "\\")
    for _ in range(20):
        lines = ("angle 23", "rewrites 3", f"A -> F A {' '.join(random.choices(words, k=20))}")
        plain = grow_system(parse(text_of("start A", *lines))).figure
        full = grow_system(parse(text_of("start A set_step(1)", *lines))).figure
        for name in ("segments", "parents", "depths", "rules", "colours"):
            np.testing.assert_array_equal(getattr(plain, name), getattr(full, name))


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("2 ^ 3 ^ x", 512),
        ("10 - x ^ 2 * -1", 14),
        ("5 + -x ^ 2", 1),
        ("(-x) ^ 2 + x ^ -1", 4.5),
        ("9 - (x - 1) - 7 % x", 7),
        ("(x > 1) + (x >= 3) + (x == 2 && x != 1) + (0 || x) + !x", 3),
        ("sin(15 * x) + cos(30 * x) + tan(90 / x)", 2),
        ("asin(1 / x) + acos(1 / x) + atan(x / 2) + atan2(x, 0)", 225),
        ("sqrt(8 * x) + log(exp(x)) + abs(-x) + sign(-x)", 7),
        ("floor(x + 0.7) + ceil(x + 0.1) + trunc(-x - 0.7) + round(x + 0.5)", 6),
        ("min(x, 1) + max(x, 1)", 3),
        ("1 + x / 0 + x % 0 + sqrt(-x) + log(-x) + (-x) ^ 0.5 + asin(x) + tan(45 * x)", 1),
        ("x ^ 9999 + exp(999 * x)", 1e6),
    ],
)
def test_an_expression_has_one_value_with_a_parameter_or_a_constant(expression, expected):
    with_parameter = grown("start A(2)", "rewrites 1", f"A(x) -> F({expression})")
    with_constant = grown(f"start F({expression})", "define x = 2")
    assert lengths(with_parameter) == lengths(with_constant) == [expected]
    assert lengths(grow(with_parameter.genome)) == [expected]


def test_a_plain_step_is_one_unit_upward_and_quarter_turns_are_exact():
    design = grown("start F left F up F")
    assert [each[3:] for each in design.segments] == [
        [0, 1, 0, 0.05],
        [-1, 1, 0, 0.05],
        [-1, 1, 1, 0.05],
    ]
    assert (design.lattice, design.cells, design.commands) == ("continuous", [], 5)


def test_a_signal_climbs_into_every_branch_and_comes_down_only_the_stem():
    """The acropetal and basipetal signals of Prusinkiewicz and Lindenmayer (1990)."""
    drawing = ("ignore left right", "draw A -> F(1)", "draw B -> F(2)")
    upward = ("start B [ left A ] A [ right A ] A", "B < A -> B", *drawing)
    assert lengths(grown(*upward, rewrites=1)) == [2, 2, 2, 1, 1]
    downward = ("start A [ left A ] A [ right A ] B", "A > B -> B", *drawing)
    assert lengths(grown(*downward, rewrites=2)) == [2, 1, 2, 1, 2]


def test_chance_follows_its_weights_and_its_seed():
    rules = ("start { A }(4000)", "rewrites 1", "A -> F(1) : 1", "A -> F(2) : 3")
    design = grown("seed 5", *rules)
    assert lengths(design).count(2) == pytest.approx(3000, abs=100)
    assert grow(design.genome).segments == design.segments != grown("seed 6", *rules).segments


def test_tropism_bends_a_level_branch_down():
    first, second = grown("start left tropism(0, -1, 0, 0.25) F F").segments
    assert first[4] == 0
    assert second[4] == pytest.approx(-math.sin(0.25))


def test_a_leaf_is_a_polygon_in_the_library_and_in_json():
    design = grown("start F begin_polygon { skip left }(4) end_polygon")
    assert design.polygons == [[[0, 1, 0], [0, 2, 0], [-1, 2, 0], [-1, 1, 0]]]
    printed = json.loads(design_json(design))
    assert (printed["segments"], printed["polygons"]) == (design.segments, design.polygons)
    assert grow("start F").segments is None


def test_a_branch_tapers_to_the_thickest_that_goes_on():
    rules = "start set_width(4) F [ set_width(1) F ] set_width(2) F skip set_width(1) F"
    assert grow_system(parse(rules)).figure.end_radii().tolist() == [1, 0.5, 1, 0.5]


@pytest.mark.parametrize(
    ("lines", "rewrites", "cause"),
    [
        (("start F", "F -> F F"), 9, "more than 1,000 segments"),
        (("start F A", "A -> A A"), 13, "more than 10,000 symbols"),
        (("start F A", "A -> { { }(1e6) }(1e6)"), 0, "more than 1,000,000 calls"),
        (("start A", "A -> A B B B", "draw B -> F F"), 166, "more than 1,000 segments"),
        (("start F begin_polygon skip", "skip -> skip skip"), 9, "corners"),
        (("start F", "F -> F"), 1000, "at most 1,000 are allowed"),
    ],
)
def test_rules_that_explode_are_cut_short_with_a_note(lines, rewrites, cause):
    growth = grow_system(parse(text_of(*lines, "rewrites 5000")), Caps(1000, 10_000))
    assert growth.rewrites == rewrites
    assert cause in growth.notes[0]
    assert len(growth.figure.segments)


def test_what_cannot_fit_at_all_is_refused():
    with pytest.raises(InputError, match="Nothing was grown"):
        grown("start { F }(5000)", max_commands=100)
    with pytest.raises(InputError, match="Nothing was grown"):
        grown("start F", "F -> F F", "rewrites 9", max_commands=100, overflow="reject")


@pytest.mark.parametrize(
    ("start", "note"),
    [
        ("F ] F", "1 closing bracket"),
        ("F vertex end_polygon begin_polygon", "3 mark"),
        ("begin_polygon F end_polygon", "fewer than three corners"),
        ("FF F", "did you mean 'F F'"),
        ("skip", "Nothing is drawn"),
    ],
)
def test_what_draws_nothing_gets_a_note(start, note):
    assert note in " ".join(grown(f"start {start}").notes)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("A -> F(lenght)", "no parameter"),
        ("A -> F(sinh(1))", "not a function"),
        ("A -> F(min(1))", "takes 2"),
        ("A -> set_width", "takes 1"),
        ("A -> F + F", "expected a symbol"),
        ("A -> { F }", "repeat's count"),
        ("A B -> F", "one symbol"),
        ("A(x) < B(x) -> F", "named twice"),
        ("angel 25", "angle"),
        ("define r = random(0, 1)", "random"),
        ("palette red", "8a5a2b"),
        ("rewrites 2.5", "whole number"),
        ("start F", "already"),
        (f"A -> F({'(' * 999}1{')' * 999})", "nest"),
        (f"A -> F({'-' * 999}1)", "nest"),
        (f"A -> F({'1 ^ ' * 999}1)", "operators"),
        (f"A -> {'{' * 999}", "nest"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_refused_at_its_line(line, cause):
    with pytest.raises(RuleError, match=rf"line 3, .*{cause}"):
        grown("start A", line)


def test_the_manuals_tree_is_as_it_says():
    manual = (Path(__file__).parents[3] / "docs" / "continuous.md").read_text(encoding="utf-8")
    design = grow(manual.split("```")[1])
    assert (len(design.segments), len(design.polygons), design.notes) == (63, 64, ())
