"""Textbook L-systems, in the spellings in which they are printed."""

import math
from pathlib import Path

import numpy as np
import pytest

from evolution import RuleError, grow
from evolution.files.lsystems import as_rules
from evolution.rules.continuous.growth import grow_system
from evolution.rules.continuous.parser import parse

FIXTURES = Path(__file__).parents[2] / "fixtures" / "textbook"
FLAKE = "axiom F--F--F\nangle 60\niterations 2\nF=F+F--F+F"
SQUARE = "axiom F\nangle 90\niterations 1\n"


def fixture(name):
    return (FIXTURES / f"{name}.txt").read_text(encoding="utf-8")


def figure(text):
    return grow_system(parse(as_rules(text).drawn)).figure


def lines(text):
    return figure(text).segments[:, :6]


def notes(text):
    return "\n".join(as_rules(text).notes)


def plain_lines(axiom, rules, rewrites, degrees, drawing="F"):
    """The segments of a flat system, by rewriting strings and with nothing of ours."""
    for _ in range(rewrites):
        axiom = "".join(rules.get(letter, letter) for letter in axiom)
    at = 0j
    heading = 1j
    saved = []
    drawn = []
    turn = complex(math.cos(math.radians(degrees)), math.sin(math.radians(degrees)))
    for letter in axiom:
        heading *= {"+": turn, "-": 1 / turn}.get(letter, 1)
        if letter in drawing:
            drawn.append([at.real, at.imag, 0, (at + heading).real, (at + heading).imag, 0])
        if letter in drawing + "f":
            at += heading
        elif letter == "[":
            saved.append((at, heading))
        elif letter == "]":
            at, heading = saved.pop()
    return np.array(drawn)


def assert_same(ours, expected):
    np.testing.assert_allclose(ours, expected, atol=1e-9)


@pytest.mark.parametrize(
    ("name", "count", "lattice"),
    [
        ("hilbert", 255, "square"),
        ("dashes", 3, "square"),
        ("late-start", 2, "square"),
        ("percent-comment", 48, "hex"),
        ("slash-comment", 48, "hex"),
        ("hash", 6, "square"),
        ("cut", 3, "square"),
        ("polygon", 1, "square"),
        ("headed", 1372, "square"),
        ("subscripts", 16, "square"),
        ("dragon45", 64, "continuous"),
        ("split-brackets", 3, "continuous"),
    ],
)
def test_each_drawing_move_is_a_segment_of_length_one(name, count, lattice):
    design = grow(fixture(name))
    segments = np.array(design.segments)
    assert design.lattice == lattice
    assert_same(np.linalg.norm(segments[:, 3:6] - segments[:, :3], axis=1), np.ones(count))


def test_nothing_is_drawn_at_the_origin_unless_a_move_draws_there():
    assert_same(lines(fixture("late-start")), [[0, 2, 0, 0, 3, 0], [0, 3, 0, 0, 4, 0]])


def test_a_hash_within_a_word_widens_the_line():
    first, second, third = figure(fixture("hash")).segments[:3, 6]
    assert first < second == third


def test_a_cut_takes_the_rest_of_its_branch_from_the_cells_too():
    assert grow(fixture("cut")).cells == grow("axiom F[+F]F\nangle 90").cells


def test_braces_make_a_polygon():
    (corners,) = grow(fixture("polygon")).polygons
    assert_same(corners, [[0, 1, 0], [0, 2, 0], [-1, 2, 0], [-1, 1, 0]])


def test_a_system_that_turns_is_asked_for_its_angle():
    with pytest.raises(RuleError, match=r"line 4.*needs a line such as: angle 90"):
        grow(fixture("encyclopedia"))


@pytest.mark.parametrize(
    "text",
    [
        *(FLAKE.replace("=", arrow) for arrow in (" ↦ ", "⇒", " ::= ", " := ", " ---> ", ": ")),
        *(FLAKE.replace("=", arrow) for arrow in (r" \rightarrow ", " -&gt; ", " —> ", " : * → ")),
        *(FLAKE + comment for comment in (" % Koch", "% the flake", " %Koch", " ; Koch", ";")),
        *(FLAKE + comment for comment in (" // X", "//the flake", " # F", "#Koch", " // 2")),
        *(FLAKE + comment for comment in (" /* F\nF */", " -- Koch", " (the Koch curve)", ".")),
        *(f"{mark} F=FF\n{FLAKE}" for mark in ("#", "%", ";", "//")),
        *(FLAKE.replace("60", angle) for angle in ("π/3", "360/6", "60º", "60 degrees", "60,0")),
        FLAKE.replace("60", "60 % F").replace("2", "2 // F"),
        "Koch snowflake\n==========\nAxiom:\n  F--F--F\nRules:\n  1. F → F+F--F+F\n"
        "Angle (degrees): 60\nNumber of iterations: 2",
        "a\nn=2, δ=60◦\nF−−F−−F\nF→F+F−−F+F",
        "Snowflake: n = 2 δ = 60°\nw : F--F--F\np₁ : F → F+F\n    --F+F",
        "axiom: F--F--F angle: 60 iterations: 2 rules: F=F+F--F+F",
        "- axiom: F--F--F\n- angle δ: 60\n- depth: 2\n- F -> F+F--F+F",
        'axiom = "F--F--F"\nrules = {"F": "F+F--F+F"}\nangle = 60\nn = 2',
        '{\n"axiom": "F--F--F",\n"rules": {\n"F": "F+F--F+F"\n},\n"angle": 60,\n"n": 2\n}',
        "#define N 2\nLsystem: 1\nderivation length: N\nangle factor: 6\nAxiom: F--F--F\n"
        "F --> F+F--F+F\nendlsystem",
        "variables : F\nconstants : + −\nstart : F−−F−−F\nrules : (F → F+F−−F+F)\nn = 2\n"
        'Here, F means "draw forward", + means "turn left 60°", and − means "turn right 60°".',
        "G = (V, ω, P)\nV = {F, +, -}\nω = F--F--F\nP = {F → F+F--F+F}\nø = 60\n2 iterations",
        "| Axiom | F--F--F |\n|---|---|\n| Rule | F → F+F--F+F |\n| Angle | 60° |\n| n | 2 |",
        FLAKE + "\nn = 0:\nF--F--F\nn = 1: F+F--F+F--F+F--F+F--F+F--F+F",
        FLAKE.replace("iterations 2", "n = 1\nn = 2"),
        *(FLAKE + comment for comment in (" //KOCH FLAKE", "// KOCH", " // F -> FF", " #(one)")),
        "(axiom F--F--F)\nThe angle is 60 degrees.\n(n=2)\n#define\n(F=F+F--F+F)",
        FLAKE.replace("60", "60° (exactly)") + " % FF\n[ → [\n+ → +",
        FLAKE + " ; FF",
        FLAKE + "\nF = draw a line\n+ = turn left\nStart with a triangle, and repeat.",
    ],
)
def test_the_snowflake_in_any_spelling(text):
    assert_same(lines(text), plain_lines("F--F--F", {"F": "F+F--F+F"}, 2, 60))
    assert as_rules(text).text == as_rules(FLAKE).text


@pytest.mark.parametrize(
    "rules",
    [
        "rules : (X → F+[[X]-X]-F[-FX]+X), (F → FF)",
        "rules : (X → F+[[X]-X]-F[-FX]+X) (F → FF)",
        "rules : (X → F+[[X]-X]-F[-FX]+X, F → FF)",
        "Rules: X=F+[[X]-X]-F[-FX]+X;F=FF",
        "rules: X=F+[[X]-X]-F[-FX]+X F=FF",
        "Rule 1: X = F + [ [ X ] - X ] - F [ - F X ] + X\nRule 2: F = F F",
    ],
)
def test_a_fern_with_several_rules_on_a_line(rules):
    text = f"variables : X F\nconstants : + − [ ]\nstart : X\n{rules}\nangle : 25°"
    assert_same(lines(text), plain_lines("X", {"X": "F+[[X]-X]-F[-FX]+X", "F": "FF"}, 3, 25))
    assert notes(text) == ""


@pytest.mark.parametrize(
    ("left", "right"),
    [("Fl", "Fr"), ("F_l", "F_r"), ("Fₗ", "Fᵣ"), ("F_{l}", "F_{r}"), ("F1", "F2"), ("F l", "F r")],
)
def test_a_subscript_makes_a_symbol_of_its_own(left, right):
    text = fixture("subscripts").replace("Fl", left).replace("Fr", right)
    assert_same(lines(text), plain_lines("L", {"L": "L+R+", "R": "-L-R"}, 4, 90, "LR"))


def test_a_legend_says_what_digits_and_brackets_do():
    text = """variables : 0, 1
        constants: "[", "]"
        axiom  : 0
        rules  : (1 → 11), (0 → 1[0]0)
        0: draw a line segment ending in a leaf
        1: draw a line segment
        [: push position and angle, turn left 45 degrees
        ]: pop position and angle, turn right 45 degrees"""
    assert_same(lines(text), plain_lines("0", {"1": "11", "0": "1[+0]-0"}, 3, 45, "01"))


def test_a_legend_says_which_letters_move():
    text = (
        'start : A\nrules : (A → ABA), (B → BBB)\nLet A mean "draw forward" and B mean "move on".'
    )
    assert_same(lines(text), plain_lines("F", {"F": "FfF", "f": "fff"}, 3, 0))


@pytest.mark.parametrize("empty", ["", "ε", "ϵ", "λ", '""', "(empty)"])
def test_an_empty_successor(empty):
    text = fixture("dragon45").replace("F=\n", f"F → {empty}\n")
    assert len(lines(text)) == 64
    assert notes(text) == ""


@pytest.mark.parametrize(
    "form",
    [
        *("F -> {word} : {p}", "F ({p}) -> {word}", "F -({p})-> {word}", "F --{p}--> {word}"),
        *("F →{p} {word}", "F → ({p}) {word}", "F → {word} ({p})", "F={word}:{p}", "F {p}→ {word}"),
        *("{p}: F → {word}", "({p}) F → {word}", "F : {p} → {word}", "F → {word}, {p}"),
        *("F → {word} (p = {p})", "F → {word} [{p}]", "F → {word}({p})"),
        *("F → {word}, with probability {p}", "F → {word} (prob {p})", "F → {word} | {p}"),
    ],
)
@pytest.mark.parametrize("chances", [(".25", "0.75"), ("1/4", "3/4")])
def test_chance_in_any_notation(form, chances):
    rules = [form.format(word=word, p=p) for word, p in zip(("F[+F]", "FF"), chances, strict=True)]
    assert_same(
        lines("axiom FFFF\nangle 30\n" + "\n".join(rules)),
        grow_system(
            parse(
                "lattice continuous\nangle 30\nstart F F F F\nrewrites 3\n"
                "F -> F [ left F ] : 0.25\nF -> F F : 0.75"
            )
        ).figure.segments[:, :6],
    )


@pytest.mark.parametrize("rules", ["F=FF : 0.5", "F=FF (50%)\nF=F 50%", "F=FF\nF=F"])
def test_a_rule_of_half_a_chance_applies_half_of_the_time(rules):
    assert 1440 < len(lines(f"axiom {'F' * 1000}\nn=1\n{rules}")) < 1560


def test_context_comes_first_and_passes_over_what_is_ignored():
    # A signal runs up a stem, and into its branches.
    text = "#ignore: +-\nn={}, δ=45°\nω: Fb[+Fa]Fa[-Fa]Fa\nFa → Fa\nFb < Fa > * → Fb\ndraw Fb"
    assert [len(lines(text.format(rewrites))) for rewrites in range(3)] == [1, 3, 5]


def test_signs_and_digits_can_be_rewritten():
    text = "n=1, δ=90°\n#ignore: +-F\nF1+F0\n1 < 0 > * → 1F\n* < + > * → -"
    assert_same(lines(text), plain_lines("F-FF", {}, 0, 90))


def test_parameters_conditions_and_constants():
    text = """n = 3
        #define R 2 /* the ratio */
        r₂ = R ∧ 2
        ω : A(8, 0)
        p1 : A(s,t) : t = 0 & s ≥ 1 → !(s/16)F(s)+(90)A(s/R, t+1)
        p2 : A(s,δ) : ∗ → F(s/r₂, 7)"""
    assert_same(figure(text).segments, [[0, 0, 0, 0, 8, 0, 0.25], [0, 8, 0, -1, 8, 0, 0.25]])


def test_widths_in_pixels_are_scaled_down():
    text = "n=5\nω: A(1,10)\nA(l,w) → !(w)F(l)[&(45)A(l*0.6,w*0.7)]/(137.5)A(l*0.9,w*0.7)"
    assert figure(text).segments[0, 6] == pytest.approx(0.05)
    assert "widths are multiplied by 0.01" in notes(text)


@pytest.mark.parametrize(("angle", "other"), [("6", "angle factor 6"), ("0.52", "radians")])
def test_an_angle_that_may_not_be_in_degrees_gets_a_note(angle, other):
    assert other in notes(FLAKE.replace("60", angle))


@pytest.mark.parametrize("word", ["F#FF", "F[+F%F]F", "F//&F"])
@pytest.mark.parametrize("rest", [" # the rule", " % the rule", " // the rule", "; name: tree"])
def test_a_mark_within_a_word_is_a_symbol_whatever_follows_the_word(word, rest):
    assert as_rules(f"{SQUARE}F={word}{rest}") == as_rules(f"{SQUARE}F={word}")


def test_short_steps_get_thin_lines():
    segments = figure("n=3, δ=60°\nF(1)\nF(x) → F(x/4)+F(x/4)--F(x/4)+F(x/4)").segments
    assert 2 * segments[0, 6] == pytest.approx(0.002)


def test_words_can_be_symbols_and_two_slashes_between_them_roll():
    text = "n=2, δ=90°\nω: plant\nplant → stem // [ & leaf ]\nstem → F\nleaf → F"
    assert_same(lines(text), [[0, 0, 0, 0, 1, 0], [0, 1, 0, 0, 1, 1]])


def test_dots_mark_a_polygon_s_corners_and_g_marks_none():
    (corners,) = figure("axiom {.GG.+G.}\nangle 90").polygons()
    assert_same(corners, [[0, 0, 0], [0, 2, 0], [-1, 2, 0]])


@pytest.mark.parametrize(
    ("text", "ours"),
    [
        ("axiom = >F<F&+F\nangle = 30\nlength factor = 2", "F(2) F right(30) F"),
        ("axiom = F\nF=>F<\nangle = 30\nlength factor = 2", "F(8)"),
        ("axiom +F(+F))+F\nangle 30\nangle increment 5", "left(30) F left(25) F left(35) F"),
        ("n=2, δ=20°\nω: +(δ)F(3n)", "left(20) F(6)"),
        ("F\nF → F[F]\nn=1", "F [ F ]"),
        ("axiom X\nangle 10\ndraw X\nX=X+X\nn=1", "F left(10) F"),
        ("axiom F@.5F", "F F(0.5)"),
        ('Premise: F"+H&F(2,0.1)\nAngle: 30', "F right(30) F(0.25) up(30) F(2)"),
        ("Axiom: C+G-D\nLeft angle: 10\nRight angle: 20", "F left(10) skip right(20) F"),
        ("axiom ∧F\\F$|F\nangle 20", "up(20) F counterclockwise(20) F level left(180) F"),
        ("axiom +FF\nangle 40\nT = (0, -1, 0), e = 0.3", "tropism(0, -1, 0, 0.3) left(40) F F"),
        ("axiom AB\nhomomorphism\nA --> F(3)\nB --> +(10)F", "F(3) left(10) F"),
    ],
)
def test_other_tables_of_symbols(text, ours):
    expected = grow_system(parse(f"lattice continuous\nstart {ours}")).figure
    assert_same(lines(text), expected.segments[:, :6])


@pytest.mark.parametrize(
    ("more", "note"),
    [
        ("F=F~F", "line 4: '~' places a predefined surface"),
        ("F=F@", "line 4: '@' marks a dot"),
        ("F=FQ", "line 4: 'Q' has no rule"),
        ("#include leaf", "line 4: #include leaf is not read"),
        ("#define r 2", "line 4: the constant 'r' is not used"),
        ("F=F #FF", "line 4: '#FF' is read as a comment"),
        ("F=F+F // F", "line 4: '// F' is read as symbols"),
        ("F=F&F", "line 4: '&' pitches down; in Bourke's table"),
        ("F -> FF | F+F", "line 4: '|' turns round; for a choice"),
        ("#define f(x) x", "line 4: #define takes a name and a number"),
        ("F=F[+F", "line 4: its brackets do not pair up"),
        ("X=F", "line 4: growth never comes to 'X'"),
        ("step 10", "line 4: a plain step has length 1"),
        ("Randomize step (%): 5", "line 4: 'Randomize step (%): 5' is read as prose"),
    ],
)
def test_nothing_is_dropped_in_silence(more, note):
    assert note in notes(SQUARE + more)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("F=F(x)", "'x' is no parameter or constant"),
        ("F=F(1+)", "expected a number"),
        ("F=F(wave(1))", "'wave' is not a function"),
        ("F=F(F", "encloses no symbol's arguments"),
        ("F=>>F<", "needs a line such as: length factor"),
        ("F(0) -> F", "expected a parameter's name"),
        ("FF -> F", "a rule should rewrite one symbol"),
        ("F=F=F", "two arrows"),
        ("F F+F", "expected an axiom, an angle or a rule"),
        ("F -> F left F", "after the line: lattice continuous"),
        ("iteratons 4", "did you mean 'iterations'"),
        ("angle 60", "already a line for the angle"),
        ("#define r r+1\nF=F(r)", "'r' is defined by itself"),
        pytest.param("F=" + "F#" * 20_000, "at most 20,000 lines, separators", id="long"),
        ("F → FF".encode().decode("cp1252"), "save the file as UTF-8"),
        ("decomposition", "not supported"),
    ],
)
def test_a_mistake_is_refused_at_the_user_s_line(more, cause):
    with pytest.raises(RuleError, match=cause) as raised:
        as_rules(f"# A title\n\n/* Two\nlines */\n{SQUARE}\n{more}")
    assert raised.value.line == 9


@pytest.mark.parametrize(
    "text",
    [
        "start seed\nrewrites 2\nseed = F axiom\naxiom -> F\nangle = F",
        "start: A(2)\nA(n) : n - 1 > 0 → F(n + 1) A(n - 1)  # angle 60, F+F",
        "lattice hex\nangle 60\nstart F",
        "lattice continuous\nangle 25\nseed 3\nstart F",
        "start F\nF -> F left - F",
        "start F(",
    ],
)
def test_our_own_text_is_never_translated_even_with_a_mistake(text):
    assert as_rules(text).source is None
