"""Users' own problems in the server: running, failing, changing and going missing."""

import csv
import io
from collections import Counter
from itertools import count

import pytest
from PIL import Image

from evolution import evolve
from evolution.plugins import load_file
from evolution.problems.registry import PRESETS
from server.actions.voting import close_due_rounds
from server.runs.models import Run
from tests.manual import CANOPY_PLUGIN, canopy_file
from tests.server.conftest import SMALL

WITH_HEIGHT = CANOPY_PLUGIN.replace(
    "    measures = (\n", '    measures = (\n        Measure("height"),\n'
).replace('return {"shelter"', 'return {"height": max(lowest.values()) + 1, "shelter"')


@pytest.fixture
def load(tmp_path, own_registry):
    """Loads a version of the canopy in place of any other, as a restarted server would."""
    versions = count()

    def load_version(text=CANOPY_PLUGIN):
        PRESETS.pop("canopy", None)
        (folder := tmp_path / str(next(versions))).mkdir()
        load_file(canopy_file(folder, text))
        return PRESETS["canopy"][0]

    return load_version


def start(owner, **settings):
    return owner.ok("POST", "/runs", {"preset": "canopy", "seed": 1, "settings": SMALL | settings})[
        "url"
    ]


def open_everything(owner, path):
    """Asks for all that pages show of a run, and returns its best design."""
    best = owner.ok("GET", path)["best"]
    generation = f"{path}/generations/{best['generation']}"
    design = f"{generation}/designs/{best['index']}"
    for part in ("", "/tiles", "/trade-offs", "/atlas", "/thumbnails"):
        owner.ok("GET", generation + part)
    for part in ("/stages/0", "/family", "/files"):
        owner.ok("GET", design + part)
    for part in ("/history", "/room", "/operators"):
        owner.ok("GET", path + part)
    assert owner.download(f"{design}/files/stl")
    assert owner.download(f"{path}/sheets/designs.csv")
    return owner.ok("GET", design)


def test_it_has_a_card_and_a_form_and_runs_as_in_the_library(owner, anonymous, load, work):
    load()
    [preset] = [each for each in anonymous.ok("GET", "/presets") if each["from_plugin"]]
    assert preset["title"] == "Canopy" and preset["summary"].startswith("Shelter the most")
    assert {"headroom", "cost"} <= {field["name"] for field in preset["fields"] if field["main"]}
    picture = Image.open(io.BytesIO(anonymous.download("/presets/canopy/picture")))
    assert picture.getbbox()
    assert anonymous("GET", "/presets/table/picture").status_code == 404

    path = start(owner, headroom=3)
    work(slices=20)
    expected = evolve("canopy", seed=1, headroom=3, **SMALL).best
    assert open_everything(owner, path)["genome"] == expected.genome


def test_neither_a_later_slice_nor_a_page_measures_a_form_again(owner, load, work, monkeypatch):
    problem, calls = load(), Counter()
    measure = problem.measure
    monkeypatch.setattr(
        problem, "measure", lambda self, cells: calls.update([tuple(cells)]) or measure(self, cells)
    )
    path = start(owner, population=60)
    work(slices=20)
    owner.ok("GET", f"{path}/generations/8/tiles")
    design = owner.ok("GET", f"{path}/generations/8/designs/0")
    owner.ok("GET", f"{path}/generations/8/designs/0/stages/{design['rewrites']}")
    owner.download(f"{path}/generations/8/designs/0/files/stl")
    assert len(calls) > 20 and set(calls.values()) == {1}


@pytest.mark.parametrize("search", ["auto", "trade-offs", "atlas"])
def test_a_run_from_before_a_measure_was_added_opens_and_goes_on(owner, load, work, search):
    load()
    path = start(owner, search=search)
    work()
    file = owner.download(f"{path}/file")

    load(WITH_HEIGHT)
    copy = owner("POST", "/imports/run", file).json()["url"]
    for run in (path, copy):
        assert open_everything(owner, run)["measures"]["height"] > 0
        assert owner.ok("GET", f"{run}/generations/8")["designs"][0]["measures"]["height"] is None
        owner.ok("POST", f"{run}/continue", {"generations": 3})
        work()
        assert owner.ok("GET", run)["generation"] == 11
        rows = csv.DictReader(
            io.StringIO(owner.download(f"{run}/sheets/designs.csv").decode("utf-8-sig"))
        )
        heights = {row["generation"]: row["height"] for row in rows if row["design"] == "0"}
        assert heights["8"] == "" and float(heights["11"]) > 0


def test_a_run_goes_on_after_a_measure_and_a_setting_are_dropped(owner, load, work):
    load(WITH_HEIGHT.replace("        cost:", "        colour: str = 'red'\n        cost:"))
    path = start(owner)
    work()
    load()
    assert open_everything(owner, path)["measures"]["height"] > 0
    owner.ok("POST", f"{path}/continue", {"generations": 2})
    work()
    assert owner.ok("GET", path)["generation"] == 10


@pytest.mark.parametrize(
    ("then", "needs"),
    [
        (None, "which Formgarden has not loaded: start it with --plugin canopy.py"),
        (CANOPY_PLUGIN + "    lattice = 'isospatial'", "it had lattice cubic"),
        (CANOPY_PLUGIN.replace("cost: float = 0.3", "cost: int = 1"), "refuses the run's settings"),
    ],
    ids=["missing", "another lattice", "other settings"],
)
def test_a_run_opens_without_its_plugin_and_says_what_it_needs(owner, load, work, then, needs):
    load()
    path = start(owner, headroom=3)
    work()
    before = open_everything(owner, path)
    published = owner.ok(
        "POST", f"{path}/publications", {"generation": 8, "design": 0, "title": "A"}
    )
    queued = start(owner)

    load(then) if then else PRESETS.pop("canopy")
    work()
    assert owner.ok("GET", queued)["state"] == "paused"
    assert needs in owner.ok("GET", queued)["message"]
    assert owner.ok("GET", published["url"])["missing_plugin"]
    copy = owner("POST", "/imports/run", owner.download(f"{path}/file")).json()["url"]
    for run in (path, copy):
        missing = owner.ok("GET", run)["missing_plugin"]
        assert needs in missing["needs"]
        assert [each["name"] for each in missing["preset"]["measures"]] == [
            "shelter",
            "material",
            "lean",
        ]
        assert open_everything(owner, run) == before
        for action, body in ("continue", {"generations": 1}), ("forks", {"generation": 8}):
            refusal = owner("POST", f"{run}/{action}", body)
            assert refusal.status_code == 409 and needs in refusal.json()["detail"]

    load()
    owner.ok("POST", f"{copy}/continue", {"generations": 4})
    work()
    expected = evolve("canopy", seed=1, headroom=3, **SMALL | {"generations": 12})
    assert owner.ok("GET", copy)["best"]["fitness"] == expected.best.fitness


@pytest.mark.parametrize("fault", ["raise KeyError('no roof')", "raise SystemExit('no roof')"])
def test_a_plugin_that_raises_fails_only_its_own_run(owner, load, work, fault):
    counted = "        self.calls = getattr(self, 'calls', 0) + 1\n"
    failing = f"{counted}        if self.calls > 40: {fault}\n        return measures["
    load(CANOPY_PLUGIN.replace("        return measures[", failing))
    path, other = start(owner), owner.start()
    work()
    run = owner.ok("GET", path)
    assert run["state"] == "failed" and run["generation"] >= 2
    assert all(part in run["message"] for part in ("canopy.py", fault, "rules:\nlattice cubic"))
    assert owner.ok("GET", other)["state"] == "finished"

    load()
    owner.ok("POST", f"{path}/resume")
    work()
    assert owner.ok("GET", path)["state"] == "finished"


def test_a_round_that_a_plugin_cannot_breed_stays_open_with_its_votes(owner, load, work):
    load()
    path = start(owner, search="by-eye")
    work()
    owner.ok("PATCH", f"{path}/room", {"closing": "timer"})
    owner.ok("POST", f"{path}/votes", {"generation": 0, "designs": [0]})
    load(CANOPY_PLUGIN.replace("return measures[", "return 'high' or measures["))
    Run.objects.update(deadline="2000-01-01T00:00Z")
    close_due_rounds()
    run = owner.ok("GET", path)
    assert run["state"] == "waiting" and "should be a number" in run["message"]
    assert owner("POST", f"{path}/breed", {"generation": 0}).status_code == 422

    load()
    assert owner.ok("POST", f"{path}/breed", {"generation": 0})["generation"] == 1


@pytest.mark.parametrize("search", ["auto", "trade-offs", "atlas"])
@pytest.mark.parametrize("unless", ["False", "measures['material'] % 2"])
def test_designs_with_no_fitness_are_stored_and_shown(owner, load, work, search, unless):
    load(CANOPY_PLUGIN.replace("return measures[", f"return None if not {unless} else measures["))
    path = start(owner, search=search)
    work()
    assert owner.ok("GET", path)["state"] == "finished"
    assert (open_everything(owner, path)["fitness"] is None) == (unless == "False")
    assert owner("POST", "/imports/run", owner.download(f"{path}/file")).status_code == 200


def test_a_long_title_is_cut_to_fit_a_run_and_keeps_its_number(owner, load):
    load(CANOPY_PLUGIN.replace("    measures = (\n", '    title = "T" * 200\n    measures = (\n'))
    titles = [owner.ok("GET", start(owner))["title"] for _ in range(2)]
    assert titles == ["T" * 120, "T" * 118 + " 2"]


def test_a_setting_whose_name_no_study_can_hold_is_refused(owner, load):
    name = "headroom" * 9
    load(CANOPY_PLUGIN.replace("headroom", name))
    study = {"preset": "canopy", "setting": name, "values": [2, 3], "seeds": 1}
    answer = owner("POST", "/studies", study)
    assert answer.status_code == 422 and "at most 64" in answer.json()["detail"]
