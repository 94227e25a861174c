"""The routes behind the Brief page."""

from pathlib import Path

import trimesh

CANTILEVER = (Path(__file__).parents[1] / "fixtures/briefs/cantilever.toml").read_text("utf-8")
MESH_ROUTE = "/imports/mesh?name=a.stl&unit=mm&size=400&size=10&size=10" + "&cell=10" * 3


def check(caller, text, *edits):
    edits = [{"path": path, "value": value} for path, value in edits]
    return caller.ok("POST", "/briefs/check", {"text": text, "edits": edits})


def test_a_brief_with_mistakes_is_still_shown_and_edited(owner):
    text = CANTILEVER.replace("-50]", "nan]").replace("cell = 10", "cell = 10\nday = 2026-01-01")
    checked = check(owner, text)
    assert [each["key"] for each in checked["mistakes"]] == ["day", "load[1].force_n"]
    assert "force_n" in text.splitlines()[checked["mistakes"][1]["line"] - 1]
    assert checked["content"]["load"][0]["force_n"] == [0, 0, "nan"]
    assert checked["grid"]["shape"] == [40, 1, 1]
    assert {"path": ["load", 0], "count": 1, "runs": [39, 40]} in checked["selections"]

    mended = check(owner, text, (["load", 0, "force_n", 2], -50), (["day"], None))
    assert (mended["text"], mended["mistakes"]) == (CANTILEVER, [])
    assert [each["key"] for each in mended["warnings"]] == ["goal"]


def test_text_that_is_not_toml_has_a_line_and_no_content(owner):
    checked = check(owner, "\ncell = 5 mm")
    assert (checked["content"], checked["mistakes"][0]["line"]) == (None, 2)


def test_each_named_material_can_be_written_out(owner):
    for material in owner.ok("GET", "/briefs/materials"):
        assert not check(owner, CANTILEVER, (["material"], material["figures"]))["mistakes"]


def test_a_file_in_utf_16_opens(owner):
    assert owner.ok("POST", "/imports/brief", CANTILEVER.encode("utf-16"))["text"] == CANTILEVER


def test_a_mesh_file_becomes_a_zone_unless_it_is_open(owner):
    box = trimesh.creation.box(bounds=[[100, 0, 0], [150, 10, 10]])
    mesh = owner.ok("POST", MESH_ROUTE, box.export(file_type="stl"))
    del mesh["notes"]
    checked = check(owner, CANTILEVER, (["avoid", 0], {"mesh": mesh}))
    assert {"path": ["avoid", 0], "count": 5, "runs": [10, 15]} in checked["selections"]

    box.faces = box.faces[1:]
    refusal = owner("POST", MESH_ROUTE, box.export(file_type="stl"))
    assert refusal.status_code == 422
    assert "not closed" in refusal.json()["detail"]


def test_only_a_sound_brief_has_an_estimate(owner):
    assert owner.ok("POST", "/briefs/estimate", {"text": CANTILEVER})["seconds"] > 0
    refusal = owner("POST", "/briefs/estimate", {"text": CANTILEVER.replace("poisson", "poison")})
    assert refusal.status_code == 422
    assert "did you mean 'poisson'" in refusal.json()["detail"]
