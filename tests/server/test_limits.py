"""Fair turns, the caps, and a full disk."""

import pytest
from django.db import connection
from django.test import Client

from evolution import InputError, evolve
from server.installation import disk
from server.installation.caps import Caps, read_caps
from server.runs.models import Run, StoredGeneration
from server.workers.leases import Lease

PASSWORD = "a long phrase"


@pytest.fixture
def cap(settings):
    def lower(**caps):
        settings.CAPS = Caps(**caps)

    return lower


def test_people_take_turns_however_many_runs_they_have(owner, new_guest, work):
    many = [owner.start(generations=100) for _ in range(10)]
    one = (other := new_guest()).start(generations=100)
    work(slices=20)
    served = [owner.ok("GET", path)["generation"] + 1 for path in many]
    assert other.ok("GET", one)["generation"] + 1 in range(8, 13)
    assert max(served) <= 2


def test_a_free_worker_goes_to_whoever_holds_none(owner, new_guest):
    for _ in range(3):
        owner.start()
    Lease.claim_next()
    path = new_guest().start()
    assert path.endswith(Lease.claim_next().run_id)


def test_population_and_generations_are_capped_on_every_way_in(owner, work, cap):
    path = owner.start()
    work()
    file = owner.download(f"{path}/file")
    cap(population=11, generations=10)
    study = {"preset": "table", "setting": "population", "values": [4, 12], "seeds": 1}
    for route, body, field in [
        ("/runs", {"preset": "table"}, "population"),
        ("/runs", {"preset": "table", "settings": {"population": 4}}, "generations"),
        ("/studies", study | {"settings": {"generations": 1}}, "population"),
        ("/imports/run", file, "population"),
        (f"{path}/forks", {"generation": 0}, "population"),
        (f"{path}/continue", {"generations": 3}, "generations"),
    ]:
        [error] = owner("POST", route, body).json()["errors"]
        assert error["field"] == field and "on this server" in error["cause"]
    assert owner("PATCH", f"{path}/settings", {"generations": 11}).status_code == 422
    assert Run.objects.count() == 1


def test_active_runs_are_capped_for_each_person(owner, new_guest, cap):
    cap(active_runs=2, study_runs=3)
    first, _ = owner.start(), owner.start()
    refused = owner("POST", "/runs", {"preset": "table"})
    assert refused.status_code == 429 and "may have 2 runs" in refused.json()["detail"]
    new_guest().start()
    owner.ok("PATCH", f"{first}/settings", {"elites": 3})
    owner.ok("POST", f"{first}/pause")
    owner.start()
    assert owner("POST", f"{first}/resume").status_code == 429
    study = {"preset": "table", "setting": "elites", "values": [1]}
    assert owner("POST", "/studies", study | {"seeds": 4}).status_code == 429
    owner.ok("POST", "/studies", study | {"seeds": 3})


def test_past_the_storage_cap_runs_pause_until_room_is_made(owner, room, work, cap):
    old, path = owner.start(), owner.start()
    work(slices=4)
    owner.breed(room, 0)
    stored = sum(len(row.data) for row in StoredGeneration.objects.all())
    assert sum(Run.objects.values_list("stored_bytes", flat=True)) == stored
    Run.objects.filter(id=old.split("/")[-1]).update(stored_bytes=10**6)
    cap(storage_mb=1)
    work()
    run = owner.ok("GET", path)
    assert run["state"] == "paused" and "may take 1 MB" in run["message"]
    assert owner("POST", f"{room}/reroll", {"generation": 1}).status_code == 413
    owner.ok("DELETE", old)
    assert owner("POST", f"{path}/resume").status_code == 413
    owner.ok("DELETE", "/deleted")
    assert owner("POST", f"{old}/restore").status_code == 404
    owner.ok("POST", f"{path}/resume")
    work()
    assert owner.ok("GET", path)["state"] == "finished"


def test_emptying_removes_only_the_callers_deleted_work(owner, new_guest):
    kept, other = owner.start(), new_guest()
    other.ok("DELETE", theirs := other.start())
    owner.ok("DELETE", "/deleted")
    owner.ok("GET", kept)
    other.ok("POST", f"{theirs}/restore")


def test_an_upload_is_capped(owner, cap):
    cap(upload_mb=1)
    refused = owner("POST", "/imports/target", bytes(1_000_001))
    assert refused.status_code == 413 and "1,000,000 bytes" in refused.json()["detail"]


def test_a_class_of_sixty_behind_one_address_fits(owner, room, new_guest):
    key = owner.ok("POST", f"{room}/links", {"role": "vote"})["key"]
    for number in range(60):
        account, pupil = {"username": f"p{number}", "password": PASSWORD}, new_guest()
        new_guest().ok("POST", "/accounts", account)
        assert pupil("POST", "/sign-in", account | {"password": "slip"}).status_code == 422
        pupil.ok("POST", "/sign-in", account)
        pupil.ok("POST", f"{room}/join", {"key": key})
        pupil.ok("POST", f"{room}/votes", {"generation": 0, "designs": [number % 9]})
    assert len(owner.ok("GET", f"{room}/room")["picks"]) == 60


def test_guests_are_counted_by_network_and_a_refusal_says_how_long_to_wait(cap):
    cap(guests="2/hour")
    addresses = ["2001:db8::1", "2001:db8::2", "192.0.2.1", "2001:db8::3"]
    answers = [Client(REMOTE_ADDR=address).post("/api/guests") for address in addresses]
    assert [answer.status_code for answer in answers] == [200, 200, 200, 429]
    assert "Try again in 60 minutes" in answers[-1].json()["detail"]
    assert 3000 < int(answers[-1]["Retry-After"]) <= 3600


def test_guessing_a_password_shuts_that_username_only(new_guest, cap):
    cap(wrong_passwords="2/hour")
    for name in "ab":
        new_guest().ok("POST", "/accounts", {"username": name, "password": PASSWORD})
    guesser, tries = new_guest(), [("a", "x"), ("A", "y"), ("a", PASSWORD), ("b", PASSWORD)]
    answers = [guesser("POST", "/sign-in", {"username": u, "password": p}) for u, p in tries]
    assert [answer.status_code for answer in answers] == [422, 422, 429, 200]


def test_votes_are_counted_by_person(owner, room, invite, cap):
    cap(votes="2/hour")
    voters = [owner] * 3 + [invite(room, "vote")]
    answers = [each("POST", f"{room}/votes", {"generation": 0, "designs": [1]}) for each in voters]
    assert [answer.status_code for answer in answers] == [200, 200, 429, 200]


@pytest.mark.parametrize(
    ("name", "text"), [("VOTES", "lots"), ("POPULATION", "1e9"), ("STORAGE_MB", "-1")]
)
def test_a_cap_that_cannot_be_read_is_named(monkeypatch, name, text):
    monkeypatch.setenv(f"FORMGARDEN_MAX_{name}", text)
    with pytest.raises(InputError, match=f"FORMGARDEN_MAX_{name} should .*; got '{text}'"):
        read_caps()


def assert_pauses_and_goes_on(owner, work, fill, clear):
    path = owner.start()
    work(slices=2)
    fill()
    try:
        work()
        run = owner.ok("GET", path)
    finally:
        clear()
    assert (run["state"], run["message"]) == ("paused", disk.FULL)
    owner.ok("POST", f"{path}/resume")
    work()
    expected = evolve("table", seed=1, population=12, generations=8).history
    assert owner.ok("GET", f"{path}/history") == expected


def test_a_disk_that_is_nearly_full_pauses_runs(owner, work, cap, monkeypatch):
    monkeypatch.setattr(disk, "is_sqlite", lambda: True)
    assert_pauses_and_goes_on(owner, work, lambda: cap(free_mb=10**12), cap)


def test_a_database_that_cannot_grow_pauses_runs(owner, work):
    def run_sql(*statements):
        return lambda: [connection.cursor().execute(each) for each in statements]

    fill, clear = (
        run_sql("VACUUM", "PRAGMA max_page_count=1"),
        run_sql("PRAGMA max_page_count=999999999"),
    )
    if connection.vendor == "postgresql":
        fill = run_sql(
            "CREATE OR REPLACE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql "
            "AS 'BEGIN RAISE disk_full; END'",
            "CREATE TRIGGER no_room BEFORE INSERT ON runs_storedgeneration "
            "EXECUTE FUNCTION no_room()",
        )
        clear = run_sql("DROP TRIGGER no_room ON runs_storedgeneration")
    assert_pauses_and_goes_on(owner, work, fill, clear)
