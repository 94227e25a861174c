"""`measure`, and the files of structures that it reads back."""

import io
import json

import ezdxf
import numpy as np
import pytest
import trimesh

from evolution import InputError, evolve, grow
from evolution.files.designs import read_design
from evolution.files.exports import ALL_FORMATS, MESH_FORMATS
from evolution.files.exports.piece import Options
from evolution.problems.briefs.reading import read_brief
from server import cli

SHELF = """
kind = "structure"
title = "Étagère *STEP"
unit = "m"
size = [0.24, 0.1, 0.24]
cell = [0.02, 0.025, 0.03]
material = { young_mpa = 2000, poisson = 0.3, density_kg_m3 = 1200, strength_mpa = 40 }
support = [{ box = [[0, 0.025, 0.06], [0, 0.1, 0.24]] }]
avoid = [{ box = [[0, 0, 0], [0.24, 0.1, 0.03]] }, { box = [[0, 0, 0], [0.24, 0.025, 0.24]] }]
load = [
  { case = "down", box = [[0.22, 0.05, 0.21], [0.24, 0.075, 0.24]], force_n = [0, 0, -80] },
  { case = "aside", box = [[0.22, 0.05, 0.21], [0.24, 0.075, 0.24]], force_n = [0, 16, 0] },
]
goal = { minimise = "compliance_j", limits = ["cells <= 70"] }
"""
GRID = read_brief(SHELF).grid
LEGS = [(i, j, k) for i in (3, 16) for j in (3, 16) for k in range(22)]


@pytest.fixture
def measure(tmp_path, capsys):
    def run(brief, cells, *options):
        path = tmp_path / "design.csv"
        path.write_text("x,y,z\n" + "".join(f"{i},{j},{k}\n" for i, j, k in cells))
        return cli._run(["measure", str(brief), str(path), *options]), *capsys.readouterr()

    return run


def test_the_four_legged_stool_has_its_known_measures(measure):
    status, printed, notes = measure("stool", [*LEGS, (0, 0, 5)], "--json")
    assert status == 0
    assert '"cells": 284,' in printed
    result = json.loads(printed)
    assert list(result) == ["measures", "meets", "broken"]
    assert result["measures"]["deflection_mm"] == pytest.approx(3.406628)
    assert result["meets"] is False
    assert result["broken"] == ["deflection_mm <= 1", "tipping_margin_mm >= 20"]
    assert "196 kept cells were added" in notes
    assert "1 loose cell was dropped" in notes


def test_plain_output_gives_margins_and_what_is_not_checked(measure):
    _, printed, _ = measure("stool", LEGS)
    assert "broken by 2.40663 mm" in printed
    assert "Not checked: buckling" in printed


def test_a_design_that_cannot_carry_its_load_meets_no_brief(measure, tmp_path):
    (tmp_path / "shelf.toml").write_text(SHELF, "utf-8")
    status, printed, notes = measure(tmp_path / "shelf.toml", [(0, 0, 0)], "--json")
    result = json.loads(printed)
    assert (status, result["meets"], result["measures"]["stress_mpa"]) == (0, False, None)
    assert result["broken"] == ["It cannot carry its load: it reaches no support."]
    assert "1 avoided cell was removed" in notes


def test_an_unknown_brief_is_bad_input(measure):
    status, _, message = measure("stol", LEGS)
    assert status == 2
    assert "housing, stool, sun-envelope; got stol" in message


@pytest.fixture(scope="module")
def shelf():
    return evolve("structure", seed=1, brief=SHELF, population=4, generations=0).best


def written(design, extension, **options):
    return ALL_FORMATS[extension].write(design, Options(**options))


@pytest.mark.parametrize(
    ("extension", "smooth"),
    [(each, False) for each in (*MESH_FORMATS, "vox", "csv")]
    + [(each, True) for each in MESH_FORMATS],
)
def test_every_solid_file_of_a_structure_reads_back_to_its_cells(shelf, extension, smooth):
    solid, _ = read_design(written(shelf, extension, smooth=smooth), f"a.{extension}", GRID)
    assert np.argwhere(solid).tolist() == sorted(map(list, shelf.voxels))


@pytest.mark.parametrize(("cell_size", "scale"), [(None, 1), (2, 0.1)])
def test_a_structure_lies_upright_in_its_site_at_true_size_or_to_scale(shelf, cell_size, scale):
    mesh = trimesh.load(io.BytesIO(written(shelf, "stl", cell_size=cell_size)), "stl")
    corners = np.array([np.min(shelf.voxels, axis=0), np.max(shelf.voxels, axis=0) + 1])
    assert mesh.bounds == pytest.approx(corners * [20, 25, 30] * scale)


@pytest.mark.parametrize(
    ("axis", "at", "across"), [(0, 11, [1, 2]), (1, 2, [0, 2]), (2, 7, [0, 1])]
)
def test_a_section_is_drawn_in_the_sites_axes(shelf, axis, at, across):
    text = written(shelf, "dxf", section=f"{'xyz'[axis]}={at}").decode()
    loops = ezdxf.read(io.StringIO(text)).modelspace()
    points = np.concatenate([loop.get_points("xy") for loop in loops])
    cut = np.array([cell for cell in shelf.voxels if cell[axis] == at])[:, across]
    assert points.min(axis=0) == pytest.approx(cut.min(axis=0) * GRID.cell_mm[across])
    assert points.max(axis=0) == pytest.approx((cut.max(axis=0) + 1) * GRID.cell_mm[across])


def test_a_deck_has_a_brick_for_each_cell_and_a_step_for_each_case(shelf):
    lines = written(shelf, "inp").decode("ascii").splitlines()
    cards = []
    for line in lines:
        if not line.startswith("*"):
            cards[-1][1].append(line.split(", "))
        elif not line.startswith("**"):
            cards.append((line, []))

    def tables(keyword):
        return [np.array(rows, float) for line, rows in cards if line == keyword]

    [nodes] = tables("*NODE, NSET=NALL")
    [bricks] = tables("*ELEMENT, TYPE=C3D8I, ELSET=EALL")
    corners = nodes[bricks[:, 1:].astype(int) - 1, 1:] / [20, 25, 30]
    assert sorted(corners[:, 0].tolist()) == sorted(map(list, shelf.voxels))
    round_the_bottom = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]
    assert (corners[:, :4] - corners[:, :1] == round_the_bottom).all()
    assert (corners[:, 4:] - corners[:, :4] == [0, 0, 1]).all()
    down, aside = tables("*CLOAD, OP=NEW")
    assert down[:, 1:].tolist() == [[3, -10]] * 8
    assert aside[:, 1:].tolist() == [[2, 2]] * 8
    assert lines.count("*STEP") == 2


@pytest.mark.parametrize(("extension", "options"), [("inp", {}), ("stl", {"smooth": True})])
def test_only_a_structure_has_a_deck_or_is_smoothed(extension, options):
    with pytest.raises(InputError, match="only a structure"):
        written(grow("start F"), extension, **options)
