import csv
import io
import json
import zipfile

import pytest

from server.runs.models import Run, StoredGeneration
from server.stars.models import MAX_NOTE, Star
from tests.server.test_transfer import changed, in_manifest

ACCOUNT = {"username": "ada", "password": "a long phrase"}
AWKWARD = '=1+1 <b>"شكرا"</b>,\nsecond line'


def star(caller, path, index, note=None, generation=0):
    address = f"{path}/generations/{generation}/designs/{index}/star"
    return caller("PUT", address, {"note": note})


def seen(caller, path):
    stars = caller.ok("GET", f"{path}/stars")["stars"]
    return [(each["index"], each["name"], each["note"], each["mine"]) for each in stars]


def manifest_of(file):
    return json.loads(zipfile.ZipFile(io.BytesIO(file)).read("run.json"))


def test_each_edits_their_own_star_and_the_room_sees_all(room, invite):
    ada, bo = invite(room, "vote", "Ada"), invite(room, "vote", "Bo")
    star(ada, room, 2, "Too tall")
    star(bo, room, 2, "Mine")
    star(ada, room, 2, "Just right")
    star(ada, room, 2)
    assert seen(bo, room) == [(2, "Ada", "Just right", False), (2, "Bo", "Mine", True)]
    bo.ok("DELETE", f"{room}/generations/0/designs/2/star")
    assert seen(invite(room, "view"), room) == [(2, "Ada", "Just right", False)]


def test_every_change_raises_both_revisions_and_outlasts_breeding(owner, room):
    def revisions():
        run = owner.ok("GET", room)
        return run["stars_revision"], run["revision"]

    changes = [
        lambda: star(owner, room, 1),
        lambda: star(owner, room, 1, "A note"),
        lambda: owner.ok("PATCH", "/me", {"name": "Ada"}),
        lambda: owner.ok("DELETE", f"{room}/stars/{Star.objects.get().id}"),
    ]
    for count, change in enumerate(changes, start=1):
        _, before = revisions()
        change()
        assert revisions() == (count, before + 1)
    owner.breed(room, 0)
    assert revisions()[0] == len(changes)


def test_a_worker_does_not_undo_a_star_given_while_it_holds_the_run(owner, work, monkeypatch):
    path = owner.start()
    work(slices=1)
    of = StoredGeneration.of

    def star_then_store(run_id, generation, *more, **history):
        star(owner, path, generation.number)
        return of(run_id, generation, *more, **history)

    monkeypatch.setattr(StoredGeneration, "of", star_then_store)
    work()
    run = owner.ok("GET", path)
    assert (run["state"], run["stars_revision"], len(seen(owner, path))) == ("finished", 8, 8)


def test_bad_stars_are_refused_with_the_cause(owner, room, monkeypatch):
    assert "at most 500 characters" in star(owner, room, 0, "x" * 501).json()["detail"]
    assert "control characters" in star(owner, room, 0, "\x1b[0m").json()["detail"]
    assert "no design 9" in star(owner, room, 9).json()["detail"]
    assert "no generation 1" in star(owner, room, 0, generation=1).json()["detail"]
    monkeypatch.setattr("server.actions.stars.MAX_STARS", 2)
    assert [star(owner, room, index).status_code for index in range(3)] == [200, 200, 429]
    assert star(owner, room, 1, "🌳" * MAX_NOTE).status_code == 200


def test_stars_follow_their_run_and_a_guest_sees_only_that_run_s(owner, room, invite, work):
    other = owner.start()
    work()
    star(owner, room, 1)
    [private] = star(owner, other, 2, "Private").json()["stars"]
    editor = invite(room, "edit")
    assert [each[0] for each in seen(editor, room)] == [1]
    assert editor("DELETE", f"{room}/stars/{private['id']}").status_code == 404

    def starred_in(project):
        return [f"/runs/{run['run_id']}" for run in owner.ok("GET", f"/projects/{project}/stars")]

    first = owner.ok("GET", room)["project_id"]
    second = owner.ok("POST", "/projects", {"title": "Second"})["id"]
    assert starred_in(first) == [other, room]
    owner.ok("PATCH", other, {"project": second})
    assert (starred_in(first), starred_in(second)) == ([room], [other])
    owner.ok("DELETE", other)
    assert starred_in(second) == []
    owner.ok("POST", f"{other}/restore")
    assert starred_in(second) == [other]
    owner.ok("DELETE", other)
    owner.ok("DELETE", "/deleted")
    assert Star.objects.get().index == 1


def test_signing_in_keeps_every_star_and_every_word(owner, room, invite):
    owner.ok("POST", "/accounts", ACCOUNT)
    guest = invite(room, "vote", "Phone")
    for index, note in enumerate(["Desk", "a" * MAX_NOTE]):
        star(owner, room, index, note)
    for index, note in enumerate(["Train", "Long", "Alone"]):
        star(guest, room, index, note)
    guest.ok("POST", "/sign-in", ACCOUNT)
    assert seen(guest, room) == [
        (0, "ada", "Desk\nTrain", True),
        (1, "ada", "a" * MAX_NOTE, True),
        (1, "Phone", "Long", False),
        (2, "ada", "Alone", True),
    ]


def test_a_note_stays_text_in_the_sheet(owner, room, invite):
    star(invite(room, "vote", "@Ada"), room, 4, AWKWARD)
    text = owner.download(f"{room}/sheets/stars.csv").decode("utf-8-sig")
    [row] = csv.DictReader(io.StringIO(text))
    assert (row["design"], row["author"], row["note"]) == ("4", "'@Ada", f"'{AWKWARD}")


def test_stars_travel_under_their_authors_names(owner, room, invite, new_guest):
    plain = manifest_of(owner.download(f"{room}/file"))
    assert plain["version"] == 1 and "stars" not in plain and "hide_votes" not in plain["run"]
    owner.ok("PATCH", "/me", {"name": "Host"})
    star(owner, room, 0, "Mine")
    star(invite(room, "vote", "Ada"), room, 4, AWKWARD)
    file = owner.download(f"{room}/file")
    assert manifest_of(file)["version"] == 2
    for importer in (owner, new_guest()):
        copy = importer.ok("POST", "/imports/run", file)["url"]
        expected = [(0, "Host", "Mine", importer is owner), (4, "Ada", AWKWARD, False)]
        assert seen(importer, copy) == expected


def test_a_file_with_a_bad_star_is_refused(owner, room):
    star(owner, room, 0)
    file = owner.download(f"{room}/file")
    [good] = manifest_of(file)["stars"]
    for stars, cause in [
        ([good | {"index": 9}], "stray star"),
        ([good | {"generation": 1}], "stray star"),
        ([good | {"author": 1}], "stray star"),
        ([good, good], "a star twice"),
        ([good | {"note": "x" * 501}], "stars.0.note"),
        ([good | {"created": "0001-01-01T00:00:00+23:00"}], "stars.0.created"),
        ([good] * 1001, "at most 1000"),
    ]:
        damaged = changed(file, *in_manifest(lambda m, stars=stars: m.update(stars=stars)))
        assert cause in owner("POST", "/imports/run", damaged).json()["detail"]
    assert Run.objects.count() == 1


@pytest.mark.parametrize(("role", "rounds"), [("vote", [0]), ("edit", [0, 1])])
def test_a_file_shows_a_hidden_round_only_to_editors(role, rounds, owner, room, invite):
    owner.breed(room, 1)
    Run.objects.update(hide_votes=True)
    invite(room, "vote", "Ada").ok("POST", f"{room}/votes", {"generation": 1, "designs": [3]})
    file = invite(room, role).download(f"{room}/file")
    manifest = manifest_of(file)
    assert [vote["generation"] for vote in manifest["votes"]] == rounds
    assert ("Ada" in manifest["voters"]) == (role == "edit")
    assert Run.objects.get(id=owner.ok("POST", "/imports/run", file)["id"]).hide_votes
