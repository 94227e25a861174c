from random import Random

import numpy as np
import pytest

from evolution import SettingsError, grow
from evolution.rules.printer import to_text
from evolution.search.config import make_config
from evolution.search.designs import views_of
from evolution.search.evolver import Evolver
from evolution.search.growing import design_in
from tests.strategies import random_rule_set

DOWNWIND = "lattice isospatial\nstart POS1 F(9)"  # Ten balls along (1, 0, 1).
SLOPING = "lattice isospatial\nstart F(9)"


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
        assert design.measures == {
            "balls": len(design.cells),
            "hits": len(flies),
            "sun_hits": len(sun),
        }
        for view in views_of(design):
            paint = [(cell[:3] in flies) + 2 * (cell[:3] in sun) for cell in design.cells]
            assert view.paint.tolist() == paint
        sheltered += len(flies) < len(design.cells)
    assert sheltered > 3


def test_a_generation_is_measured_as_its_designs_are_alone():
    config = make_config("windtunnel", {"population": 8})
    generation = Evolver(config, seed=1).step()
    for index in range(8):
        cells = design_in(generation, index, config.problem).cells
        assert generation.measures_of(index)["hits"] == len(first_balls(cells, (1, 0, 1)))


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
