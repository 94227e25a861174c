from random import Random

import numpy as np
import pytest

from evolution import SettingsError, evolve, grow
from evolution.encodings.base import CROSS, MUTATE
from evolution.encodings.parametric.breeding import CROSSOVERS, MUTATIONS, OPERATORS
from evolution.encodings.parametric.encoding import Parametric
from evolution.encodings.parametric.settings import ParametricSettings
from evolution.examples import EXAMPLES
from evolution.randomness import streams_for
from evolution.rules.commands import is_command
from evolution.rules.compiler import compile_rules, decompile, used_rules
from evolution.rules.growth import Grower
from evolution.rules.limits import Limits
from evolution.rules.parser import parse
from evolution.rules.printer import to_text
from evolution.rules.syntax import Repeat, RuleSet, Symbol
from tests.strategies import random_rule_set

SIZE = 40
GROWER = Grower(Limits(2000, (40, 40, 40)))


def encoding(only=None, lattice="cubic", **settings):
    if only:
        settings |= {f"weight_{name}": int(name == only) for name in (*MUTATIONS, *CROSSOVERS)}
    return Parametric(ParametricSettings(**{"rules": 8, **settings}), lattice, "real")


def contents(genomes):
    [batch] = genomes.parts
    return [array.tobytes() for array in (*batch.pool, batch.rules, batch.rewrites)]


def grown(offspring):
    list(offspring.genomes.grow(GROWER))
    return offspring.genomes


def bred(made_by, genomes, request, generation=1):
    parents = np.array([(slot, (slot + 1) % SIZE) for slot in range(SIZE)], np.int32)
    requests = np.resize(np.array(request, np.uint8), SIZE)
    return made_by.vary(genomes, parents, requests, streams_for(5, generation, SIZE))


def families(operator, **settings):
    """(parent, mate, child, the parent's used rules) wherever the operator made a child."""
    made_by = encoding(operator, **settings)
    genomes = grown(made_by.first(streams_for(5, 0, SIZE)))
    before = contents(genomes)
    offspring = bred(made_by, genomes, CROSS if operator in CROSSOVERS else MUTATE)
    assert contents(genomes) == before
    slots = np.flatnonzero(offspring.operators == OPERATORS.index(operator))
    assert len(slots) > SIZE / (8 if operator == "shift_moves" else 3)
    for slot in slots:
        parent, mate = (decompile(genomes.parts[0], index % SIZE) for index in (slot, slot + 1))
        yield (
            parent,
            mate,
            decompile(offspring.genomes.parts[0], slot),
            used_rules(genomes.parts[0], slot),
        )


def changed(parent, child):
    pairs = zip(parent.rules, child.rules, strict=True)
    return {number: pair for number, pair in enumerate(pairs, start=1) if pair[0] != pair[1]}


def length(items):
    return sum(1 if isinstance(item, Symbol) else 2 + length(item.items) for item in items)


def depth(items):
    return max((1 + depth(item.items) for item in items if not isinstance(item, Symbol)), default=0)


def symbols(items):
    return list(RuleSet(items).symbols())


def names(items):
    return [symbol.name for symbol in symbols(items)]


def assert_valid(genomes, index):
    """It prints, parses and compiles back to itself."""
    again = compile_rules(parse(genomes.genome(index).text()))
    assert decompile(again) == decompile(genomes.parts[0], index)
    [batch] = genomes.parts
    assert len(again.pool.tokens) == np.diff(batch.pool.starts)[batch.rules[index]].sum()


def differences(old, new):
    return sum(one != other for one, other in zip(old, new, strict=True))


WITHIN_ONE_PAIR = {
    "replace_symbol": lambda old, new: (
        differences(symbols(old.successor), symbols(new.successor)) == 1
    ),
    "nudge_constant": lambda old, new: names(old.successor) == names(new.successor),
    "change_expression": lambda old, new: names(old.successor) == names(new.successor),
    "insert_block": lambda old, new: (
        1 <= len(names(new.successor)) - len(names(old.successor)) <= 3
    ),
    "delete_block": lambda old, new: len(names(new.successor)) < len(names(old.successor)),
    "change_repeat": lambda old, new: symbols(old.successor) == symbols(new.successor),
    "add_branch": lambda old, new: length(new.successor) - length(old.successor) in (4, 6, 8),
    "shift_moves": lambda old, new: (
        differences(symbols(old.successor), symbols(new.successor)) == 2
    ),
    "split_repeat": lambda old, new: length(new.successor) > length(old.successor),
    "cut_stretch": lambda old, new: length(new.successor) < length(old.successor),
    "shift_count": lambda old, new: names(old.successor) == names(new.successor),
    "extend_count": lambda old, new: names(old.successor) == names(new.successor),
    "replace_count": lambda old, new: names(old.successor) == names(new.successor),
    "repeat_move": lambda old, new: length(new.successor) == length(old.successor) + 2,
    "sweep_block": lambda old, new: len(names(new.successor)) >= len(names(old.successor)) + 4,
    "change_condition": lambda old, new: old.successor == new.successor,
    "cross_insert_block": lambda old, new: length(new.successor) > length(old.successor),
    "cross_replace_block": lambda old, new: old.condition == new.condition,
    "cross_successor": lambda old, new: old.condition == new.condition,
}


@pytest.mark.parametrize("operator", WITHIN_ONE_PAIR)
def test_an_operator_changes_one_pair_that_growth_used(operator):
    for parent, _, child, used in families(operator):
        [(number, (old, new))] = changed(parent, child).items()
        assert number in used or not used
        assert (child.start, child.rewrites) == (parent.start, parent.rewrites)
        assert WITHIN_ONE_PAIR[operator](old, new)


def mutants(successor, operator, **settings):
    """The successors that one operator makes of this one."""
    rules = (
        f"lattice {settings.get('lattice', 'cubic')}\nstart T(3)\nrewrites 1\nT(n) -> {successor}"
    )
    made_by = encoding(operator, rules=1, start_rules=rules, **settings)
    genomes = made_by.first(streams_for(5, 0, 200)).genomes
    texts = (genomes.genome(index).text() for index in range(1, 200))
    return {text.partition("-> ")[2].strip().replace("n0", "n") for text in texts}


def test_a_count_is_shifted_alone_or_with_all_that_equal_it():
    found = mutants("F(n - 1) F(7) { F(n - 1) }(n - 1)", "shift_count", counts="moves")
    assert "forward(n) forward(7) { forward(n - 1) }(n - 1)" in found
    assert "forward(n - 2) forward(7) { forward(n - 2) }(n - 1)" in found
    assert all(each.endswith("}(n - 1)") for each in found)
    assert "{ forward(n + 1) }(n + 1)" in mutants("{ F(n) }(n)", "shift_count")


def test_a_move_becomes_a_repeat_only_if_its_count_may_be_a_repeats():
    assert mutants("F(n) F(2)", "repeat_move", counts="moves") == {"forward(n) { forward(1) }(2)"}
    assert "{ forward(1) }(n) forward(2)" in mutants("F(n) F(2)", "repeat_move")


def test_a_sweep_extrudes_a_block_or_copies_it_some_way_off():
    found = mutants("F(3)", "sweep_block", lattice="square", nesting="free", constant_max=2)
    assert "[ left(1) { forward(1) [ left(-1) forward(3) ] }(3) ] forward(3)" in found
    assert "[ left(1) forward(3) left(-1) forward(3) ] forward(3)" in found


def test_a_new_branch_copies_a_whole_expression_only_if_asked():
    for move_counts, copies in ("operands", False), ("expressions", True):
        found = mutants("F(4 * n - 1)", "add_branch", move_counts=move_counts)
        assert any(each.count("4 * n - 1") > 1 for each in found) == copies


@pytest.mark.parametrize(
    "operator", ["cross_insert_block", "cross_replace_block", "cross_successor"]
)
def test_what_a_crossover_adds_comes_from_the_mate(operator):
    for parent, mate, child, _ in families(operator):
        [(old, new)] = changed(parent, child).values()
        assert set(symbols(new.successor)) <= {*symbols(old.successor), *mate.symbols()}
        if operator == "cross_successor":
            assert new.successor in [rule.successor for rule in mate.rules]


@pytest.mark.parametrize(
    ("operator", "least", "most"), [("cross_pair", 1, 1), ("cross_mass", 10, 14)]
)
def test_pairs_come_from_the_same_place_in_the_mate(operator, least, most):
    counts = []
    for parent, mate, child, _ in families(operator):
        taken = changed(parent, child)
        assert all(new == mate.rules[number - 1] for number, (_, new) in taken.items())
        counts.append(len(taken))
    assert least <= np.mean(counts) <= most  # Of 24 pairs.


def test_splitting_a_repeat_keeps_the_form():
    for parent, _, child, _ in families("split_repeat"):
        assert grow(to_text(child)).cells == grow(to_text(parent)).cells


def test_operators_on_the_start_leave_the_rules_alone():
    expected = {
        "change_start_symbol": lambda p, m, c: c.start[0].arguments == p.start[0].arguments,
        "change_start_values": lambda p, m, c: (
            differences(c.start[0].arguments, p.start[0].arguments) == 1
        ),
        "change_rewrites": lambda p, m, c: abs(c.rewrites - p.rewrites) in (1, 2),
        "cross_start_values": lambda p, m, c: c.start[0].arguments == m.start[0].arguments,
        "cross_rewrites": lambda p, m, c: (c.start, c.rewrites) == (p.start, m.rewrites),
    }
    for operator, holds in expected.items():
        for parent, mate, child, _ in families(operator):
            assert child != parent
            assert child.rules == parent.rules
            assert holds(parent, mate, child), operator


def test_encapsulating_moves_a_block_without_changing_the_form():
    rules = "start A(3, 2)\nrewrites 9\nA(a, b) : a > 0 -> { F(a) up [ F(b) ] }(2) left F(a + b)"
    for parent, _, child, _ in families("encapsulate", start_rules=rules, rules=20):
        assert len(changed(parent, child)) == 2
        assert grow(to_text(child)).cells == grow(rules).cells


@pytest.mark.parametrize("nesting", ["blocks", "free"])
@pytest.mark.parametrize("variant", ["generative", "rules-only", "repeats-only", "direct"])
def test_genomes_stay_valid_and_within_their_variant(variant, nesting):
    made_by = encoding(encoding=variant, nesting=nesting, successor_length=15, lattice="square")
    genomes = grown(made_by.first(streams_for(1, 0, SIZE)))
    for generation in range(1, 80):
        genomes = grown(bred(made_by, genomes, [MUTATE, CROSS, MUTATE], generation))
    rule_sets = [decompile(genomes.parts[0], index) for index in range(SIZE)]
    for index, rule_set in enumerate(rule_sets):
        assert_valid(genomes, index)
        assert bool(rule_set.rules) == (variant in ("generative", "rules-only"))
        assert all(length(rule.successor) <= 15 for rule in rule_set.rules)
        commands = {symbol.name for symbol in rule_set.symbols() if is_command(symbol.name)}
        assert commands <= {"forward", "backward", "left", "right"}
    repeats = any(isinstance(item, Repeat) for rule_set in rule_sets for item in rule_set.items())
    assert repeats == (variant in ("generative", "repeats-only"))
    deepest = max(
        depth(s) for each in rule_sets for s in (each.start, *(r.successor for r in each.rules))
    )
    assert (deepest > 1) == (nesting == "free")


@pytest.mark.parametrize("seed", range(25))
def test_any_rule_text_can_be_bred_from(seed):
    rule_set = random_rule_set(Random(seed), "cubic")
    made_by = encoding(start_rules=to_text(rule_set), rules=1 + seed % 9, parameters=1 + seed % 3)
    genomes = grown(made_by.first(streams_for(seed, 0, SIZE)))
    for generation in range(1, 40):
        genomes = grown(bred(made_by, genomes, [MUTATE, CROSS, MUTATE], generation))
    for index in range(0, SIZE, 8):
        assert_valid(genomes, index)


def test_a_run_from_hornbys_table_begins_with_it_and_improves_on_it():
    result = evolve("table", seed=1, generations=30, start_rules=EXAMPLES["hornby-table"].rules)
    assert result.history[0]["max"] >= 5_734_009
    assert result.best.fitness > result.history[0]["max"]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"start_rules": "start F("}, "line 1, column 8"),
        ({"start_rules": "lattice hex\nstart F"}, "needs lattice cubic"),
        ({"start_rules": "start A\nA -> F", "encoding": "direct"}, "only a start line"),
        ({"start_rules": "start { F }(2)", "encoding": "rules-only"}, "no repeats"),
    ],
)
def test_start_rules_that_cannot_work_are_refused(settings, cause):
    with pytest.raises(SettingsError) as raised:
        evolve("table", **settings)
    assert cause in raised.value.causes["start_rules"]


def test_with_every_weight_at_zero_children_are_copies():
    made_by = encoding(only="nothing")
    genomes = grown(made_by.first(streams_for(1, 0, SIZE)))
    offspring = bred(made_by, genomes, [MUTATE, CROSS])
    assert contents(offspring.genomes) == contents(genomes)
    assert {OPERATORS[operator] for operator in offspring.operators} == {"copy"}
    assert (offspring.parents[:, 1] == -1).all()
