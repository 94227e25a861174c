from random import Random

import pytest

from evolution import InputError, grow
from evolution.geometry.lattices import LATTICES
from evolution.rules.compiler import compile_rules, decompile, used_rules
from evolution.rules.growth import Grower
from evolution.rules.limits import MAX_COMMANDS, PAST_CALLS, REVOKING_WORK, Limits
from evolution.rules.parser import parse
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from tests import literal
from tests.explosions import EXPLOSIONS
from tests.strategies import random_rule_set


def agrees_with_literal(rule_set, grower, limits):
    """False if the case had to be passed over."""
    try:
        expected = literal.grown(rule_set, limits)
    except literal.TooLongError:
        return False
    grown = next(grower.grow(compile_rules(rule_set)))
    outcome = grown.outcomes[0]
    if outcome["broken"] == PAST_CALLS:  # The literal rewriter has no such cap.
        return False
    got = outcome["rewrites"], outcome["commands"], grown.forms[0].cells.tolist()
    assert (got if outcome["fits"] else None) == expected, rule_set
    return True


@pytest.mark.parametrize("lattice", LATTICES)
@pytest.mark.parametrize(
    "limits",
    [
        Limits(),
        Limits(60),
        Limits(400, (9, 7, 8), "revoke"),
        Limits(400, (9, 7, 8), "reject"),
        Limits(400, (5, 3, 4), "clip"),
    ],
    ids=["free", "few commands", "revoke", "reject", "clip"],
)
def test_the_kernel_agrees_with_a_literal_rewriter(lattice, limits):
    random, grower = Random(f"{lattice}{limits}"), Grower(limits)
    checked = [
        agrees_with_literal(random_rule_set(random, lattice), grower, limits) for _ in range(150)
    ]
    assert sum(checked) > 120


def test_the_kernel_agrees_with_a_literal_rewriter_on_evolved_genomes():
    config = make_config("table", {"population": 30, "max_commands": 2000})
    evolver, limits = Evolver(config, seed=3), config.problem.limits
    genomes = [evolver.step().genomes for _ in range(40)][-1]
    checked = [
        agrees_with_literal(decompile(genomes.parts[0], i), Grower(limits), limits)
        for i in range(30)
    ]
    assert sum(checked) > 20


def test_sprawling_forms_fill_each_cell_once():
    rule_set = parse("start { F(900) up F(700) left b(800) }(12) { b(3) F(5) }(9)")
    assert agrees_with_literal(rule_set, Grower(Limits()), Limits())


@pytest.mark.parametrize("lattice", LATTICES)
@pytest.mark.parametrize("length", [5, 62, 63])
def test_retraced_lines_keep_each_cell_as_it_was_first_drawn(lattice, length):
    rule_set = parse(
        f"lattice {lattice}\nrewrites 1\nstart {{ [ F1(2) ] [ skip(3) b(2) ] }}(200) A\n"
        f"A -> {{ F({length}) b({length}) }}(100) [ up left F2(3) skip F(1) b(5) ] F(2)"
    )
    assert agrees_with_literal(rule_set, Grower(Limits()), Limits())


def test_a_series_of_turns_counts_each_of_them_against_the_limit():
    genomes = compile_rules(parse("start F left right up down left F"))
    for most_commands, executed in ((7, 7), (6, 7), (3, 4)):
        outcome = next(Grower(Limits(most_commands, overflow="reject")).grow(genomes)).outcomes[0]
        assert (outcome["fits"], outcome["executed"]) == (most_commands == 7, executed)


def test_revoking_finds_the_highest_fit_even_above_one_that_does_not_fit():
    rules = "start A\nrewrites 3\nA -> F\nF -> F1 F(90)\nF1 -> F2\nF(n) : n > 50 -> F(2)"
    assert grow(rules, problem="table", rewrites=2).rewrites == 1
    assert grow(rules, problem="table").rewrites == 3


def test_a_revoked_genome_regrows_the_same_form_with_no_limits():
    revoked = grow("start F\nrewrites 12\nF -> F F", problem="table")
    assert (revoked.rewrites, len(revoked.cells)) == (5, 33)
    assert "5 of 12 rewrites" in revoked.notes[0]
    assert "40 × 40 × 40" in revoked.notes[0]
    assert grow(revoked.genome).cells == revoked.cells


@pytest.mark.parametrize(
    ("rules", "overflow"), [("start F\nrewrites 6\nF -> F F", "reject"), ("start F(40)", "revoke")]
)
def test_what_does_not_fit_scores_zero_and_says_why(rules, overflow):
    design = grow(rules, problem="table", overflow=overflow)
    assert (design.fitness, design.cells) == (0, [])
    assert "outgrows the site" in design.notes[0]


def test_clipping_ends_a_move_at_the_edge_of_the_site():
    design = grow("start b(10) F(1000) up F(2)", problem="table", overflow="clip")
    assert design.cells[-1] == (29, 2, 0, "wall")


def test_growth_marks_the_rules_that_the_fitting_attempt_used():
    genomes = compile_rules(parse("start A\nrewrites 3\nA -> B\nB -> C\nC -> F(99)\nD -> F"))
    next(Grower(Limits(site=(9, 9, 9))).grow(genomes))
    assert used_rules(genomes) == [1, 2]


def test_a_batch_larger_than_the_buffers_comes_whole_and_in_order():
    genomes = compile_rules(parse("start F(60000)"))[[0] * 12]
    batches = [
        [len(g.forms[i].cells) for i in range(len(g.forms))] for g in Grower(Limits()).grow(genomes)
    ]
    assert len(batches) > 1
    assert [count for batch in batches for count in batch] == [60_001] * 12


@pytest.mark.parametrize(("rules", "cause"), EXPLOSIONS.values(), ids=EXPLOSIONS)
def test_an_exploding_rule_is_cut_short_with_a_note(rules, cause):
    design = grow(rules)
    assert design.rewrites < parse(rules).rewrites
    assert cause in design.notes[0]
    executed = next(Grower(Limits()).grow(compile_rules(parse(rules)))).outcomes[0]["executed"]
    assert executed <= REVOKING_WORK + 12 * MAX_COMMANDS


def test_bisecting_still_finds_the_most_rewrites():
    assert grow(EXPLOSIONS["doubling"][0]).rewrites == 19
    assert grow(EXPLOSIONS["late in each attempt"][0]).rewrites == 111


def test_the_longest_move_fits_and_a_start_past_the_caps_is_refused():
    assert grow("start up b(1e6)").cells[-1] == (0, -1_000_000, 0, "wall")
    with pytest.raises(InputError, match="more than 1,000,000 steps"):
        grow("start F(1e6) F")


def test_the_deepest_rules_allowed_grow():
    names = [f"p{number}" for number in range(8)]
    sums = ", ".join(f"{name} + (1 + (1 + 1))" for name in names)
    body = "[ { " * 14 + f"F A({sums})" + " }(1) ]" * 14
    design = grow(f"start A({', '.join('0' * 8)})\nrewrites 1000\nA({', '.join(names)}) -> {body}")
    assert (design.rewrites, len(design.cells)) == (1000, 1001)
