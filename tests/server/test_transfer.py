import csv
import io
import json
import zipfile

import pytest
import zstandard
from django.core.management import call_command

from evolution.files.generations import pack, unpack
from server.accounts.models import Person
from server.runs.models import Run, StoredGeneration


def stored(path):
    rows = StoredGeneration.objects.filter(run_id=path.split("/")[-1]).order_by("number")
    return [(bytes(row.data), row.origin, row.source, row.picks) for row in rows]


def changed(file, name, change):
    written = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(file)) as old,
        zipfile.ZipFile(written, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for entry in old.namelist():
            data = change(old.read(entry)) if entry == name else old.read(entry)
            if data is not None:
                new.writestr(entry, data)
    return written.getvalue()


def in_manifest(change):
    def rewrite(text):
        change(manifest := json.loads(text))
        return json.dumps(manifest)

    return "run.json", rewrite


def in_generation(change):
    def rewrite(data):
        change(generation := unpack(data))
        return pack(generation)

    return "generations/2.bin", rewrite


@pytest.mark.parametrize(
    "preset", ["table", "beam", "symbiosis", "subshapes", "subshapes-polygons"]
)
def test_a_run_goes_on_in_an_empty_installation_as_it_does_in_place(preset, owner, new_guest, work):
    settings = {"population": 16, "generations": 12}
    path = owner.ok("POST", "/runs", {"preset": preset, "seed": 1, "settings": settings})["url"]
    work(slices=3)
    owner.ok("PATCH", f"{path}/settings", {"tournament_size": 2})
    file = owner.download(f"{path}/file")
    work()
    in_place, operators = stored(path), owner.ok("GET", f"{path}/operators")

    call_command("flush", interactive=False)
    assert not Person.objects.exists()
    newcomer = new_guest()
    run = newcomer.ok("POST", "/imports/run", file)
    assert (run["state"], run["generation"], len(run["changes"])) == ("paused", 2, 1)
    newcomer.ok("POST", f"{run['url']}/resume")
    work()
    assert stored(run["url"]) == in_place and len(in_place) == 13
    assert newcomer.ok("GET", f"{run['url']}/operators") == operators


def test_picks_pins_and_lineage_travel(owner, room, invite, new_guest):
    voter, newcomer = invite(room, "vote", "Ada"), new_guest()
    for generation in range(2):
        voter.ok("POST", f"{room}/votes", {"generation": generation, "designs": [3]})
        if generation == 0:
            owner.breed(room, 1)
    owner.ok("PUT", f"{room}/pins", {"generation": 1, "designs": [5]})
    copy = newcomer.ok("POST", "/imports/run", owner.download(f"{room}/file"))["url"]
    rounds = newcomer.ok("GET", f"{copy}/rounds")
    assert ("Ada", [3]) in [(pick["name"], pick["designs"]) for pick in rounds[0]["picks"]]
    assert voter("GET", copy).status_code == 404
    owner.breed(room, 0)
    newcomer.breed(copy, 0)
    assert stored(copy) == stored(room)
    assert len(newcomer.ok("GET", f"{copy}/generations/2/designs/0/family")["designs"]) > 2


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("run.json", lambda _: None, "lacks its run.json"),
        ("run.json", lambda _: b"[" * 10**5, "run.json"),
        ("run.json", lambda _: b" " * 100_000_001, "unpacks to more than"),
        (*in_manifest(lambda m: m.update(version=3)), "version 3 needs a later Formgarden"),
        (*in_manifest(lambda m: m["run"].update(preset="beam")), "no such setting"),
        (*in_manifest(lambda m: m["run"].update(best_index=99)), "best design is missing"),
        (*in_manifest(lambda m: m["run"].update(search_state={"islands": 5})), "no known state"),
        (*in_manifest(lambda m: m["generations"][1].update(source=7)), "out of order"),
        ("generations/2.bin", lambda _: None, "lacks its generations/2.bin"),
        (
            "generations/2.bin",
            lambda data: data[:-9],
            "generation 2: a stored generation is damaged",
        ),
        (
            "generations/2.bin",
            lambda data: data[:6] + zstandard.compress(bytes(300_000_001)),
            "at most",
        ),
        ("generations/2.bin", lambda data: data[:6] + zstandard.compress(b"\2\0\0\0{}"), "damaged"),
        (*in_generation(lambda g: g.genomes.parts[0].rules.fill(10**6)), "malformed genome"),
        (
            *in_generation(lambda g: g.genomes.parts[0].pool.tokens["kind"].fill(18)),
            "malformed genome",
        ),
        (*in_generation(lambda g: g.parents.fill(12)), "a parent that never was"),
        (*in_generation(lambda g: g.fitness.fill(float("inf"))), "no number"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_run_file_is_refused_and_changes_nothing(
    name, change, cause, owner, new_guest, work
):
    path, newcomer = owner.start(generations=3), new_guest()
    work()
    refusal = newcomer(
        "POST", "/imports/run", changed(owner.download(f"{path}/file"), name, change)
    )
    assert (refusal.status_code, Run.objects.count(), newcomer.ok("GET", "/projects")) == (
        422,
        1,
        [],
    )
    assert cause in refusal.json()["detail"]


def test_a_title_stays_text_in_a_sheet_and_is_safe_in_a_file_name(owner, work):
    path = owner.start(generations=2)
    work()
    owner.ok("PATCH", path, {"title": '=1+1, "../Tisch" ä'})
    history, designs = (
        list(
            csv.DictReader(
                io.StringIO(owner.download(f"{path}/sheets/{name}.csv").decode("utf-8-sig"))
            )
        )
        for name in ("history", "designs")
    )
    assert [row["run"] for row in history] == ['\'=1+1, "../Tisch" ä'] * 3
    assert float(history[2]["max"]) == max(float(row["fitness"]) for row in designs[24:])
    listed = owner.ok("GET", f"{path}/generations/1")["designs"][5]
    assert (float(designs[17]["height"]), int(designs[17]["parent"])) == (
        listed["measures"]["height"],
        listed["parents"][0],
    )
    named = owner("GET", f"{path}/generations/0/designs/0/files/png")["Content-Disposition"]
    assert named == "attachment; filename*=utf-8''11-tisch-%C3%A4-0-0.png"


def test_a_designs_files_are_described_and_bad_sizes_refused(owner, work):
    path = owner.start(start_rules="start F skip F(2)", generations=0)
    work()
    files = f"{path}/generations/0/designs/0/files"
    made = owner.ok("GET", f"{files}?cell_size=2.5")
    assert (made["pieces"], made["size"]) == (2, [12.5, 2.5, 2.5])
    assert all(owner.download(f"{files}/{each['extension']}") for each in made["formats"])
    assert owner("GET", f"{files}/stl?cell_size=nan").json()["errors"][0]["field"] == "cell_size"
    assert owner("GET", f"{files}/step").status_code == 404


def test_a_setting_over_http_never_names_a_file(owner, tmp_path):
    (file := tmp_path / "target.csv").write_text("1,1\n1,0")
    for preset, name in (("shape", "target"), ("subshapes", "boxes"), ("table", "start_rules")):
        refusal = owner("POST", "/runs", {"preset": preset, "settings": {name: str(file)}})
        assert refusal.status_code == 422
    assert owner.ok("POST", "/imports/target", file.read_bytes())["text"] == "##/#."


def test_a_picture_of_an_outline_comes_with_its_filling(owner):
    square = b'<svg viewBox="0 0 99 99"><path d="M9 9h70v70H9z" stroke="red" %s/></svg>'
    solid = "/".join(["#" * 30] * 30)
    assert owner.ok("POST", "/imports/target", square % b"") == {"text": solid, "notes": []}
    outline = owner.ok("POST", "/imports/target", square % b'fill="none"')
    assert outline["text"].count("#") == 4 * 29
    assert outline["filled"] == solid
