"""The files that only structures and buildings have, over the API."""

import io
import sys

import trimesh


def first_design(owner, work, preset):
    body = {"preset": preset, "seed": 1, "settings": {"population": 4, "generations": 0}}
    path = owner.ok("POST", "/runs", body)["url"]
    work()
    return f"{path}/generations/0/designs/{owner.ok('GET', path)['best']['index']}/files"


def test_a_structure_is_offered_as_a_deck_as_cells_and_smoothed(owner, work):
    files = first_design(owner, work, "stool")
    assert {"inp", "csv"} <= {each["extension"] for each in owner.ok("GET", files)["formats"]}
    assert b"TYPE=C3D8I" in owner.download(f"{files}/inp")
    assert owner.download(f"{files}/csv").decode("utf-8-sig").startswith("x,y,z")
    blocky = trimesh.load(io.BytesIO(owner.download(f"{files}/stl")), "stl")
    smooth = trimesh.load(io.BytesIO(owner.download(f"{files}/stl?smooth=true")), "stl")
    assert smooth.is_volume
    assert smooth.area < blocky.area
    assert smooth.bounds[:, 2].tolist() == [0, 460]


def test_a_building_is_offered_for_rhino_and_says_how_to_add_ifc(owner, work, monkeypatch):
    files = first_design(owner, work, "sun-envelope")
    assert owner.download(f"{files}/3dm").startswith(b"3D Geometry File Format")
    assert b"IFCBUILDINGSTOREY" in owner.download(f"{files}/ifc")
    monkeypatch.setitem(sys.modules, "ifcopenshell", None)
    made = owner.ok("GET", files)
    missing = {each["extension"]: each["missing"] for each in made["formats"]}
    assert made["is_in_metres"]
    assert "inp" not in missing
    assert missing["3dm"] is None
    assert "[cad]" in missing["ifc"]
