"""Parsing and printing."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evolution import RuleError, grow
from evolution.examples import EXAMPLES
from evolution.rules.compiler import compile_rules, decompile
from evolution.rules.parser import parse, remarks
from evolution.rules.printer import to_text
from tests.strategies import rule_sets


@given(rule_sets)
def test_printed_rules_parse_back_the_same(rule_set):
    assert parse(to_text(rule_set)) == rule_set


@given(rule_sets)
def test_tokens_survive_the_trip_through_text(rule_set):
    genome = compile_rules(rule_set)
    again = compile_rules(parse(to_text(decompile(genome))))
    assert again.pool.tokens.tolist() == genome.pool.tokens.tolist()
    assert again.heads.tolist() == genome.heads.tolist()


@pytest.mark.parametrize(
    ("text", "line", "column", "cause"),
    [
        ("", 1, 1, "start F"),
        ("start F\nlatice cubic", 2, 8, "did you mean 'lattice'"),
        ("lattice cubik\nstart F", 1, 9, "did you mean 'cubic'"),
        ("lattice\nstart F", 1, 8, "the name of the lattice"),
        ("start F\n\n# note\nstart F", 4, 1, "already a 'start' line"),
        ("start F\nrewrites 2.5", 2, 10, "whole number"),
        ("start F\nrewrites -1", 2, 10, "whole number, 0 or more"),
        ("start F [ F", 1, 9, "this '[' has no ']'"),
        ("start F ] F", 1, 9, "closes nothing"),
        ("start { F [ F }(2) ]", 1, 15, "expected ']'"),
        ("start { F } F", 1, 13, "the repeat's count"),
        ("start F(1 +)", 1, 12, "a number or a parameter"),
        ("start F(1 2)", 1, 11, "an operator"),
        ("start F(1,5)", 1, 7, "decimals are written with a point"),
        ("start F(n)", 1, 9, "'n' is not a parameter"),
        ("start F $", 1, 9, "'$' has no meaning"),
        ("start F + F", 1, 9, "expected a symbol"),
        ("start A\r\nA(n0) -> F(n1)", 2, 12, "this line has n0"),
        ("start A\nA(n, n) -> F", 2, 6, "named twice"),
        ("start A\nA(1) -> F", 2, 3, "a parameter's name"),
        ("start A\nA F F", 2, 3, "expected '->'"),
        ("start A\nA(n) : n -> F", 2, 10, "a comparison"),
        ("start A\nA(n) : n > 1 F", 2, 14, "expected '->'"),
        ("start " + "[" * 33 + "]" * 33, 1, 39, "at most 32 deep"),
        ("start F(1" + "+1" * 101 + ")", 1, 210, "at most 100 operators"),
        ("start A(1,1,1,1,1,1,1,1,1)", 1, 7, "at most 8 parameters"),
        ("start A\n" + "A -> F\n" * 2001, 2002, 1, "at most 2,000 rules"),
        ("start " + "F " * 250_000, 1, 1, "at most 500,000 characters"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_a_mistake_gets_its_place_and_cause(text, line, column, cause):
    with pytest.raises(RuleError) as raised:
        parse(text)
    assert (raised.value.line, raised.value.column) == (line, column)
    assert cause in raised.value.cause


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("start forwrd(3)", "did you mean 'forward'"),
        ("start FF", "did you mean 'F F'"),
        ("start A\nA(n) -> F", "0 parameters here and 1 in its rules"),
    ],
)
def test_a_symbol_that_can_never_draw_is_remarked_on(text, cause):
    [remark] = remarks(parse(text))
    assert remark.place == (1, 7)
    assert cause in remark.cause


def test_marks_are_commands_between_symbols_and_operators_in_expressions():
    terse = "start A(4)\nrewrites 1\nA(n):n/2>1->>/(n/4)F<^\\v F"
    plain = "start right clockwise F left up counterclockwise down F"
    assert grow(terse).cells == grow(plain).cells


def test_a_word_processors_arrow_and_minus_are_read():
    assert parse("start\tA(2)\nA(n) → F(n\u00a0− 1)") == parse("start A(2)\nA(n) -> F(n - 1)")


@settings(max_examples=400)
@given(
    st.integers(0, 900), st.integers(0, 4), st.text("()[]{}<>=:,-+*/\\#\n .01enFP\0é", max_size=4)
)
def test_damaged_text_grows_or_is_refused_with_a_place(at, removed, inserted):
    text = EXAMPLES["hornby-table"].rules[180:]
    with suppress(RuleError):
        assert grow(text[:at] + inserted + text[at + removed :], problem="table").fitness >= 0
