"""The files of buildings: they read back in their own libraries, and `measure` reads them."""

import io
import json
import sys

import ezdxf
import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.validate
import numpy as np
import pytest
import rhino3dm
import trimesh
from ifcopenshell.util.element import get_psets

from evolution import evolve
from evolution.files.designs import read_design
from evolution.files.exports import ALL_FORMATS, MESH_FORMATS
from evolution.files.exports.ifc import ifc
from evolution.files.exports.piece import Options
from evolution.files.exports.rhino import three_dm
from evolution.problems.briefs.reading import read_brief
from server import cli

SITE = """
kind = "building"
title = "Côté d'Or'); #1=\\\\X2"
unit = "ft"
size = [80, 72, 27]
cell = [10, 12, 9]
origin = ORIGIN
sun = { latitude = -33.75, date = "06-21", north_deg = 30 }
context = [{ name = "next door", box = [[90, 0, 0], [120, 72, 30]] }]
goal = { maximise = "floor_area_m2", limits = ["cells <= 60"] }
"""
FAR = [1_700_000.5, 19_000_000.25, 40]
BRIEF = read_brief(SITE.replace("ORIGIN", str(FAR)))
CELL_M = np.array([10, 12, 9]) * 0.3048
ORIGIN_M = np.array(FAR) * 0.3048
# Two courts, one of which meets the outside at a corner, and a piece that meets the rest at one.
PLAN = ["######..", "#.##.#..", "#####...", ".....#..", "........", ".......#"]
SOLID = np.zeros(BRIEF.grid.shape, bool)
SOLID[:, :, 0] = np.array([list(row) for row in PLAN]).T == "#"
SOLID[:3, :3, 1] = SOLID[:3, :3, 0]
AREAS = [17 * CELL_M[0] * CELL_M[1], 8 * CELL_M[0] * CELL_M[1]]


def check_masses(meshes):
    """Check that meshes, each as vertices in the site and triangles, make up `SOLID`."""
    solids = [trimesh.Trimesh(points - ORIGIN_M, faces) for points, faces in meshes]
    assert all(solid.is_volume for solid in solids)
    assert sum(solid.volume for solid in solids) == pytest.approx(sum(AREAS) * CELL_M[2])
    whole = trimesh.util.concatenate(solids).export(file_type="stl")
    assert (read_design(whole, "a.stl", BRIEF.grid, "m")[0] == SOLID).all()


def test_a_rhino_model_has_valid_closed_solids_on_a_layer_for_each_storey():
    model = rhino3dm.File3dm.FromByteArray(b"".join(three_dm(BRIEF, SOLID)))
    assert model.Settings.ModelUnitSystem == rhino3dm.UnitSystem.Meters
    assert model.Strings["Title"] == BRIEF.title
    assert [each.Name for each in model.Layers] == ["Storey 1", "Storey 2", "Site", "Neighbours"]
    areas = [0, 0]
    corners = []
    for each in model.Objects:
        shape = each.Geometry
        level = each.Attributes.LayerIndex
        assert shape.IsValid
        if level >= 2:
            assert isinstance(shape, rhino3dm.Curve)
            continue
        assert shape.IsSolid
        assert shape.ToBrep(True).IsSolid
        heights = [shape.PathStart.Z, shape.PathEnd.Z]
        assert heights == pytest.approx(ORIGIN_M[2] + CELL_M[2] * np.array([level, level + 1]))
        for number in range(shape.ProfileCount):
            loop = shape.Profile3d(number, 0).TryGetPolyline()
            x, y = (np.array([[point.X, point.Y] for point in loop]) - ORIGIN_M[:2]).T
            areas[level] += (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2
            corners += zip(x, y, strict=True)
    assert areas == pytest.approx(AREAS)
    assert np.min(corners, axis=0) == pytest.approx([0, 0], abs=1e-6)
    assert np.max(corners, axis=0) == pytest.approx(CELL_M[:2] * [8, 6])


def test_an_ifc_model_is_valid_and_has_the_storeys_and_the_volume():
    model = ifcopenshell.file.from_string(b"".join(ifc(BRIEF, SOLID)).decode("ascii"))
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, log, express_rules=True)
    assert log.statements == []
    [project] = model.by_type("IfcProject")
    assert project.Name == BRIEF.title
    north = project.RepresentationContexts[0].TrueNorth.DirectionRatios
    assert north == pytest.approx((0.5, 0.75**0.5))
    assert model.by_type("IfcSite")[0].RefLatitude == (-33, -45, 0, 0)
    storeys = model.by_type("IfcBuilding")[0].IsDecomposedBy[0].RelatedObjects
    assert [each.Elevation for each in storeys] == pytest.approx([0, CELL_M[2]])
    tables = [get_psets(each)["Qto_BuildingStoreyBaseQuantities"] for each in storeys]
    assert [table["GrossFloorArea"] for table in tables] == pytest.approx(AREAS)
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shapes = [ifcopenshell.geom.create_shape(settings, e) for e in model.by_type("IfcElement")]
    check_masses(
        (np.reshape(each.geometry.verts, (-1, 3)), np.reshape(each.geometry.faces, (-1, 3)))
        for each in shapes
    )


@pytest.fixture(scope="module", params=[[7, -5, 2], FAR], ids=["near", "far"])
def building(request):
    text = SITE.replace("ORIGIN", str(request.param))
    return read_brief(text), evolve(
        "building", seed=1, brief=text, population=4, generations=0
    ).best


@pytest.mark.parametrize("extension", [*MESH_FORMATS, "vox", "csv"])
def test_every_solid_file_of_a_building_reads_back_to_its_cells(building, extension):
    brief, design = building
    data = ALL_FORMATS[extension].write(design, Options())
    solid, _ = read_design(data, f"a.{extension}", brief.grid, origin=brief.origin)
    assert np.argwhere(solid).tolist() == sorted(map(list, design.voxels))


def test_a_plan_is_in_metres_in_the_sites_own_coordinates(building):
    brief, design = building
    drawing = ezdxf.read(io.StringIO(ALL_FORMATS["dxf"].write(design, Options()).decode()))
    assert drawing.units == ezdxf.units.M
    points = np.concatenate([loop.get_points("xy") for loop in drawing.modelspace()])
    ground = np.array([cell[:2] for cell in design.voxels if cell[2] == 0])
    far_corner = np.array(brief.origin[:2]) * 0.3048 + (ground.max(axis=0) + 1) * CELL_M[:2]
    assert points.max(axis=0) == pytest.approx(far_corner, abs=1e-6)


def test_the_court_block_has_its_known_measures_without_what_does_not_stand(tmp_path, capsys):
    cells = [(i, j, k) for i, j, k in np.ndindex(20, 16, 5) if not (4 <= i < 16 and 4 <= j < 12)]
    path = tmp_path / "court.csv"
    path.write_text("x,y,z\n0,0,9\n" + "".join(f"{i},{j},{k}\n" for i, j, k in cells))
    assert cli._run(["measure", "housing", str(path), "--json"]) == 0
    printed, notes = capsys.readouterr()
    result = json.loads(printed)
    assert result["measures"]["floor_area_m2"] == 10_080
    assert result["broken"] == ["neighbour_sun_h >= 4"]
    assert "1 cell was dropped for not standing" in notes


def test_a_missing_package_is_named_before_the_run(tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "ifcopenshell", None)
    assert cli._run(["evolve", "housing", "--out", str(tmp_path / "a.ifc")]) == 2
    printed, message = capsys.readouterr()
    assert not printed
    assert 'pip install ".[cad]"' in message
