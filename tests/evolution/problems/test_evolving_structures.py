"""Evolving designs for structures' briefs."""

from dataclasses import replace

import numpy as np
import pytest

from evolution import InputError, evolve, grow
from evolution.analysis.struts import mirrored
from evolution.encodings.skeleton.genomes import SkeletonGenome
from evolution.files.generations import pack, unpack
from evolution.problems.briefs import structure
from evolution.problems.briefs.reading import read_brief
from evolution.problems.briefs.structures.adaptation import adapt
from evolution.problems.briefs.structures.assessment import analyse
from evolution.problems.briefs.structures.layout import layout_of
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from evolution.search.growing import design_in
from evolution.search.tiles import tiles_in
from tests.live import ROOT

SHELF = """
kind = "structure"
title = "A small shelf"
unit = "cm"
size = [14, 3, 10]
cell = 1
mirror = ["y"]
material = "PLA"

[[support]]
box = [[0, 0, 0], [0, 3, 10]]

[[avoid]]
box = [[3, 0, 5], [6, 1, 7]]

[[load]]
box = [[12, 0, 9], [14, 3, 10]]
force_n = [0, 20, -300]

[goal]
minimise = "compliance_j"
limits = ["cells <= 90"]
"""
LIGHT = SHELF.replace("compliance_j", "mass_kg").replace("cells <= 90", "deflection_mm <= 1")
ON_THREE_POINTS = LIGHT.replace('mirror = ["y"]', "").replace(
    "box = [[0, 0, 0], [0, 3, 10]]",
    "\n[[support]]\n".join(f"box = [{at}, {at}]" for at in ([0, 0, 0], [0, 3, 0], [0, 1, 10])),
)
SMALL = {"population": 8, "generations": 2, "seed": 3}
STRUT = "skeleton\nstart from(0, 50, 0) to(95, 50, 95)\n"


def solid_of(design, brief):
    solid = np.zeros(brief.grid.shape, bool)
    solid[tuple(np.transpose(design.voxels))] = True
    return solid


@pytest.mark.parametrize("text", [SHELF, LIGHT, ON_THREE_POINTS], ids=["stiff", "light", "points"])
def test_evolved_designs_keep_the_brief_and_measure_as_they_are_scored(text):
    brief = read_brief(text)
    layout = layout_of(brief)
    shortlist = evolve("structure", brief=text, **SMALL).shortlist
    assert len(shortlist) > 1
    for design in shortlist:
        solid = solid_of(design, brief)
        assert solid[layout.kept].all() and not solid[layout.avoided].any()
        assert (mirrored(solid, brief.mirror) == solid).all()
        assert analyse(brief, solid).measures | {"feasible": 1} == design.measures


def test_adapting_stiffens_a_strut_and_spends_all_the_cells_allowed():
    brief = read_brief(SHELF)
    skeleton = SkeletonGenome.read(STRUT).skeleton
    bare = analyse(brief, adapt(brief, replace(skeleton, rounds=0))).measures
    adapted = analyse(brief, adapt(brief, skeleton)).measures
    assert bare["cells"] < 89 <= adapted["cells"] <= 90
    assert adapted["compliance_j"] < bare["compliance_j"] / 5


def test_a_light_design_adapts_until_it_only_just_keeps_its_limit():
    design = grow(STRUT.replace("from", "width(6) from"), problem="structure", brief=LIGHT)
    assert 0.8 < design.measures["deflection_mm"] <= 1


def test_a_skeleton_on_one_point_is_linked_to_enough_supports():
    design = grow(STRUT, problem="structure", brief=ON_THREE_POINTS)
    assert design.measures["deflection_mm"] is not None


def test_a_file_is_a_brief_and_gives_one_run_on_any_number_of_threads(tmp_path):
    path = tmp_path / "shelf.toml"
    path.write_text(SHELF, encoding="utf-16")
    one = evolve(path, threads=1, **SMALL)
    structure._adapted.cache_clear()
    two = evolve(str(path), threads=2, **SMALL)
    assert one.history == two.history
    assert [each.voxels for each in one.shortlist] == [each.voxels for each in two.shortlist]
    structure._adapted.cache_clear()
    assert grow(one.best.genome, problem=path).voxels == one.best.voxels


def test_a_run_that_meets_no_limit_shows_the_nearest_and_says_why():
    result = evolve("structure", brief=LIGHT.replace("<= 1", "<= 0.001"), **SMALL)
    assert result.best.fitness < 0 == result.best.measures["feasible"]
    assert "deflection_mm <= 0.001" in result.best.notes[0]
    deflections = [design.measures["deflection_mm"] for design in result.shortlist]
    assert deflections == sorted(deflections)


def test_a_list_of_aims_asks_for_a_front_from_light_to_stiff():
    text = SHELF.replace('"compliance_j"', '["mass_kg", "deflection_mm"]').replace("90", "200")
    front = evolve("structure", brief=text, **SMALL | {"population": 16}).front
    by_mass = sorted(
        (each["measures"]["mass_kg"], each["measures"]["deflection_mm"]) for each in front
    )
    assert by_mass[-1][0] > 2 * by_mass[0][0]
    assert by_mass[-1][1] < by_mass[0][1] / 4


def test_an_atlas_spreads_over_the_briefs_measures():
    atlas = evolve("structure", brief=SHELF, search="atlas", **SMALL).atlas
    assert len({each["cell"][0] for each in atlas}) > 3


def test_a_fitness_of_ones_own_sees_the_adapted_cells():
    result = evolve("structure", brief=SHELF, fitness=lambda design: len(design.voxels), **SMALL)
    assert result.best.fitness == result.best.measures["cells"]


def test_a_stored_design_is_shown_without_being_adapted_again(monkeypatch):
    config = make_config("structure", {"brief": SHELF, "population": 3, "elites": 1})
    generation = Evolver(config, seed=1).step()
    voxels = design_in(generation, 1, config.problem).voxels
    monkeypatch.setattr(structure, "_adapted", None)
    stored = unpack(pack(generation))
    assert design_in(stored, 1, config.problem).voxels == voxels
    assert len(tiles_in(stored, [1], config.problem)[0].form.cells) == len(voxels)


def test_generations_of_version_2_open_and_their_genomes_still_grow_their_cells():
    stored = unpack((ROOT / "tests" / "fixtures" / "generation-v2.bin").read_bytes())
    problem = make_config("bracket").problem
    assert stored.genomes.is_sound()
    for index in range(len(stored)):
        design = design_in(stored, index, problem)
        assert len(design.voxels) == design.measures["cells"]
        assert grow(design.genome, problem="bracket").voxels == design.voxels


def test_plain_rules_are_refused_as_a_structure():
    with pytest.raises(InputError, match="needs a skeleton"):
        grow("start F", problem="stool")
