import base64

import numpy as np
import pytest

from evolution import evolve, grow

SMALL = {"population": 12, "generations": 8}


def cells_of(form):
    table = np.frombuffer(base64.b64decode(form["cells"]), f"<i{form['width']}")
    return [tuple(row) for row in table.reshape(-1, 6)[:, :3].tolist()]


def test_a_run_in_slices_gives_what_evolve_gives(owner, work):
    path = owner.start(seed=7)
    queued = owner.ok("GET", path)
    assert (queued["state"], queued["generation"], queued["best"]) == ("queued", -1, None)
    work(slices=4)
    assert owner.ok("GET", path)["generation"] == 3
    work()
    run, expected = owner.ok("GET", path), evolve("table", seed=7, **SMALL)
    assert (run["state"], run["generation"]) == ("finished", 8)
    assert (run["best"]["fitness"], run["best"]["genome"]) == (
        expected.best.fitness,
        expected.best.genome,
    )
    assert (run["designs"], run["commands"]) == (expected.designs, expected.commands)
    assert owner.ok("GET", f"{path}/history") == expected.history
    assert owner.ok("GET", f"{path}/history?after=5") == expected.history[6:]


def test_two_runs_take_turns_and_a_new_one_goes_first(owner, work):
    first = owner.start()
    work(slices=2)
    second = owner.start()
    work(slices=1)
    assert [owner.ok("GET", path)["generation"] for path in (first, second)] == [1, 0]
    work(slices=4)
    assert [owner.ok("GET", path)["generation"] for path in (first, second)] == [3, 2]


def test_every_design_of_every_generation_can_be_reopened(owner, work):
    path = owner.start(generations=3)
    work()
    for number in range(4):
        for listed in owner.ok("GET", f"{path}/generations/{number}")["designs"]:
            design = owner.ok("GET", f"{path}/generations/{number}/designs/{listed['index']}")
            assert listed.items() <= design.items()
            crossed = listed["operator"].startswith("cross_")
            assert len(listed["parents"]) == (0 if number == 0 else 2 if crossed else 1)
            for text in (design["genome"], design["used_genome"]):
                regrown = grow(text, problem="table")
                assert regrown.fitness == listed["fitness"]
                assert [cell[:3] for cell in regrown.cells] == cells_of(design["form"])


def test_tiles_stages_and_the_download_show_the_same_design(owner, work):
    path = owner.start()
    work()
    owner.ok("PATCH", path, {"title": 'Ünï "code"; ../x'})
    tiles = owner.ok("GET", f"{path}/generations/8/tiles?count=3")["tiles"]
    assert 1 < len(tiles) <= 3
    assert tiles[0]["fitness"] == owner.ok("GET", path)["best"]["fitness"]
    at = f"{path}/generations/8/designs/{tiles[0]['index']}"
    design = owner.ok("GET", at)
    assert design["form"] == tiles[0]["form"]
    assert owner.ok("GET", f"{at}/stages/{design['rewrites']}")["form"] == design["form"]
    assert cells_of(owner.ok("GET", f"{at}/stages/0")["form"]) == [(0, 0, 0)]
    download = owner("GET", f"{at}/rules")
    assert download.content.decode() == design["genome"]
    name = f"%C3%BCn%C3%AF-code-x-8-{tiles[0]['index']}.rules"
    assert download["Content-Disposition"] == f"attachment; filename*=utf-8''{name}"


@pytest.mark.parametrize(
    "rest",
    ["9", "-1", "9" * 30, "0/designs/12", "0/designs/-1", "9/tiles", "0/designs/0/stages/99"],
)
def test_what_a_run_does_not_have_is_not_found(owner, work, rest):
    path = owner.start()
    work()
    response = owner("GET", f"{path}/generations/{rest}")
    assert response.status_code == 404
    assert " has " in response.json()["detail"]


def test_pausing_resuming_and_continuing_give_the_result_of_one_long_run(owner, work):
    path = owner.start(seed=3)
    work(slices=3)
    assert owner.ok("POST", f"{path}/pause")["state"] == "paused"
    work()
    assert owner.ok("GET", path)["generation"] == 2
    owner.ok("POST", f"{path}/resume")
    work(slices=2)
    assert owner.ok("POST", f"{path}/stop")["message"] == "Stopped by hand."
    work()
    assert (
        owner.ok("POST", f"{path}/continue", {"generations": 16})["settings"]["generations"] == 20
    )
    work()
    expected = evolve("table", seed=3, population=12, generations=20)
    assert owner.ok("GET", f"{path}/history") == expected.history


def test_continuing_switches_off_the_end_condition_that_was_met(owner, work):
    path = owner.start(target_fitness=1, plateau=500)
    work()
    ended = owner.ok("GET", path)
    assert (ended["generation"], ended["message"]) == (0, "It reached the target fitness.")
    owner.ok("POST", f"{path}/continue", {"generations": 5})
    work()
    run = owner.ok("GET", path)
    assert (run["generation"], run["settings"]["plateau"]) == (5, 500)


def test_a_command_that_does_not_fit_the_state_is_a_conflict(owner, work):
    path = owner.start()
    assert owner("POST", f"{path}/continue", {"generations": 1}).status_code == 409
    work()
    for command in ("pause", "resume", "stop"):
        response = owner("POST", f"{path}/{command}")
        assert response.status_code == 409
        assert "This run is finished" in response.json()["detail"]


def test_a_setting_changed_mid_run_holds_from_the_next_generation_and_is_recorded(owner, work):
    path = owner.start(crossover_rate=0.5, tournament_size=4)
    work(slices=3)
    changes = {"crossover_rate": "0", "mutation_rate": 0, "tournament_size": 4}
    assert owner.ok("PATCH", f"{path}/settings", changes)["changes"] == [
        {
            "generation": 3,
            "before": {"crossover_rate": 0.5, "mutation_rate": 1},
            "after": {"crossover_rate": 0, "mutation_rate": 0},
        }
    ]
    work()
    designs = [owner.ok("GET", f"{path}/generations/{number}")["designs"] for number in (2, 3)]
    assert [{each["operator"] for each in some} == {"copy"} for some in designs] == [False, True]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [({"population": 20}, "cannot be changed"), ({"elites": 13}, "at most the population")],
)
def test_a_refused_change_leaves_the_run_as_it_was(owner, changes, cause):
    path = owner.start()
    before = owner.ok("GET", path)
    response = owner("PATCH", f"{path}/settings", {"tournament_size": 9, **changes})
    assert response.status_code == 422
    assert cause in response.json()["errors"][0]["cause"]
    assert owner.ok("GET", path) == before


@pytest.mark.parametrize(
    ("body", "field", "cause"),
    [
        ({}, "preset", "required"),
        ({"preset": "tabel"}, "preset", "did you mean 'table'"),
        ({"preset": "table", "sed": 1}, "sed", "not permitted"),
        ({"preset": "table", "seed": 2**53}, "seed", "less than"),
        ({"preset": "table", "title": "a\0b"}, "title", "control characters"),
        ({"preset": "table", "project": "\ud800"}, "project", "unicode"),
        ({"preset": "table", "title": "  "}, "title", "at least 1"),
        ({"preset": "table", "settings": {"population": 10**30}}, "population", "less than"),
        ({"preset": "table", "settings": {"plateau": [1]}}, "plateau", "whole number"),
        ({"preset": "table", "settings": {"\ud800": 1}}, None, "unicode"),
        (
            {"preset": "table", "settings": {"start_rules": "start F #\ud800"}},
            "start_rules",
            "not text",
        ),
        ({"preset": "table", "settings": {"start_rules": "README.md"}}, "start_rules", "line 1"),
    ],
)
def test_a_bad_request_names_the_field_and_starts_nothing(owner, body, field, cause):
    response = owner("POST", "/runs", body)
    assert response.status_code == 422
    [error] = response.json()["errors"]
    assert field in (None, error["field"])
    assert cause in error["cause"]
    assert owner.ok("GET", "/projects") == []


@pytest.mark.parametrize(
    ("body", "status"),
    [("{", 400), ("[1]", 422), ('"' + "x" * 3_000_000, 413)],
    ids=["cut short", "a list", "too large"],
)
def test_a_body_that_is_no_request_is_refused_in_json(owner, body, status):
    response = owner("POST", "/runs", body)
    assert response.status_code == status
    assert response.json()["detail"]
