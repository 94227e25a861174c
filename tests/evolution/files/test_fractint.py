import numpy as np
import pytest

from evolution import InputError, grow
from evolution.search.designs import form_of
from tests import literal_fractint


def entry(*lines):
    return "\n".join(["Mine {", *lines, "}"])


def ends(text):
    return np.array(grow(text).segments)[:, 3:5].round(6).tolist()


@pytest.mark.parametrize(
    "lines",
    [
        ("angle 7", "AXIOM f+G-F", "f=F[+f]g-F ; a comment", "g=Gg"),
        ("Angle 9", "Axiom FX", "X=@.7[+FX]@I1.5-F@Q2X", "X=@IQ3F@qi5F@2.5.5F"),
        ("Angle 10", "Axiom F", "F=+F!F-[!F+F]|F!"),
        ("Angle 5", "Axiom F", "F=F|F+F"),
        ("Angle 7", "Axiom F", "F=F|!F+F|"),
        ("Angle 4", "Axiom D", r"D=D\33.5M+[/71!D\20D]D"),
        ("Angle 11", "Axiom FD", r"F=F+[D\40!F]M-G|", "D=/15D!|+F", "M=MG"),
        ("Angle 4", 'Axiom FL"', "L=RF+B", "R=-L#", "B=V", "V=F", '"=#F', "#=+F"),
        ("Angle 12", r"Axiom 2@2F\2DC2<2F@.5X", "2=+F2", "X=5F"),
        ("Angle 8", "Axiom F", "F=F+@1.", "F=5F"),
        ("Angle 8", "Axiom XF", "X=+F[-X]]FF"),
        ("Angle=6", "Axiom=FXF", "F F-F", "X"),
        ("Angle 6", r"Axiom D\-30D@F"),
    ],
    ids=[
        "case and moves",
        "scaling",
        "reversal",
        "an odd angle",
        "an odd angle reversed",
        "degrees",
        "both headings",
        "any character",
        "digits",
        "a number split over two lines",
        "a stray bracket",
        "other separators",
        "missing numbers",
    ],
)
def test_an_entry_draws_what_a_literal_turtle_does(lines):
    text = entry(*lines)
    for rewrites in range(4):
        expected = literal_fractint.draw(literal_fractint.entries(text)["Mine"], rewrites)
        segments = np.array(grow(text, rewrites=rewrites).segments)
        assert segments[:, [0, 1, 3, 4]] == pytest.approx(np.array(expected)[:, :4], abs=1e-9)
        assert not segments[:, [2, 5]].any()


def test_each_heading_has_its_own_turns_and_begins_to_the_right():
    assert ends(entry("Angle 4", "Axiom +FD/90DF")) == [[0, 1], [1, 1], [1, 0], [1, 1]]


def test_colours_are_set_stepped_and_restored():
    figure = form_of(grow(entry("Angle 5", "Axiom FC3F[<2F]>1FC20F"))).figure
    assert figure.colours.tolist() == [15, 3, 5, 2, 4]
    assert len(set(figure.palette)) == 16


def test_an_entry_has_cells_only_if_it_fits_a_lattice():
    square = grow(entry("Angle 4", "Axiom F+F+F+F"))
    assert (len(square.cells), len(square.segments)) == (4, 4)
    pentagon = grow(entry("Angle 5", "Axiom F+F+F+F+F"))
    assert (len(pentagon.cells), len(pentagon.segments)) == (0, 5)


@pytest.mark.parametrize("opening", ["Mine{", "Mine (second try) {", "Mine\n{"])
def test_an_entry_is_named_by_its_first_word(opening):
    text = f"{{ About\nthis file }}\n{opening}\nAngle 5\nAxiom FF\n}}\nOther {{Angle 5\nAxiom F}}"
    assert len(grow(text, entry="mine").segments) == 2


def test_a_repeat_in_our_own_language_opens_no_entry():
    assert len(grow("start F { Angled }(2)\nrewrites 1\nAngled -> F").cells) == 4


def test_a_flood_of_notes_is_cut_short():
    notes = grow(entry(*["Angle 5"] * 31, "Axiom F")).notes
    assert notes[20:] == ("there are 10 more such notes",)


@pytest.mark.parametrize(
    ("lines", "note"),
    [
        (("Angle 5", "Axiom F&X"), "do nothing: '&', 'X'"),
        (("Angle 22.5", "Axiom F"), "line 2: Angle takes a whole number, so it is 22"),
        (("Angle 90", "Axiom F"), "line 2: Angle 90 is read as a turn of 360°/90"),
        (("Angle 5", "Axiom F", "Axiom FF"), "line 4: this Axiom replaces"),
        (("Angle 5", "Axiom F]+F"), "line 3: Fractint stops at a ] with no [, and omits ']+F'"),
        (("Angle 5", "Axiom F[+F"), "line 3: a [ has no ]"),
        (("Angle 5", "Axiom F@F"), "line 3: '@' has no number"),
        (("Angle 5", "Axiom C", "C=FC"), "line 4: C has a rule"),
    ],
)
def test_what_is_doubtful_gets_a_note(lines, note):
    assert note in " ".join(grow(entry(*lines)).notes)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (("Angle 5", "Axiom F", "+=-"), r"line 4.*'\+' is a command"),
        (("Angle 5", "Axiom F", "Order 3"), "line 4.*got 'ORDER 3'"),
        (("Angle 5", "Axiom", "F=FF"), "line 3.*Axiom is empty"),
        (("Angle 5", "Axiom G"), "line 3.*nothing in it draws"),
        (("Axiom F",), "needs an Axiom, and an Angle"),
    ],
)
def test_what_cannot_be_drawn_is_refused_at_its_line(lines, cause):
    with pytest.raises(InputError, match=cause):
        grow(entry(*lines))
