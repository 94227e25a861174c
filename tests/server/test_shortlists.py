import pytest

from evolution import evolve
from tests.server.conftest import SMALL


def places(designs):
    return [{"generation": each["generation"], "index": each["index"]} for each in designs]


@pytest.mark.parametrize("search", ["auto", "trade-offs"])
def test_the_server_lists_what_the_library_does(owner, work, search):
    settings = SMALL | {"search": search, "generations": 37}
    path = owner.start(**settings)
    work()
    listed = owner.ok("GET", f"{path}/shortlist")["designs"]
    expected = evolve("table", seed=1, **settings).shortlist
    assert len(listed) == len(expected) > 1
    for entry, design in zip(listed, expected, strict=True):
        stored = owner.ok(
            "GET", "{}/generations/{generation}/designs/{index}".format(path, **entry)
        )
        assert stored["genome"] == design.genome
        assert entry["fitness"] == stored["fitness"] == design.fitness
    copy = owner.ok("POST", "/imports/run", owner.download(f"{path}/file"))["url"]
    assert owner.ok("GET", f"{copy}/shortlist")["designs"] == listed


def test_it_follows_a_run_that_goes_on(owner, work):
    path = owner.start()
    assert owner.ok("GET", f"{path}/shortlist") == {"generation": -1, "designs": []}
    for slices in (2, None):
        work(slices)
        run = owner.ok("GET", path)
        shortlist = owner.ok("GET", f"{path}/shortlist?forms=true")
        assert shortlist["generation"] == run["generation"]
        assert places(shortlist["designs"])[0] == places([run["best"]])[0]
        assert all(design["form"]["cells"] for design in shortlist["designs"])


def test_without_a_fitness_the_picks_come_first(owner, room):
    owner.breed(room, 2, 5)
    owner.breed(room, 7)
    listed = owner.ok("GET", f"{room}/shortlist")["designs"]
    assert [(each["generation"], each["index"]) for each in listed[:3]] == [(1, 7), (0, 2), (0, 5)]
    assert listed[0]["fitness"] is None


def test_designs_of_different_generations_are_bred_together(owner, work, invite):
    path = owner.start()
    work()
    designs = [{"generation": 8, "index": 0}, {"generation": 0, "index": 3}]
    designs.append({"generation": 4, "index": 5})
    guest = invite(path, "view")
    waiting = guest.ok("POST", f"{path}/shortlist/forks", {"designs": designs})
    assert (waiting["state"], waiting["generation"]) == ("waiting", 0)
    assert waiting["credit"]["url"] == path

    fork = guest.ok("POST", f"{path}/shortlist/forks", {"designs": designs, "picks": [0, 2]})["url"]
    children = guest.ok("GET", f"{fork}/generations/1")["designs"]
    assert {parent for child in children for parent in child["parents"]} == {0, 2}
    for position, design in enumerate(designs):
        original = "{}/generations/{generation}/designs/{index}".format(path, **design)
        copy = f"{fork}/generations/0/designs/{position}"
        assert guest.ok("GET", copy)["genome"] == guest.ok("GET", original)["genome"]
        first_seen = [
            guest.ok("GET", f"{at}/family")["designs"][0]["url"] for at in (copy, original)
        ]
        assert first_seen[0] == first_seen[1]

    imported = guest.ok("POST", "/imports/run", guest.download(f"{fork}/file"))["url"]
    assert guest.breed(imported, 1)["generation"] == 2
    assert guest.ok("GET", f"{imported}/shortlist")["designs"]


def test_a_fork_of_stray_designs_or_picks_is_refused(owner, room):
    forks = f"{room}/shortlist/forks"
    designs = [{"generation": 0, "index": 1}]
    assert owner("POST", forks, {"designs": [{"generation": 0, "index": 9}]}).status_code == 404
    assert owner("POST", forks, {"designs": []}).status_code == 422
    for wrong in ({"picks": [1]}, {"picks": [0], "search": "auto"}):
        refusal = owner("POST", forks, {"designs": designs, **wrong}).json()
        assert refusal["errors"][0]["field"] == "picks"
