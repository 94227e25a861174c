"""Measuring and evolving designs under a building's brief."""

import numpy as np
import pytest

from evolution import evolve, grow
from evolution.analysis.massing.building import BLOCK_COLUMNS, NO_TRIM
from evolution.analysis.massing.members import KINDS, list_blocks
from evolution.encodings.massing.genomes import MassingGenome
from evolution.problems.briefs import building
from evolution.problems.briefs.base import example
from evolution.problems.briefs.buildings.assessment import analyse, facade_hours
from evolution.problems.briefs.buildings.layout import layout_of
from evolution.problems.briefs.reading import read_brief
from tests.evolution.problems.slow_building import slow_measures

SITE = """
kind = "building"
unit = "m"
size = [28, 18, 15]
cell = [4, 3, 3]

[sun]
latitude = 45
date = "03-21"
step_min = 60

[daylight]
depth_m = 7
gap_m = 5
sun_h = 2

[[context]]
box = [[-9, -2, 0], [-3, 9, 8]]

[[context]]
box = [[20, 12, 0], [33, 18, 5]]

[[protect]]
box = [[2, 24, 0], [20, 30, 0]]
spacing = 5

[goal]
maximise = "floor_area_m2"
limits = ["daylit_share >= 0.9", "corners_per_storey <= 12"]
"""
SUNNY = SITE.replace("limits = [", 'limits = ["neighbour_sun_h >= 7", "sunlit_share >= 0.5", ')
SMALL = {"population": 6, "generations": 1, "annealing_steps": 300, "seed": 2}


def test_five_storeys_around_a_court_have_their_known_measures():
    brief = read_brief(example("housing"))
    solid = np.zeros(brief.grid.shape, bool)
    solid[:, :, :5] = True
    solid[4:16, 4:12] = False
    assert layout_of(brief).open_to_sun.shape == (60, 24)
    assert analyse(brief, solid).measures == pytest.approx(
        {
            "cells": 1120,
            "floor_area_m2": 10_080,
            "height_m": 15,
            "footprint_m2": 2016,
            "overhang_m": 0,
            "envelope_ratio": 0.7,
            "corners_per_storey": 8,
            "daylit_share": 0.928571,
            "sunlit_share": 0.642857,
            "neighbour_sun_h": 2.5,
        },
        abs=1e-6,
    )


@pytest.mark.parametrize(
    ("seed", "sun"),
    list(
        enumerate(
            [
                'latitude = 45\ndate = "03-21"',
                'latitude = -34\ndate = "06-21"\nnorth_deg = 130',
                'latitude = 5\ndate = "06-21"',
                'latitude = 80\ndate = "06-21"\nnorth_deg = -45',
                'latitude = 80\ndate = "12-21"',
            ]
        )
    ),
)
def test_the_kernels_agree_with_the_definitions_on_a_heap(seed, sun):
    brief = read_brief(SITE.replace('latitude = 45\ndate = "03-21"', sun))
    solid = np.random.default_rng(seed).random(brief.grid.shape) < 0.3 + 0.05 * seed
    assert analyse(brief, solid).measures == pytest.approx(slow_measures(brief, solid))


@pytest.mark.parametrize(("latitude", "sunny_side"), [(45, 3), (-45, 2)])
def test_the_side_toward_the_equator_has_the_winter_sun(latitude, sunny_side):
    date = "12-21" if latitude > 0 else "06-21"
    brief = read_brief(SITE.replace("45", str(latitude)).replace("03-21", date))
    solid = np.zeros(brief.grid.shape, bool)
    solid[3, 1] = True
    hours = facade_hours(brief, solid)[:, 3, 1, 4]
    assert (hours[sunny_side], hours[5 - sunny_side], hours[0], hours[1]) == (8, 0, 4, 4)


@pytest.mark.parametrize("kind", KINDS)
def test_each_member_stands_for_the_blocks_that_its_rules_paint(kind):
    members = np.array([[kind, 1, -2, 5, 6, 4, 2, 3]])
    genome = MassingGenome._parse(MassingGenome.of(members, NO_TRIM).text())
    blocks = np.zeros((8, BLOCK_COLUMNS), np.int64)
    assert blocks[: list_blocks(members, blocks)].tolist() == genome.painting.rows
    assert MassingGenome.of(genome.members(), NO_TRIM) == genome


def test_trimming_a_full_site_gives_the_neighbours_their_sun():
    full = "massing\nstart block(0, 0, 20, 16, 12)"
    assert grow(full, problem="sun-envelope").measures["neighbour_sun_h"] < 6
    trimmed = grow(full + " trim(8)", problem="sun-envelope").measures
    assert trimmed["feasible"] == 1
    assert 0.95 * 30_582 < trimmed["floor_area_m2"] <= 30_582  # The proven optimum.


def test_evolved_buildings_keep_their_limits_and_regrow_from_their_rules():
    one = evolve("building", brief=SUNNY, threads=1, **SMALL)
    building._refined.cache_clear()
    assert evolve("building", brief=SUNNY, threads=2, **SMALL).best.genome == one.best.genome
    assert len(one.shortlist) > 1
    for design in one.shortlist:
        assert design.measures["feasible"] == 1
        assert grow(design.genome, problem="building", brief=SUNNY).voxels == design.voxels


def test_a_mirrored_building_is_symmetric_and_has_its_kept_cells():
    text = SUNNY.replace("[sun]", 'mirror = ["x"]\n[[keep]]\nbox = [[0, 0, 0], [4, 3, 9]]\n[sun]')
    cells = set(map(tuple, evolve("building", brief=text, **SMALL).best.voxels))
    assert cells == {(6 - i, j, k) for i, j, k in cells} and (0, 0, 2) in cells


def test_rules_written_by_hand_can_be_bred_from():
    rules = "massing\nstart { opening(0, 0, 1, 1, 1) }(2) wing(0)\nrewrites 1\n"
    rules += "wing(x) -> block(x, 0, 2, 6, 3)"
    result = evolve("building", brief=SITE, start_rules=rules, **SMALL)
    assert result.best.fitness > grow(rules, problem="building", brief=SITE).fitness > 0


def test_trade_offs_and_the_atlas_spread_over_a_buildings_measures():
    text = SITE.replace("[goal]", '[goal]\nminimise = "height_m"')
    many = SMALL | {"population": 12}
    front = evolve("building", brief=text, **many).front
    assert len({each["measures"]["height_m"] for each in front}) > 1
    assert len(evolve("building", brief=SITE, search="atlas", **many).atlas) > 3
