"""Forks with other settings, objectives or briefs."""

import pytest
from django.db import connection

from evolution import grow
from evolution.problems.briefs import structure
from server.runs.models import Run
from tests.evolution.problems.test_evolving_structures import SHELF

MANY = "height,surface,stability,excess,material,symmetry,fitness"


@pytest.fixture
def table(owner, work):
    path = owner.start()
    work()
    return path


@pytest.fixture
def shelf(owner, work):
    settings = {"population": 4, "generations": 1, "rounds": 3}
    path = owner.ok("POST", "/runs", {"brief": SHELF, "seed": 5, "settings": settings})["url"]
    work()
    return path


def designs(caller, path, generation):
    return caller.ok("GET", f"{path}/generations/{generation}")["designs"]


@pytest.mark.parametrize("route", ["run", "shortlist", "gallery"])
def test_each_route_scores_the_designs_anew_and_says_what_changed(owner, table, work, route):
    best = owner.ok("GET", table)["best"]
    place = {"generation": best["generation"], "design": best["index"]}
    published = owner.ok("POST", f"{table}/publications", place | {"title": "Desk"})["url"]
    path, body = {
        "run": (table, place),
        "shortlist": (
            f"{table}/shortlist",
            {"designs": [{"generation": best["generation"], "index": best["index"]}]},
        ),
        "gallery": (published, {}),
    }[route]
    settings = {"height_weight": 3, "search": "genetic"}
    fork = owner.ok("POST", f"{path}/forks", body | {"settings": settings})

    expected = grow(best["genome"], problem="table", height_weight=3).fitness
    assert fork["best"]["fitness"] == expected != best["fitness"]
    [change] = fork["changes"]
    assert (change["generation"], change["after"]) == (0, settings)
    work()
    assert owner.ok("GET", fork["url"])["generation"] == 8


@pytest.mark.parametrize("population", [2, 30])
def test_a_fork_trades_off_many_objectives_in_a_population_of_any_size(
    owner, table, work, population
):
    settings = {"search": "trade-offs", "objectives": MANY, "population": population}
    fork = owner.ok("POST", f"{table}/forks", {"generation": 8, "settings": settings})["url"]
    work()
    assert [each["measures"] for each in designs(owner, fork, 0)] == [
        each["measures"] for each in designs(owner, table, 8)
    ]
    assert len(designs(owner, fork, 8)) == population
    assert len(owner.ok("GET", f"{fork}/generations/8/trade-offs")["objectives"]) == 7
    assert owner.ok("GET", f"{fork}/shortlist")["designs"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"settings": {"encoding": "direct"}}, "these genomes have rules"),
        ({"settings": {"populaton": 5}}, "no such setting"),
        ({"settings": {"population": [5]}}, "whole number"),
        ({"settings": {"search": "atlas"}, "search": "auto"}, "twice"),
        ({"brief": SHELF}, "no such setting"),
    ],
)
def test_a_refused_fork_names_the_cause_and_leaves_nothing(owner, table, body, cause):
    response = owner("POST", f"{table}/forks", {"generation": 8, **body})
    assert response.status_code in (400, 422) and cause in response.text
    assert Run.objects.count() == 1


def test_a_changed_brief_adapts_the_designs_outside_any_lock_and_keeps_their_family(
    owner, shelf, work, monkeypatch
):
    in_transaction = []
    adapt = structure.adapt

    def watched(*arguments):
        in_transaction.append(connection.in_atomic_block)
        return adapt(*arguments)

    monkeypatch.setattr(structure, "adapt", watched)
    monkeypatch.setattr("evolution.search.forking.threads_for", lambda problem: 1)
    finer = SHELF.replace("cell = 1", "cell = 0.5")
    fork = owner.ok("POST", f"{shelf}/forks", {"generation": 1, "brief": finer})["url"]
    work()
    assert in_transaction and not any(in_transaction)
    assert owner.ok("GET", fork)["state"] == "finished"
    new, old, *_ = owner.ok("GET", f"{fork}/generations/0/designs/0/family")["designs"]
    assert new["url"].startswith(fork) and old["url"].startswith(shelf)
    assert new["form"] != old["form"]


@pytest.mark.parametrize("search", ["genetic", "by-eye"])
def test_a_worker_measures_a_slow_fork_to_the_same_result(owner, table, work, monkeypatch, search):
    places = [{"generation": 8, "index": index} for index in range(5)]
    settings = {"site_height": 20, "search": search}
    body = {"designs": places, "picks": [1, 3] * (search == "by-eye"), "seed": 3}
    at_once = owner.ok("POST", f"{table}/shortlist/forks", body | {"settings": settings})
    monkeypatch.setattr("server.actions.forks.PATIENCE_S", -1)
    later = owner.ok("POST", f"{table}/shortlist/forks", body | {"settings": settings})
    assert (later["state"], later["generation"]) == ("queued", -1)
    owner.ok("POST", f"{later['url']}/pause")
    owner.ok("DELETE", table)
    owner.ok("POST", f"{later['url']}/resume")
    work()
    assert len({owner.ok("GET", run["url"])["state"] for run in (at_once, later)}) == 1
    for generation in (0, 1):
        assert designs(owner, later["url"], generation) == designs(
            owner, at_once["url"], generation
        )
