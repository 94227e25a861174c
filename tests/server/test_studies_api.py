from statistics import median

from evolution import evolve
from tests.server.conftest import SMALL

STUDY = {"preset": "table", "setting": "elites", "values": ["0", 2], "seeds": 3, "settings": SMALL}


def test_a_study_gives_the_medians_of_the_same_runs_as_the_library(owner, work):
    url = owner.ok("POST", "/studies", STUDY)["url"]
    assert owner.ok("GET", url)["findings"][0]["best"] is None
    work()
    study = owner.ok("GET", url)
    assert (study["values"], study["finished"], study["active"]) == ([0, 2], 6, 0)
    for finding in study["findings"]:
        results = [
            evolve("table", seed=seed, elites=finding["value"], **SMALL) for seed in (1, 2, 3)
        ]
        assert finding["best"]["median"] == median(result.best.fitness for result in results)
        assert [point["median"] for point in finding["curve"]] == [
            median(result.history[number]["max"] for result in results) for number in range(9)
        ]
    [project] = owner.ok("GET", "/projects")
    assert (project["runs"], [each["id"] for each in project["studies"]]) == ([], [study["id"]])


def test_a_bad_value_starts_nothing(owner):
    refusal = owner("POST", "/studies", STUDY | {"values": [2, 99]})
    assert (refusal.status_code, refusal.json()["errors"][0]["field"]) == (422, "elites")
    assert owner.ok("GET", "/projects") == []


def test_a_study_pauses_and_is_deleted_and_restored_with_its_runs(owner, work):
    url = owner.ok("POST", "/studies", STUDY)["url"]
    work(slices=8)
    assert owner.ok("POST", f"{url}/pause")["active"] == 0
    run = owner.ok("GET", url)["findings"][0]["runs"][0]["url"]
    owner.ok("DELETE", url)
    assert owner("GET", run).status_code == 404
    assert [each["url"] for each in owner.ok("GET", "/deleted")["studies"]] == [url]
    owner.ok("POST", f"{url}/restore")
    assert owner.ok("POST", f"{url}/resume")["active"] == 6
    work()
    assert owner.ok("GET", url)["finished"] == 6


def test_operator_counts_survive_slices_and_a_weight_of_0_stops_one(owner, work):
    whole = owner.start()
    work()
    sliced = owner.start()
    work(slices=20)
    counted = owner.ok("GET", f"{whole}/operators")
    assert counted == owner.ok("GET", f"{sliced}/operators")
    most = max(counted, key=lambda each: each["children"])
    owner.ok("PATCH", f"{whole}/settings", {f"weight_{most['operator']}": 0, "tournament_size": 2})
    assert len(owner.ok("POST", f"{whole}/continue", {"generations": 8})["changes"]) == 2
    work()
    later = owner.ok("GET", f"{whole}/operators")
    assert most in later and later != counted


def test_a_design_lists_which_successors_growth_used(owner, work):
    rules = "start A(2)\nrewrites 1\nA(n) : n > 5 -> F\nA(n) -> F(n) up F\nB -> F"
    path = owner.start(start_rules=rules, rules=2, generations=0)
    work()
    productions = owner.ok("GET", f"{path}/generations/0/designs/0")["productions"]
    assert [(each["symbol"], each["used"]) for each in productions] == [
        ("P0", False),
        ("P0", True),
        ("P1", False),
    ]


def test_a_run_with_no_feasible_design_says_so(owner, work):
    settings = {"moment_knm": 112, "mapping": "static", "population": 4, "generations": 1}
    path = owner.ok("POST", "/runs", {"preset": "beam", "seed": 1, "settings": settings})["url"]
    work()
    assert owner.ok("GET", path)["best"]["feasible"] is False
