import cmath

import pytest

from evolution import InputError, grow
from evolution.files.lsystems import as_rules
from evolution.rules.parser import parse

KOCH = "lattice hex\nstart F R R F R R F\nrewrites 2\nF -> F L F R R F L F"
FRACTINT = """; Two of ours
Flake { ; with a comment {
  angle 6
  AXIOM f--F--f
  F=F+F-
  f=-F+F ; joins the line before
}
Dust{Angle 4
  Axiom F
  F=FGF
  G=GGG}
"""
# A cube of side 2**n, written for these tests from the three-dimensional Hilbert curve.
HILBERT = "# A comment\n2 # depth\n90\n10\nX\nX=^<XF^<XFX-F^>>XFX&F+>>XFX-F>X->\n@\nnot read"


def walked(axiom, rules, rewrites, drawing, degrees):
    """How many points a plain turtle fills, with no lattice and nothing of ours."""
    for _ in range(rewrites):
        axiom = "".join(rules.get(letter, letter) for letter in axiom)
    at, heading, filled = 0j, 1 + 0j, {(0, 0)}
    for letter in axiom:
        heading *= cmath.rect(1, cmath.pi * degrees / 180 * {"+": 1, "-": -1}.get(letter, 0))
        at += heading * (letter in drawing + "f")
        filled |= {(round(at.real, 3), round(at.imag, 3))} if letter in drawing else set()
    return len(filled)


@pytest.mark.parametrize(
    "text",
    [
        "axiom F--F--F\nangle 60\niterations 2\nF=F+F--F+F",
        "Axiom: F−−F−−F\r\nAngle: 60°\r\nRules: F → F+F−−F+F\r\nn = 2",
        "axiom F‐‐F‐‐F\nstep 10, iterations 2\nangle 60\nF=F＋F--F+F // left half",
        "n=2, δ=60°\nω: F--F--F\np1: F --> F + F - - F + F  # Koch",
        "constants : +, -\nstart : F--F--F\nrules : (F -> F+F--F+F)\nangle : 60\norder 2",
    ],
)
def test_a_textbook_system_in_any_spelling(text):
    assert grow(text).cells == grow(KOCH).cells


@pytest.mark.parametrize(
    ("axiom", "rules", "drawing", "degrees"),
    [
        ("F-G-G", {"F": "F-G+F+G-F", "G": "GG"}, "FG", 120),
        ("A", {"A": "B-A-B", "B": "A+B+A"}, "AB", 60),
        ("L", {"L": "+RF-LFL-FR+", "R": "-LF+RFR+FL-"}, "F", 90),
        ("FG", {"F": "F+ff-GF", "f": "fff"}, "FG", 90),
        ("F", {"F": "F++F--F--F++F"}, "F", 45),
    ],
)
def test_every_letter_keeps_its_meaning(axiom, rules, drawing, degrees):
    text = f"axiom {axiom}\nangle {degrees}\n" + "\n".join(map("=".join, rules.items()))
    for rewrites in range(4):
        assert len(grow(text, rewrites=rewrites).cells) == walked(
            axiom, rules, rewrites, drawing, degrees
        )


def test_plus_turns_left():
    assert grow("axiom +F\nangle 90").cells == grow("lattice square\nstart left F").cells


def test_fractint_entries_are_blind_to_case_and_join_their_rules():
    assert grow(FRACTINT, entry="FLAKE").cells == grow(KOCH).cells
    assert [cell[0] for cell in grow(FRACTINT, entry="dust").cells] == [0, 1, 3, 7, 9]
    with pytest.raises(InputError, match="choose an entry of its 2: Flake, Dust"):
        grow(FRACTINT)
    with pytest.raises(InputError, match="did you mean 'flake'"):
        grow(FRACTINT, entry="flak")


@pytest.mark.parametrize("depth", [1, 2, 3])
def test_an_lparser_hilbert_curve_fills_a_cube(depth):
    cells = [cell[:3] for cell in grow(HILBERT, rewrites=depth).cells]
    assert len(cells) == 8**depth
    assert [max(axis) - min(axis) + 1 for axis in zip(*cells, strict=True)] == [2**depth] * 3


@pytest.mark.parametrize(
    "text",
    [
        "axiom F\nangle 25.7\nF=F[+F]F",
        "axiom F\nangle 60\nF=F&F",
        "axiom BF\nangle 90\nB < F > F -> FF",
        "axiom F\nangle 90\nF=F+F\nF=F-F",
        "axiom F\nangle 90\nF -> F+F : 0.33",
        "axiom F\nangle 90\nF (0.5) -> FF",
        "axiom F\nangle 90\nF=F[+F",
        "axiom F\nangle 90\nF=F%F",
        "axiom F\nangle 90\nF=" + "[" * 99 + "F" + "]" * 99,
    ],
)
def test_a_textbook_system_that_fits_no_lattice_has_segments_only(text):
    design = grow(text)
    assert design.lattice == "continuous"
    assert design.segments
    assert not design.cells


def test_a_system_must_draw_something():
    with pytest.raises(InputError, match=r"nothing in it draws.*such as: draw X"):
        grow("axiom X\nangle 90\nX=XY")


def test_a_misfit_that_growth_cannot_reach_is_no_matter():
    assert len(grow("1\n90\n5\nFF\nU=~F").cells) == 3


def test_our_own_text_takes_other_arrows_and_is_not_translated():
    plain = "start A(2)\nrewrites 2\nA(n) : n >= 1 -> F(n) A(n - 1)\nangle -> F"
    assert as_rules(plain) == (plain, None, None, ())
    for arrow in ("-->", "=", "=>", "→"):
        assert parse(plain.replace("->", arrow)) == parse(plain)
    assert parse(plain.replace("start", "start:").replace("rewrites", "rewrites =")) == parse(plain)
