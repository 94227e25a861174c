from random import Random

import numpy as np
import pytest

from evolution import SettingsError, evolve, grow, presets
from evolution.search.config import make_config
from evolution.search.designs import views_of

ARCH = "lattice square\nstart F(9) R F(9) R F(9)"
PERFECT = (
    "lattice square\nstart T(2 * 3, 9)\nrewrites 1\nT(n, w) -> F(4 * n - 1) R F(w) R F(4 * n - 1)"
)
TO_MEASURE = """start T(1, 2 + 3, 4)
rewrites 1
T(h, w, d) -> [ E(h) ] { [ F(w - 1) ] left F right }(d - 1) [ F(w - 1) E(h) ] \
[ E(h) ] right F(d - 1) left F(w - 1) E(h)""".replace("E(h)", "down F(h - 1)")
ANYTHING = {"must_be_tables": False, "must_be_exact": False}


def flat(successor):
    return f"lattice square\nstart T(10)\nrewrites 1\nT(n) -> {successor}"


def sizes(cells):
    """Height, width and depth."""
    spans = [max(along) - min(along) + 1 for along in list(zip(*cells, strict=True))[:3]]
    return spans[1], spans[0], spans[2]


def slow_utility(cells):
    xs, ys = [cell[0] for cell in cells], [cell[1] for cell in cells]
    feet = [x for x, y in zip(xs, ys, strict=True) if y == min(ys)]
    base, height = max(feet) - min(feet) + 1, max(ys) - min(ys) + 1
    balance = max(0, 1 - abs(sum(xs) / len(xs) - (min(feet) + max(feet)) / 2) / (base / 2))
    return ys.count(max(ys)) * base * balance * (sum(ys) / len(ys) + 0.5 - min(ys)) / height


def test_the_known_utility_and_both_ways_of_scoring():
    summed, multiplied = (grow(ARCH, problem="family", scoring=way) for way in ("sum", "product"))
    assert summed.measures["utility"] == pytest.approx(62.857, abs=1e-3)
    assert summed.fitness == pytest.approx(62.857 + (90 + 70 + 50) / 3, abs=1e-3)
    assert multiplied.fitness == pytest.approx(62.857 * (10 / 20 + 10 / 40 + 10 / 60) / 3, abs=1e-3)
    assert summed.measures["unseen_height_error"] == pytest.approx((22 + 38 + 58) / 3)


def test_the_first_start_value_is_the_input_and_exact_heights_are_rewarded():
    design = grow(PERFECT, problem="family")
    members = [grow(PERFECT.replace("2 * 3", str(value))).cells for value in (5, 10, 15)]
    utility = sum(map(slow_utility, members)) / 3
    expected = {"utility": utility, "correlation": 40, "height_error": 0, "unseen_height_error": 0}
    expected |= {"scaling_error": 0, "has_room": 1, "worst_error": 0}
    assert {name: design.measures[name] for name in expected} == pytest.approx(expected)
    assert design.cells == grow(PERFECT).cells


def test_utility_agrees_with_a_slow_obvious_version():
    random, utilities = Random(1), []
    for _ in range(30):
        moves = [f"F({random.randint(1, 6)}) {random.choice('LR')}" for _ in range(10)]
        design = grow(f"lattice square\nstart {' '.join(moves)}", problem="family")
        utilities.append(design.measures["utility"])
        assert utilities[-1] == pytest.approx(slow_utility(design.cells))
    assert min(utilities) == 0 < 5 < max(utilities)


def test_a_trained_member_past_the_site_scores_0_and_an_unseen_one_has_no_height():
    wide = grow(PERFECT.replace("F(w)", "F(7 * n)"), problem="family", scoring="sum")
    assert wide.fitness == 0
    assert "one of its forms outgrows the site of 100 × 100" in wide.notes[0]
    design = grow(PERFECT.replace("F(w)", "F(6 * n)"), problem="family", **ANYTHING)
    assert design.notes == ("It scores 0: its member for input 20 does not fit.",)
    assert grow(design.genome, problem="family", room="optional").fitness > design.fitness == 0
    assert design.measures["unseen_height_error"] == pytest.approx(68 / 3)
    assert "nothing fits for input 17" in views_of(design)[0].guides[0].label


def test_a_family_of_tables_has_the_tables_fitness_as_its_utility():
    rules = "start T(1)\nrewrites 1\nT(n) -> up F(4 * n - 1) down { F(5) left }(4)"
    members = [
        grow(rules.replace("T(1)", f"T({n})"), problem="table", site_height=80) for n in (5, 10, 15)
    ]
    design = grow(rules, problem="family-table")
    assert design.measures["utility"] == pytest.approx(sum(each.fitness for each in members) / 3)
    assert design.measures["unseen_height_error"] == 0


def test_members_stand_in_a_row_under_their_wanted_heights():
    row, member = views_of(grow(PERFECT, problem="family", input=21))
    assert row.guides[0].segments[:, 0, 1].tolist() == [4 * n - 0.5 for n in (5, 8, 10, 12, 15, 17)]
    assert member.form.cells[:, 1].max() + 1 == 84
    assert [(dial.least, dial.most) for dial in member.dials] == [(1, 25)]


def test_the_papers_four_settings():
    names = ("population", "rules", "parameters", "elites", "scoring", "selection")
    settings = [[presets()[f"family-{n}-paper"][name] for name in names] for n in (1, 2, 3, 4)]
    assert settings == [
        [500, 2, 1, 0, "sum", "tournament"],
        [500, 10, 1, 1, "sum", "tournament"],
        [100, 2, 2, 0, "sum", "tournament"],
        [500, 10, 1, 1, "product", "scaled-roulette"],
    ]
    best = evolve("family-1-paper", seed=1, population=40, generations=20).best
    assert "start P0(10)\nrewrites 5\n" in best.genome


def test_a_top_on_two_legs_is_feasible():
    design = grow(flat("F(4 * n - 1) R F(59) R F(4 * n - 1)"), problem="family")
    expected = {"feasible": 1, "stands": 1, "legs": 2, "top_likeness": 1, "breadth": 60 / 80}
    assert {name: design.measures[name] for name in expected} == expected
    assert design.notes == ()


@pytest.mark.parametrize(
    ("successor", "fault"),
    [
        ("F(4 * n - 1)", "narrower side is 1% of its height"),
        ("F(4 * n - 1) R F(59)", "feet span 1% of its top"),
        ("[ R F(59) ] F(4 * n - 1) R F(59)", "only 1 of the 2 legs"),
        ("{ [ F(4 * n - 1) ] R F L }(40) F(4 * n - 1)", "0% is free"),
        ("F(4 * n - 2) [ F ] R F(59) R F(4 * n - 2)", "top fills 1% of its plan"),
        ("F(4 * n) R F(59) R F(4 * n)", "height is out by 1"),
        ("F(4 * n - 1 + n / 20) R F(59) R F(4 * n - 1 + n / 20)", "height is out by 1"),
    ],
)
def test_a_sham_is_infeasible_and_keeps_its_fitness(successor, fault):
    design = grow(flat(successor), problem="family")
    assert design.measures["feasible"] == 0
    assert fault in " ".join(design.notes)
    allowed = grow(flat(successor), problem="family", **ANYTHING)
    assert (allowed.measures["feasible"], allowed.notes) == (1, ())
    assert allowed.fitness == design.fitness


def test_selection_prefers_a_small_table_to_a_sham_that_is_fitter():
    table = grow(flat("F(4 * n - 1) R F(29) R F(4 * n - 1)"), problem="family")
    block = grow(flat("{ [ F(4 * n - 1) ] R F L }(99) F(4 * n - 1)"), problem="family")
    measures = np.array([list(each.measures.values()) for each in (table, block)])
    fitness = np.array([table.fitness, block.fitness])
    assert fitness.argmax() == 1
    assert make_config("family").problem.selection_fitness(measures, fitness).argmax() == 0


def test_rewrites_can_follow_the_input():
    rules = flat("F(4) T(n)").replace("rewrites 1", "rewrites 10")
    same = grow(rules, problem="family")
    proportional = grow(rules, problem="family", member_rewrites="proportional", input=7)
    assert same.measures["worst_error"] == 39
    assert proportional.measures["worst_error"] == proportional.measures["unseen_height_error"] == 1
    assert sizes(views_of(proportional)[1].form.cells)[0] == 29
    assert "rewrites 10" in proportional.genome


def test_three_inputs_are_the_height_the_width_and_the_depth():
    design = grow(TO_MEASURE, problem="family-sizes", inputs=(9, 31, 17), width=44)
    assert sizes(design.cells) == (9, 31, 17)
    assert (design.fitness, design.measures["feasible"]) == (pytest.approx(1), 1)
    _, member = views_of(design)
    assert sizes(member.form.cells) == (20, 44, 25)
    assert [dial.setting for dial in member.dials] == ["height", "width", "depth"]

    swapped = grow(TO_MEASURE.replace("T(h, w, d)", "T(h, d, w)"), problem="family-sizes")
    assert swapped.notes == ("A side of a member is out by 37.",)  # Width 13 and depth 50.


@pytest.mark.parametrize(
    ("rules", "inputs", "cause"),
    [
        (PERFECT, [1, 2, 3], "gives T only 2; got 3"),
        (ARCH, [1], "gives no values to a rule"),
        (PERFECT, 5, "should be a list of numbers"),
        (PERFECT, [float("nan")], "should be a list of numbers"),
    ],
)
def test_inputs_that_the_rules_cannot_take_are_refused(rules, inputs, cause):
    with pytest.raises(SettingsError, match=cause):
        grow(rules, inputs=inputs)


def test_the_presets_limits_give_way_to_a_users_rules_and_rewrites():
    long_winded = flat("{ [ F ] }(400) F(4 * n - 1) R F(9) R F(4 * n - 1)")
    grown = grow(long_winded, problem="family")
    started = evolve("family", seed=1, start_rules=long_winded, generations=0, population=2)
    assert started.best.fitness == grown.fitness > 0
    assert make_config("family-table", {"min_rewrites": "2"}).settings.max_rewrites == 2
    with pytest.raises(SettingsError, match="max_rewrites: should be at least"):
        make_config("family", {"min_rewrites": 2, "max_rewrites": 1})
