"""Simplified rules are shorter, and grow the same cells as the genome."""

import random
import re
from dataclasses import replace

import pytest

from evolution import evolve, grow
from evolution.encodings.genomes import Genome
from evolution.geometry.form import RULE, cell_list
from evolution.geometry.lattices import LATTICES
from evolution.rules.limits import Limits
from evolution.rules.parser import parse
from evolution.rules.printer import to_text
from evolution.search import readable
from evolution.search.config import conditions_for
from evolution.search.designs import problem_of, used_genome_of
from evolution.search.growing import grow_design
from tests.live import ROOT
from tests.strategies import random_rule_set


def simplified(rules, problem="breed-cubic", **settings):
    design = grow(rules, problem=problem, **settings)
    return readable.readable_rules(design, problem_of(design)).genome.text()


def size(text):
    return len(text.split())


@pytest.mark.parametrize(
    ("rules", "start"),
    [
        ("start forward(2) forward(1 + 2) left(5) right forward(-1 * -2)", "forward(7)"),
        ("start { forward(2) }(3) [ left ] up(4) backward(0) Idle(3) up", "forward(6)"),
        ("start F(3) up(3) F(2) [ b(2) ]", "F(3) down F(2)"),
        ("start P(2, 9)\nrewrites 5\nP(a, b) : a > 5 -> up F\nP(a, b) : a > 0 -> F(a * 2)", "F(4)"),
        ("start F\nrewrites 1\nF -> F F F POS3 F F", "F(3) left F(2)"),
    ],
)
def test_what_does_nothing_is_left_out(rules, start):
    assert simplified(rules) == f"lattice cubic\nstart {start}\nrewrites 0\n"


def test_the_manual_s_examples_grow_and_simplify_as_it_says():
    page = (ROOT / "docs" / "rules.md").read_text(encoding="utf-8")
    stairs, cross, pair, evolved, short = re.findall(r"```rules\n(.*?)```", page, re.DOTALL)
    assert [len(grow(rules).cells) for rules in (stairs, cross, pair)] == [15, 13, 20]
    assert simplified(evolved) == short


def test_a_recursive_rule_keeps_only_the_parameter_that_matters():
    rules = "start P7(1, 5)\nrewrites 4\nP2 -> F\nP7(a, b) : b > 0 -> F(a + 1 + a) up P7(a + 1, b)"
    assert simplified(rules).splitlines()[1:] == [
        "start A(1)",
        "rewrites 4",
        "A(n) -> F(n * 2 + 1) up A(n + 1)",
    ]


def test_a_long_rule_is_split_into_short_ones():
    rules = "start " + " ".join(
        f"F({step % 7 + 1}) up F({step % 5 + 1}) down" for step in range(20)
    )
    short = simplified(rules)
    assert max(map(size, short.splitlines())) < size(rules) / 2
    assert grow(short, problem="breed-cubic").cells == grow(rules, problem="breed-cubic").cells


@pytest.mark.parametrize("overflow", ["revoke", "clip"])
@pytest.mark.parametrize("lattice", LATTICES)
def test_random_rules_keep_their_cells(lattice, overflow):
    problem = conditions_for("breed", {"lattice": lattice})
    problem.limits = Limits(2_000, (20, 20, 20), overflow)
    before = after = 0
    for seed in range(30):
        genome = Genome((random_rule_set(random.Random(f"{lattice} {seed}"), lattice),))
        design = grow_design(genome, problem)
        short, form, _ = readable.readable_rules(design, problem)
        regrown = grow_design(Genome.read(short.text()), problem)
        assert sorted(regrown.cells) == sorted(design.cells) == sorted(cell_list(form)), seed
        assert regrown.rewrites == short.rewrites
        before += size(used_genome_of(design).text())
        after += size(short.text())
    assert after < 0.8 * before


@pytest.mark.parametrize("preset", ["table", "table-paper", "beam", "family", "symbiosis"])
def test_evolved_rules_keep_their_cells_and_measures(preset):
    best = evolve(preset, seed=3, population=20, generations=6).best
    short, form, is_simplified = readable.readable_rules(best, problem_of(best))
    regrown = grow(short.text(), problem=preset)
    assert is_simplified
    assert sorted(regrown.cells) == sorted(best.cells)
    assert regrown.measures == pytest.approx(best.measures)
    assert size(short.text()) < size(best.genome)
    assert form.cells[:, RULE].max() < len(short.rule_labels())


def test_a_family_keeps_its_input_and_the_rule_that_only_another_member_uses():
    rules = "lattice square\nstart P(10)\nrewrites 1\nP(n) : n > 10 -> F(n) left F\nP(n) -> F(n)"
    assert simplified(rules, "family").splitlines()[1:] == [
        "start A(10)",
        "rewrites 1",
        "A(n) : n > 10 -> F(n) left F",
        "A(n) -> F(n)",
    ]


def test_work_is_bounded_and_what_it_has_found_by_then_holds(monkeypatch):
    stream = random.Random(1)
    words = [stream.choice(["F", "F(2)", "left", "up", "[ b ]"]) for _ in range(3_000)]
    rules = to_text(replace(parse("start " + " ".join(words)), lattice="cubic"))
    problem = conditions_for("breed-cubic", {})
    problem.limits = Limits()
    design = grow_design(Genome.read(rules), problem)
    growths = []
    compile_genome = Genome.compile
    monkeypatch.setattr(Genome, "compile", lambda it: growths.append(it) or compile_genome(it))
    short = readable.readable_rules(design, problem).genome
    assert len(growths) < len(words) / 10
    assert size(short.text()) < size(rules)
    assert sorted(grow_design(short, problem).cells) == sorted(design.cells)
