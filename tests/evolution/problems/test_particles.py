from random import Random

import numpy as np
import pytest

from evolution import SettingsError, evolve, grow
from evolution.rules.printer import to_text
from evolution.search.config import make_config
from evolution.search.designs import views_of
from evolution.search.evolver import Evolver
from evolution.search.growing import design_in
from tests.strategies import random_rule_set

DOWNWIND = "lattice isospatial\nstart POS1 F(9)"  # Ten balls along (1, 0, 1).
SLOPING = "lattice isospatial\nstart F(9)"
# Ten cells a side, on the cubic lattice.
UPRIGHT = "start { [ up F(9) ] F }(9) up F(9)"
LEVEL = "start { [ left F(9) ] F }(9) left F(9)"
_LAYER = "[ { [ left F(9) ] F }(9) left F(9) ]"
CUBE = f"start {{ {_LAYER} up F down }}(9) {_LAYER}"


def first_balls(cells, direction):
    """Those with no ball anywhere upstream."""
    balls = {cell[:3] for cell in cells}
    upstream = [np.multiply(direction, -steps).tolist() for steps in range(1, 41)]
    return {
        (x, y, z)
        for x, y, z in balls
        if not any((x + i, y + j, z + k) in balls for i, j, k in upstream)
    }


@pytest.mark.parametrize(
    ("rules", "problem", "fitness"),
    [
        (DOWNWIND, "windtunnel", 10 - 1 * 6),
        (SLOPING, "windtunnel", 10 - 10 * 6),
        (DOWNWIND, "flytrap", 1 * 20 - 2),
        (DOWNWIND, "suntrap", 10 * 20 - 2),
        (DOWNWIND, "sun-and-flies", 1 * 20 + 10 * 40 - 2),
        ("start up F(9)", "suntrap", 1 * 20 - 2),
    ],
)
def test_rods_score_by_the_papers_formulas(rules, problem, fitness):
    assert grow(rules, problem=problem).fitness == pytest.approx(fitness)


def test_a_sheet_edge_on_to_the_wind_beats_the_longest_rod():
    rod = grow("lattice isospatial\nstart POS1 F(23)", problem="windtunnel")
    sheet = grow("lattice isospatial\nstart { [ POS1 F(15) ] F }(8)", problem="windtunnel")
    assert sheet.fitness > 4 * rod.fitness > 0


def test_each_particle_stops_at_its_first_ball_on_any_lattice():
    random, sheltered = Random(2), 0
    for _ in range(60):
        design = grow(to_text(random_rule_set(random)), problem="sun-and-flies")
        flies, sun = (first_balls(design.cells, way) for way in ((1, 0, 1), (0, -1, 0)))
        counts = [design.measures[name] for name in ("balls", "hits", "sun_hits")]
        assert counts == [len(design.cells), len(flies), len(sun)]
        for view in views_of(design):
            paint = [(cell[:3] in flies) + 2 * (cell[:3] in sun) for cell in design.cells]
            assert view.paint.tolist() == paint
        sheltered += len(flies) < len(design.cells)
    assert sheltered > 3


def test_a_generation_is_measured_as_its_designs_are_alone():
    config = make_config("windtunnel", {"population": 8})
    generation = Evolver(config, seed=1).step()
    for index in range(8):
        design = design_in(generation, index, config.problem)
        assert generation.measures_of(index)["hits"] == len(first_balls(design.cells, (1, 0, 1)))
        assert generation.measures_of(index) == grow(design.genome, problem="windtunnel").measures


@pytest.mark.parametrize(
    ("rules", "thickness", "flatness", "facing", "tilt"),
    [
        (LEVEL, 1, 0.9, 0, 0),
        (UPRIGHT, 1, 0.9, 45, 90),
        (CUBE, 10, 0, None, None),
        ("start F(9)", 1, 0, None, None),
    ],
)
def test_a_sheet_is_flat_and_a_lump_or_rod_is_not(rules, thickness, flatness, facing, tilt):
    measures = grow(rules, problem="flytrap").measures
    shape = [measures[name] for name in ("thickness", "flatness", "facing", "tilt")]
    assert shape == pytest.approx([thickness, flatness, facing, tilt])


def test_strays_are_the_balls_outside_the_fullest_slab():
    random, with_strays = Random(3), 0
    for _ in range(40):
        design = grow(to_text(random_rule_set(random)), problem="flytrap")
        along = np.array([x + z for x, _, z, _ in design.cells]) / 2**0.5
        most = max((((along >= at) & (along < at + 2)).sum() for at in along), default=0)
        assert design.measures["strays"] == len(along) - most
        with_strays += most < len(along)
    assert with_strays > 3


@pytest.mark.parametrize(
    ("rules", "problem", "fault"),
    [
        (LEVEL, "suntrap", None),
        (CUBE, "suntrap", "400 of its 1,000 balls lie outside a sheet that lies level"),
        (LEVEL, "flytrap", "72 of its 100 balls lie outside a sheet that faces the flies"),
        (CUBE, "sun-and-flies", "of its 190 flies, and spikes may meet 25%"),
        (DOWNWIND, "windtunnel", "its flatness is 0.00"),
        (LEVEL, "windtunnel", "it gains no more than it costs"),
    ],
)
def test_only_the_papers_sheet_is_feasible_and_fitness_takes_no_notice(rules, problem, fault):
    design = grow(rules, problem=problem)
    faults = list(make_config(problem).problem.faults(design.measures))
    assert design.measures["feasible"] == (fault is None)
    assert [fault in each for each in faults] == ([True] if fault else [])
    unconstrained = grow(rules, problem=problem, required_form="any")
    assert unconstrained.measures["feasible"] == 1
    assert unconstrained.fitness == design.fitness


def test_a_flytrap_evolves_into_a_sheet_that_faces_the_flies():
    best = evolve("flytrap", seed=1, generations=80).best
    points = np.array([cell[:3] for cell in best.cells])
    assert len(points) > 60
    assert (points @ [1, 0, 1] / 2**0.5).std() < 0.8 < 2 < points[:, 1].std()
    assert best.measures["facing"] > 80


@pytest.mark.parametrize("problem", ["windtunnel", "flytrap", "suntrap", "sun-and-flies"])
def test_the_papers_presets_use_only_its_operators(problem):
    settings = make_config(f"{problem}-paper").settings.model_dump()
    in_use = [name for name, value in settings.items() if name.startswith("weight_") and value]
    assert (settings["search"], in_use) == ("genetic", ["weight_replace_subtree"])
    assert settings["required_form"] == "any"


def test_paths_run_from_the_screen_to_the_balls_that_are_hit():
    [screen, paths] = views_of(grow(DOWNWIND, problem="flytrap"))[1].guides
    [[start, end]] = paths.segments
    assert end.tolist() == [0, 0, 0]
    assert start[0] == pytest.approx(start[2]) and start[0] < 0
    assert screen.segments @ [1, 0, 1] == pytest.approx(start @ [1, 0, 1])


@pytest.mark.parametrize(
    ("preset", "settings", "cause"),
    [
        ("windtunnel", {"site_depth": 6}, "hit_cost: should be under 6, the most balls"),
        ("flytrap", {"ball_cost": 20}, "ball_cost: should be under 20"),
        ("sun-and-flies", {"hit_value": 0, "sun_value": 0}, "no ball is worth building"),
        ("suntrap", {"site_width": 1}, "site_width: should be greater than or equal to 2"),
    ],
)
def test_a_site_or_screen_that_cannot_work_is_refused(preset, settings, cause):
    with pytest.raises(SettingsError, match=cause):
        make_config(preset, settings)


@pytest.mark.parametrize("preset", ["windtunnel", "flytrap", "suntrap", "sun-and-flies"])
def test_start_rules_keep_their_own_rewrites(preset):
    rules = "lattice isospatial\nrewrites 3\nstart F\nF -> F [ POS1 F ]"
    config = make_config(preset, {"start_rules": rules, "population": 2})
    given = design_in(Evolver(config, seed=1).step(), 0, config.problem)
    assert given.cells == grow(rules).cells
    assert make_config(preset, {"start_rules": rules, "rewrites": 4}).settings.rewrites == 4


def test_a_wind_tunnel_takes_the_largest_population():
    assert make_config("windtunnel", {"population": 10_000}).settings.population == 10_000
