"""Heavy requests take turns, and a file is made once."""

import io
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import unquote

import pytest
import trimesh
from django.db import connection

from evolution.files.exports import meshes
from server.web import lanes
from tests.live import PATIENCE_S, until

# Over 500 separate cubes, whose STL is large enough to be streamed.
COMB = "start { [ { skip F }(25) ] right skip(2) left }(25)"


@pytest.fixture
def files(owner, work):
    path = owner.start(start_rules=COMB, generations=0, site_width=60, site_depth=60)
    work()
    return f"{path}/generations/0/designs/0/files"


@pytest.fixture
def meshes_made(monkeypatch):
    made = []
    mesh_of = meshes.mesh_of
    monkeypatch.setattr(meshes, "mesh_of", lambda form: made.append(form) or mesh_of(form))
    return made


def test_listing_a_published_design_s_files_builds_no_mesh(owner, anonymous, files, meshes_made):
    run = files.partition("/generations")[0]
    body = {"generation": 0, "design": 0, "title": "Comb"}
    published = owner.ok("POST", f"{run}/publications", body)["url"]
    listed = anonymous.ok("GET", f"{published}/files?cell_size=2")
    assert not meshes_made
    solid = trimesh.load(
        io.BytesIO(anonymous.download(f"{published}/files/stl?cell_size=2")), "stl"
    )
    assert (listed["size"], listed["pieces"]) == (solid.extents.tolist(), solid.body_count)


def test_a_file_is_made_once_for_all_who_may_have_it(owner, new_guest, files, meshes_made):
    def download():
        try:
            return owner.download(f"{files}/stl")
        finally:
            connection.close()

    with ThreadPoolExecutor() as pool:
        with lanes.FILES.turn():
            downloads = [pool.submit(download) for _ in range(3)]
            until(lambda: len(lanes.FILES) > 1, "a download to wait")
            assert not meshes_made
        [content] = {each.result() for each in downloads}
    assert (download(), len(meshes_made)) == (content, 1)
    assert int(owner("GET", f"{files}/stl")["Content-Length"]) == len(content)
    assert owner.download(f"{files}/stl?cell_size=2") != content
    assert new_guest()("GET", f"{files}/stl").status_code == 404


def test_while_files_are_busy_only_other_files_wait(owner, files, monkeypatch):
    monkeypatch.setattr(lanes.FILES, "patience_s", 0)
    with lanes.FILES.turn():
        refusals = [owner("POST", f"/imports/{kind}", b"1") for kind in ("run", "target", "boxes")]
        refusals.append(owner("POST", "/grow", {"rules": "start" + " F" * 30_000}))
        for refusal in (*refusals, owner("GET", f"{files}/obj")):
            assert (refusal.status_code, refusal["Retry-After"]) == (503, "10")
        assert owner("GET", f"{files}/obj?depth=2").status_code == 422
        assert owner.ok("POST", "/grow", {"rules": "start F"})["commands"] == 1
    assert owner.download(f"{files}/obj")


def test_a_lane_admits_its_width_and_then_the_rest_in_order():
    lane = lanes.Lane(width=2, patience_s=PATIENCE_S)
    begun = []
    may_end = [threading.Event() for _ in range(4)]

    @lane.turn()
    def job(number):
        begun.append(number)
        may_end[number].wait(PATIENCE_S)
        raise ValueError("a failure gives up its turn too")

    with ThreadPoolExecutor(4) as pool:
        for number in range(4):
            pool.submit(job, number)
            until(lambda number=number: len(lane) > number, "the job to queue")
        until(lambda: len(begun) == 2, "two jobs to begin")
        may_end[1].set()
        until(lambda: len(begun) > 2, "a third job to begin")
        assert begun[2:] == [2]
        for event in may_end:
            event.set()
    assert (len(begun), len(lane)) == (4, 0)


def test_a_download_s_name_keeps_the_spelling_of_its_title(owner, files):
    run = files.partition("/generations")[0]
    stems = {
        "मेरी कुर्सी": "मेरी-कुर्सी",
        "โต๊ะน้ำชา": "โต๊ะน้ำชา",
        "நாற்காலி": "நாற்காலி",
        "میز\u200cها": "میز\u200cها",
        "שֻׁלְחָן": "שֻׁלְחָן",
        "Cafe\u0301 ＴＡＢＬＥ": "café-table",
        "a\u202egpj.exe": "agpjexe",
        "❤\ufe0f ../": "formgarden",
        "क" + "कि" * 30: "क" + "कि" * 24,
    }
    for title, stem in stems.items():
        owner.ok("PATCH", run, {"title": title})
        header = unquote(owner("GET", f"{files}/rules")["Content-Disposition"])
        assert re.split("=\"|''", header)[1].rstrip('"') == f"{stem}-0-0.rules"
