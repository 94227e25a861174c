"""What each release has stored opens whole, and goes on. And backups, which it is kept in."""

import gzip
import json
import sqlite3
import subprocess
import zipfile
from contextlib import closing

import pytest

from evolution import InputError
from server.installation.backups import restore
from tests.faults import assert_undisturbed
from tests.live import FORMGARDEN, ROOT, Guest, Server
from tests.upgrade.keep import ACCOUNT, KEPT

RELEASES = sorted(file.parent for file in KEPT.glob("*/backup.zip"))


def formgarden(command, file, data):
    arguments = [*FORMGARDEN, command, file, f"--data-dir={data}"]
    return subprocess.run(arguments, cwd=ROOT, capture_output=True, text=True)


def as_far_as(then, now):
    """A later answer without the keys that have been added since."""
    if isinstance(then, dict) and isinstance(now, dict):
        return {key: as_far_as(then[key], now[key]) for key in then.keys() & now.keys()}
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        return list(map(as_far_as, then, now))
    return now


def goes_on(guest, run):
    path, last = f"/api{run['url']}", run["generation"]
    if run["state"] == "waiting":
        guest.post(f"{path}/votes", generation=last, designs=[0])
        guest.post(f"{path}/breed", generation=last)
    else:
        guest.post(f"{path}/continue", generations=1)
        guest.finished(run["id"])
    return guest.get(f"{path}/generations/{last + 1}")["source"] == last


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_a_database_and_run_files_open_whole_and_go_on(release, tmp_path):
    answers = json.loads(gzip.decompress((release / "answers.json.gz").read_bytes()))
    assert formgarden("restore", release / "backup.zip", tmp_path).returncode == 0
    with Server(tmp_path, "--workers=1") as server:
        owner, stranger = Guest(server.url), Guest(server.url)
        owner.post("/api/sign-in", **ACCOUNT)
        for path, then in answers.items():
            assert as_far_as(then, owner.get(path)) == then, path
        files = list(release.glob("*.fgrun"))
        assert files
        for file in files:
            copy = stranger.http.post("/api/imports/run", content=file.read_bytes()).json()
            old = f"/api/runs/{file.stem}"
            for path in (path for path in answers if path.startswith(f"{old}/generations")):
                then = {key: each for key, each in answers[path].items() if key != "picks"}
                assert as_far_as(then, stranger.get(path.replace(file.stem, copy["id"]))) == then
            first = owner.get(f"{old}/shortlist")["designs"][0]
            assert all(first[key] == answers[old]["best"][key] for key in ("generation", "index"))
            assert goes_on(owner, answers[old]) and goes_on(stranger, copy)


def test_a_backup_of_a_running_server_goes_on_as_it_would_have(tmp_path):
    data, file = tmp_path / "data", tmp_path / "backup.zip"
    with Server(data, "--workers=1") as server:
        guest = Guest(server.url)
        endless = {"population": 12, "generations": 10**6}
        run = guest.post("/api/runs", preset="table", seed=1, settings=endless)
        guest.wait_for(run["id"], lambda run: run["generation"] > 5)
        assert formgarden("backup", file, data).stdout.startswith("Saved 1 run in")
        later = guest.post("/api/projects", title="After the backup")
        assert "stop it first" in formgarden("restore", file, data).stderr
    assert "What was there before" in formgarden("restore", file, data).stdout
    server.environment["FORMGARDEN_LEASE_S"] = "1"
    with server:
        assert guest.http.get(f"/api{later['url']}").status_code == 404
        restored = guest.get(f"/api{run['url']}")["generation"]
        guest.wait_for(run["id"], lambda run: run["generation"] > restored)
        assert_undisturbed(guest, guest.post(f"/api{run['url']}/stop"))
    [aside] = data.glob("replaced-*/formgarden.sqlite3")
    with closing(sqlite3.connect(aside)) as replaced:
        assert (later["id"],) in replaced.execute("SELECT id FROM projects_project")


def from_a_later_release(database, scratch):
    scratch.write_bytes(database)
    with closing(sqlite3.connect(scratch)) as opened, opened:
        opened.execute("UPDATE django_migrations SET name = '9999_later' WHERE id = 1")
    return scratch.read_bytes()


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda database, _: database[: len(database) // 2], "is damaged"),
        (lambda *_: b"", "is damaged"),
        (lambda *_: None, "is not a backup"),
        (from_a_later_release, "from a later Formgarden"),
    ],
)
def test_a_bad_backup_changes_nothing(tmp_path, spoil, said):
    (data := tmp_path / "data").mkdir()
    (data / "formgarden.sqlite3").write_text("as it was")
    with zipfile.ZipFile(RELEASES[0] / "backup.zip") as sound:
        database = spoil(sound.read("formgarden.sqlite3"), tmp_path / "scratch")
    with zipfile.ZipFile(file := tmp_path / "bad.zip", "w") as bad:
        bad.writestr("secret-key", "key")
        bad.writestr("other" if database is None else "formgarden.sqlite3", database or b"")
    with pytest.raises(InputError, match=said):
        restore(file, data)
    assert [path.read_text() for path in data.iterdir()] == ["as it was"]
