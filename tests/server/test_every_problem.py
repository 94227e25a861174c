"""What any problem's runs do in the server."""

import pytest

from evolution.problems.registry import PRESETS
from tests.quick import quick

FIRSTS = [name for name, (problem, preset) in PRESETS.items() if preset is problem.presets[0]]


@pytest.mark.parametrize("preset", FIRSTS)
def test_its_designs_open_fork_publish_and_travel(preset, owner, work):
    small = {"population": 12, "generations": 1} if PRESETS[preset][0].formula else {}
    path = owner.ok(
        "POST", "/runs", {"preset": preset, "seed": 1, "settings": small | quick(preset)}
    )["url"]
    work()
    best = owner.ok("GET", path)["best"]
    where = {"generation": best["generation"], "design": best["index"]}
    url = "{path}/generations/{generation}/designs/{design}".format(path=path, **where)
    assert owner.ok("GET", url)["genome"] == best["genome"]
    first = owner.ok("GET", f"{path}/shortlist?forms=true")["designs"][0]
    assert (first["generation"], first["index"]) == (best["generation"], best["index"])
    assert owner.ok("GET", f"{url}/stages/0")["rewrites"] == 0
    assert owner.ok("GET", f"{url}/family")["designs"]
    published = owner.ok("POST", f"{path}/publications", where | {"title": "A"})["url"]
    assert owner.ok("GET", f"{published}/files")["formats"]
    fork = owner.ok("POST", f"{published}/forks", {"search": "by-eye"})["url"]
    assert owner.forms(fork, 1)
    assert owner.ok("POST", "/imports/run", owner.download(f"{fork}/file"))["generation"] == 1


def test_an_infeasible_tile_comes_last_and_names_its_limit(owner, work):
    settings = {"population": 30, "generations": 0, "moment_knm": 10}
    path = owner.ok("POST", "/runs", {"preset": "beam", "seed": 2, "settings": settings})["url"]
    work()
    tiles = owner.ok("GET", f"{path}/generations/0/tiles?count=30")["tiles"]
    feasible = [bool(tile["measures"]["feasible"]) for tile in tiles]
    assert feasible == sorted(feasible, reverse=True) and set(feasible) == {True, False}
    assert [not tile["faults"] for tile in tiles] == feasible
    assert "is past the allowed 200" in tiles[-1]["faults"][0]
    design = owner.ok("GET", f"{path}/generations/0/designs/{tiles[-1]['index']}")
    assert design["faults"] == tiles[-1]["faults"]
