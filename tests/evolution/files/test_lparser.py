import math

import numpy as np
import pytest

from evolution import InputError, grow
from evolution.search.designs import form_of


def system(*lines, depth=1, angle=90, thickness=20):
    return "\n".join(["# Mine", f"{depth} # depth", str(angle), str(thickness), *lines, "@"])


def segments(text):
    return np.array(grow(text).segments)


def lengths(text):
    drawn = segments(text)
    return np.linalg.norm(drawn[:, 3:6] - drawn[:, :3], axis=1)


def last_step(text):
    last = segments(text)[-1]
    return last[3:6] - last[:3]


@pytest.mark.parametrize(
    ("turns", "step"),
    [
        ("", (0, 1, 0)),
        ("+", (-1, 0, 0)),
        ("-", (1, 0, 0)),
        ("^", (0, 0, 1)),
        ("&", (0, 0, -1)),
        (">+", (0, 0, 1)),
        ("<+", (0, 0, -1)),
        ("|", (0, -1, 0)),
        ("%+", (1, 0, 0)),
        ("+(-30)", (0.5, math.sqrt(0.75), 0)),
        (":(.5);(2)+", (-1, 0, 0)),
        (":+", (-math.sin(math.radians(81)), math.cos(math.radians(81)), 0)),
        (";-", (math.sin(math.radians(100)), math.cos(math.radians(100)), 0)),
        ("t(1)", (0, 1, 0)),
        ("&t", (0, -math.sin(0.2), -math.cos(0.2))),
        ("&(30)t(1)", (0, math.cos(math.pi / 6 + 0.5), -math.sin(math.pi / 6 + 0.5))),
        ("&%t", (0, math.sin(0.2), -math.cos(0.2))),  # Toward the turtle's own down.
        ("&>(37)$^", (0, 1, 0)),
        ("&+", (-1, 0, 0)),
        ("&$+", (1, 0, 0)),
        ("&$$+", (1, 0, 0)),
    ],
)
def test_each_turn_goes_the_way_that_it_does_in_lparser(turns, step):
    assert last_step(system(f"{turns}F")) == pytest.approx(step, abs=1e-9)


def test_a_plain_step_is_one_and_an_argument_is_in_hundredths():
    text = system("FZ'F\"F'(.5)ZF(30)Z(30)[\"(4)F]F")
    assert lengths(text) == pytest.approx([1, 0.5, 0.9, 1, 0.25, 0.3, 0.3, 2, 0.5])
    assert segments(system("fzg(25)F"))[0, 1] == pytest.approx(1.75)


def test_thickness_is_a_share_of_each_segments_length():
    widths = 2 * segments(system("FZF(300)!F?F?(2)'(.25)F"))[:, 6]
    assert widths == pytest.approx([0.2, 0.1, 0.6, 0.14, 0.2, 0.1])


def test_a_polygon_begins_where_it_opens_and_takes_no_corner_from_g():
    design = grow(system("{g-f-gz(100)+[g.]}"))
    assert np.array(design.polygons)[0, :, :2].tolist() == [[0, 0], [1, 1], [1, -1], [2, -1]]
    assert not design.segments


def test_polygons_nest_across_rules():
    design = grow(system("[A][B]", "A=[+gA{.].", "B=B-.g.}", depth=4, angle=10))
    assert len(design.polygons) == 4


def test_colours_begin_at_two():
    assert form_of(grow(system("FcF[c(8)F]F"))).figure.colours.tolist() == [2, 3, 8, 3]


def test_a_random_turn_stays_within_its_argument_and_a_rule_can_remove_it():
    assert math.cos(math.radians(5)) ** 2 < last_step(system("~(5)F"))[1] < 1
    assert last_step(system("~(5)F", "~=_")).tolist() == [0, 1, 0]


def test_an_argument_passes_to_the_end_of_a_successor():
    assert lengths(system("A(30)", "A=ZB", "B=F", "F=FF", depth=3)) == pytest.approx([0.5, 1, 0.3])


def test_a_rule_that_ends_in_an_argument_drops_that_of_its_head():
    text = system("F(30)", "F='(2)F'(.5)", depth=3)
    assert lengths(text) == pytest.approx([8])
    assert "line 6: this rule drops the argument of 'F'" in " ".join(grow(text).notes)


def test_a_rule_for_one_move_leaves_the_others_alone():
    assert lengths(system("FZZ(10)", "F=FF", depth=2)) == pytest.approx([1, 1, 1, 1, 0.5, 0.1])


def test_a_fraction_of_a_rewrite_shrinks_what_it_adds_and_nothing_after():
    text = system("AZ", "A=F'(.5)A", depth=1.25)
    assert lengths(text) == pytest.approx([1, 0.125, 0.25])
    assert segments(text)[:, 6] / lengths(text) == pytest.approx([0.1, 0.025, 0.1])


def test_the_layout_with_keywords_has_its_own_units_and_colours():
    design = grow(
        "recursion 2\nthickness 10\nmin_thickness 15\nshape 1\ncolor 17 255 0 128\n"
        "axiom c(17) A  # with blanks\nrule A = F(2) + Z A"
    )
    figure = form_of(design).figure
    assert figure.segments[1, 3:5] == pytest.approx([-math.sqrt(0.125), 2 + math.sqrt(0.125)])
    assert 2 * figure.segments[:, 6] == pytest.approx([0.2, 0.15, 0.2, 0.15])
    assert figure.palette[figure.colours[0]] == "#ff0080"
    assert "passed over: shape" in " ".join(design.notes)


def test_words_may_follow_a_number_and_nothing_is_read_after_the_end():
    assert len(segments("2 rewrites\n25 degrees\n10\nF\nF=F+F\n@ end\nF=")) == 4


def test_a_translation_that_is_too_long_leaves_only_cells_or_is_refused():
    design = grow(system("F" + "?!" * 15_000))
    assert (len(design.cells), design.segments) == (2, None)
    assert "it has no lines: its translation has more than 500,000" in " ".join(design.notes)
    with pytest.raises(InputError, match="its translation has more than 500,000 characters"):
        grow(system("Z" + "?!" * 15_000))


@pytest.mark.parametrize(
    ("lines", "count", "note"),
    [
        (("F*X",), 1, "do nothing: '*', 'X'"),
        (("F", "F=FF For growth"), 2, "line 6: LParser stops at a blank, and omits 'For growth'"),
        (("F", "F=FF", "F=FFF"), 2, "line 7: LParser uses only the first rule for 'F'"),
        (("F|(3)F",), 2, "line 5: '|' takes no argument"),
        (("F(1)(2)",), 1, "line 5: '(2)' follows no command"),
        (("+(a)F", "a=35"), 1, "line 5: '(a)' is no plain number, and is read as 35"),
    ],
)
def test_what_is_doubtful_gets_a_note(lines, count, note):
    design = grow(system(*lines, angle=25))
    assert len(design.segments) == count
    assert note in " ".join(design.notes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (system("F", "AB=F"), "line 6.*a rule for one character"),
        (system("F", "[=F"), r"line 6.*a rule for '\[' is not supported"),
        (system("f"), "line 5.*nothing in it draws"),
        (system("F", angle="22,5"), "line 3.*with no comma"),
        (system(), "expected the axiom"),
        ("recursion some\naxiom F", "line 1.*recursion takes a number"),
        ("color 1 300 0 0\naxiom F", "line 1.*from 0 to 255"),
    ],
)
def test_what_cannot_be_drawn_is_refused_at_its_line(text, cause):
    with pytest.raises(InputError, match=cause):
        grow(text)
