"""Runs of briefs in the server."""

import pytest
from django.db import connection

from evolution import evolve
from evolution.problems.briefs import structure
from tests.evolution.problems.test_building import SITE
from tests.evolution.problems.test_evolving_structures import SHELF

SMALL = {"population": 6, "generations": 2}


def test_a_posted_brief_runs_as_the_library_runs_it(owner, work):
    run = owner.ok("POST", "/runs", {"brief": SHELF, "seed": 5, "settings": SMALL})
    assert (run["title"], run["preset"]) == ("A small shelf", "structure")
    work()
    result = evolve("structure", brief=SHELF, seed=5, **SMALL)
    listed = owner.ok("GET", run["url"] + "/shortlist")["designs"]
    assert [each["fitness"] for each in listed] == [each.fitness for each in result.shortlist]


def test_a_briefs_kind_chooses_its_problem(owner):
    assert owner.ok("POST", "/runs", {"brief": SITE})["preset"] == "building"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({}, "unless a brief"),
        ({"brief": SHELF.replace("cell = 1", "cel = 1")}, "line 6"),
        ({"brief": SHELF, "preset": "table"}, "no such setting"),
        ({"brief": SHELF, "settings": {"brief": SHELF}}, "twice"),
    ],
)
def test_a_bad_request_names_its_cause(owner, body, cause):
    response = owner("POST", "/runs", body)
    assert response.status_code in (400, 422)
    assert cause in response.content.decode()


def test_structures_are_bred_with_no_lock_held(owner, work, monkeypatch):
    body = {"brief": SHELF, "seed": 6, "settings": {"search": "by-eye"}}
    path = owner.ok("POST", "/runs", body)["url"]
    work()
    requests_connection = connection.atomic_blocks
    outside = len(requests_connection)
    depths = []
    adapt = structure.adapt

    def watched(*arguments):
        depths.append(len(requests_connection))
        return adapt(*arguments)

    monkeypatch.setattr(structure, "adapt", watched)
    owner.ok("POST", f"{path}/votes", {"generation": 0, "designs": [0, 1]})
    owner.ok("POST", f"{path}/breed", {"generation": 0})
    owner.ok("POST", f"{path}/reroll", {"generation": 1})
    owner.ok("POST", f"{path}/forks", {"generation": 2, "design": 0})
    assert owner.ok("GET", path)["generation"] == 2
    assert len(depths) > 27 and set(depths) == {outside}
