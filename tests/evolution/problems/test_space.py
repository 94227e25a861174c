import tracemalloc
from itertools import product
from random import Random

import numpy as np
import pytest

from evolution import SettingsError, evolve, grow
from evolution.geometry.form import KINDS, Forms
from evolution.geometry.lattices import LATTICES
from evolution.problems.measures import by_name
from evolution.search.config import make_config, problem_for
from evolution.search.designs import views_of
from evolution.search.evolver import Evolver
from evolution.search.growing import design_in
from tests.drawing import drawn
from tests.evolution.problems.slow_space import slow_survey

RING = "lattice square\nstart { F(4) L }(4)"
CHAIN = """
#######
+_+_+_#
#######
"""


def pair(enclosure, space):
    return f"species enclosure\n{enclosure}\nspecies space\n{space}"


@pytest.mark.parametrize(
    ("rules", "inside", "walls"), [(RING, 9, 16), ("lattice hex\nstart { F(2) L }(6)", 7, 12)]
)
def test_rings_enclose_the_known_cells(rules, inside, walls):
    design = grow(rules, problem="enclosure")
    assert [design.measures[name] for name in ("inside", "walls", "rooms")] == [inside, walls, 1]
    assert design.fitness == pytest.approx(100 * inside / walls)


def test_five_linked_rooms_of_eleven_score_45_as_in_the_paper():
    config = f"{'#' * 23}\n#{'_+' * 4}{'_#' * 7}\n{'#' * 23}"
    design = grow(drawn(config), problem="connectivity")
    assert (design.measures["rooms"], design.measures["linked"]) == (11, 5)
    assert design.fitness == pytest.approx(45.45, abs=0.01)
    assert design.measures["mean_depth"] is design.measures["relative_asymmetry"] is None


def test_a_chain_of_rooms_is_as_deep_as_can_be_and_too_few_scale_the_score():
    design = grow(drawn(CHAIN), problem="connectivity")
    assert (design.measures["mean_depth"], design.measures["relative_asymmetry"]) == (2, 1)
    assert (design.measures["connectivity"], design.fitness) == (100, 30)
    graph = views_of(design)[0].graph
    assert [node.depth for node in graph.nodes] == [0, 1, 2, 3]
    assert graph.links == [(0, 1), (1, 2), (2, 3)]


def test_rooms_that_only_open_to_the_outside_are_not_linked():
    design = grow(drawn("#+#+#\n#_#_#\n#####"), problem="connectivity")
    assert (design.measures["linked"], design.measures["relative_asymmetry"]) == (1, 0)


def test_the_papers_pair_scores_40_3():
    space = "start L F R F(3) L F L F skip(9) F(14)"  # A wall, five cells inside, fourteen beyond.
    design = grow(pair(RING, space), problem="symbiosis")
    assert [design.measures[name] for name in ("inside", "shared", "space")] == [9, 5, 20]
    assert design.fitness == pytest.approx(40.3, abs=0.05)
    assert [cell[3] for cell in design.cells] == ["wall"] * 16 + ["space"] * 20


def test_a_speck_does_not_win_symbiosis():
    design = grow(drawn("###\n#.#\n###"), problem="symbiosis")
    assert design.measures["enclosure_score"] == design.measures["space_score"] == 100
    assert design.fitness == pytest.approx(100 / 9)


@pytest.mark.parametrize(
    ("terms", "settings", "score"),
    [
        ((53, 10, 95, 73), {"combine": "average", "bloat": "score"}, 57.75),
        ((93, 6, 95, 100), {}, 47.025),
        ((68, 7, 90, 99), {"combine": "maximise", "bloat": "score"}, 85.67),
        ((100, 5, 5, 100), {"combine": "maximise", "bloat": "factor"}, 5),
        ((30, 50, 100, 100), {"combine": "maximise"}, 40),
        ((29, 50, 100, 100), {"combine": "maximise"}, 50),
        ((90, 30, 100, 50), {"efficiency_weight": 2}, 25),
        ((90, 30, 100, 100), {"combine": "maximise", "symbiosis_weight": 0}, 30),
    ],
)
def test_the_enclosures_terms_combine_as_in_the_paper(terms, settings, score):
    names = ("symbiosis_score", "efficiency_score", "rooms_score", "site_score")
    named = {name: np.array([float(term)]) for name, term in zip(names, terms, strict=True)}
    assert problem_for("multi-goal", settings).enclosure_score(named) == pytest.approx(
        score, abs=0.005
    )


@pytest.mark.parametrize(
    ("start", "placed", "refused"), [("F(30)", 22, 9), ("up F(12)", 10, 3), ("left F(30)", 10, 21)]
)
def test_the_site_is_21_by_9_by_9_metres_about_the_origin(start, placed, refused):
    design = grow(f"start {start}", problem="multi-goal")
    assert (len(design.cells), design.measures["refused"]) == (placed, refused)
    assert design.measures["site_score"] == pytest.approx(max(0, 100 - 100 * refused / placed))


def test_multi_goal_is_the_mean_of_both_partners():
    design = grow(pair(RING, "start skip L F(3)"), problem="multi-goal", ideal_rooms=2)
    enclosure = (100 * 3 / 9 + 100 * 9 / 16 / 5) / 2 * 0.5
    assert design.fitness == pytest.approx((enclosure + 100) / 2)


@pytest.mark.parametrize("problem", ["enclosure", "connectivity", "symbiosis", "multi-goal"])
@pytest.mark.parametrize(
    "rules", ["start", "start F(5)", "start F(500)", pair("start", "start F(500)")]
)
def test_a_form_with_no_inside_scores_0(problem, rules):
    design = grow(rules, problem=problem)
    assert design.fitness == 0
    assert not any(value is not None and np.isnan(value) for value in design.measures.values())


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"site_width_m": 0.9}, "site_width_m: should be at least 1 m"),
        ({"site_height_m": 0}, "site_height_m: should be greater than 0"),
        ({"symbiosis_weight": 0, "efficiency_weight": 0}, "should be above 0"),
    ],
)
def test_a_brief_that_cannot_work_is_refused(settings, cause):
    with pytest.raises(SettingsError, match=cause):
        make_config("multi-goal", settings)


def rubble(random, lattice):
    """A box around the origin, partly filled with cells of every kind."""
    flat, filled = LATTICES[lattice].dimensions == 2, random.uniform(0.5, 0.95)
    sides = [range(-random.randint(3, 6), random.randint(3, 6)) for _ in range(3)]
    places = product(sides[0], sides[1], [0] if flat else sides[2])
    return [(0, 0, 0, 0)] + [
        (*place, *random.choices(range(3), (25, 2, 1)))
        for place in places
        if any(place)
        and random.random() < filled
        and (lattice != "isospatial" or sum(place) % 2 == 0)
    ]


@pytest.mark.parametrize("lattice", LATTICES)
def test_the_kernels_agree_with_slow_obvious_versions(lattice):
    random = Random(1)
    heaps = [rubble(random, lattice) for _ in range(30 if LATTICES[lattice].dimensions == 2 else 8)]
    cells = np.array([(*cell, 0, 0) for heap in heaps for cell in heap], np.int32)
    boxes = np.array([[np.min(heap, 0)[:3], np.max(heap, 0)[:3]] for heap in heaps], np.int32)
    forms = Forms(lattice, cells, np.cumsum([0, *map(len, heaps)]), boxes)
    measured = [{} for _ in heaps]
    for problem in (problem_for(name, {}) for name in ("enclosure", "connectivity", "symbiosis")):
        for own, values in zip(measured, problem.measure_batch(forms), strict=True):
            own |= by_name((measure.name for measure in problem.measures), values)
    for heap, own in zip(heaps, measured, strict=True):
        expected = slow_survey([(*cell[:3], KINDS[cell[3]]) for cell in heap], lattice)
        assert {name: own[name] for name in expected} == pytest.approx(expected)
    assert max(own["mean_depth"] or 0 for own in measured) > 1  # There were rooms behind rooms.
    assert any(0 < own["sealed"] < own["rooms"] for own in measured)


@pytest.mark.parametrize("preset", ["connectivity-hex", "symbiosis", "multi-goal"])
def test_forms_in_a_batch_leave_no_trace_on_each_other(preset):
    config = make_config(preset, {"population": 24, "tournament_size": 2})
    evolver = Evolver(config, seed=3, threads=2)
    generation = [evolver.step() for _ in range(12)][-1]
    assert any(generation.measures_of(index)["inside"] for index in range(24))
    for index in range(24):
        alone = grow(design_in(generation, index, config.problem).genome, problem=preset)
        assert alone.measures == generation.measures_of(index)


def test_a_sprawling_form_is_cut_short_in_bounded_memory():
    tracemalloc.start()
    design = grow("start F\nrewrites 30\nF -> F F [ up F ] [ left F ]", problem="connectivity")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "outgrows the site of 256 × 256 × 256" in design.notes[0]
    assert peak < 400e6  # Reserved; only the pages that a form touches are used.


def test_foresight_chooses_parents_but_leaves_fitness_alone():
    best = evolve("symbiosis", seed=1, generations=32).best
    assert grow(best.genome, problem="symbiosis", foresight=0).fitness == best.fitness
    assert best.measures["inside"] >= 9


def test_views_show_every_cell_inside_and_both_partners_apart():
    design = grow(pair(RING, "start L F R F(3)"), problem="symbiosis")
    together, apart, _, rooms = views_of(design)
    labels = [together.swatches[paint].label for paint in together.paint]
    assert [labels.count(name) for name in ("wall", "inside", "space inside")] == [16, 9, 3]
    assert apart.form.cells[16:, 0].min() > apart.form.cells[:16, 0].max()
    inside = {(x, y) for x, y in rooms.form.cells[16:, :2].tolist()}
    assert inside == {(x, y) for x in (-3, -2, -1) for y in (1, 2, 3)}
