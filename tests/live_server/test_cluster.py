"""Two web processes and two workers, on PostgreSQL and Redis."""

import signal
import socket as sockets
from contextlib import ExitStack

import httpx
import pytest

from tests import harms
from tests.cluster import cluster
from tests.faults import Ordeal, assert_undisturbed
from tests.live import PATIENCE_S, Guest, next_of, until
from tests.programs import NotInstalledError

SMALL = {"population": 24, "generations": 60}


@pytest.fixture(scope="module")
def school(built_frontend):
    try:
        with cluster(lease_s=2, FORMGARDEN_MAX_WRONG_PASSWORDS="2/hour") as own:
            yield own
    except NotInstalledError as missing:
        pytest.skip(str(missing))


@pytest.fixture
def here(school):
    return Guest(school.webs[0].url)


def test_a_run_is_the_same_as_in_a_default_installation(school, here, guest):
    there, started = here.at(school.webs[1].url), {"preset": "table", "seed": 3, "settings": SMALL}
    in_cluster = there.finished(here.post("/api/runs", **started)["id"])
    by_default = guest.finished(guest.post("/api/runs", **started)["id"])
    assert assert_undisturbed(there, in_cluster) == assert_undisturbed(guest, by_default)
    for part in ("generations/60", "generations/60/tiles"):
        assert there.get(f"/api{in_cluster['url']}/{part}") == guest.get(
            f"/api{by_default['url']}/{part}"
        )
    file = guest.http.get(f"/api{by_default['url']}/file").content
    assert_undisturbed(here, here.http.post("/api/imports/run", content=file).json())


def test_people_on_different_web_processes_see_each_others_votes(school, here):
    run = here.waiting("breed-square")
    there = here.invite(run["id"], "vote", "Far").at(school.webs[1].url)
    with here.socket(run["id"]) as near, there.socket(run["id"]) as far:
        next_of(near, "room", lambda room: len(room["people"]) == 2)
        there.post(f"/api{run['url']}/votes", generation=0, designs=[4])
        assert next_of(near, "room", lambda room: room["picks"])["picks"][0]["name"] == "Far"
        here.post(f"/api{run['url']}/votes", generation=0, designs=[2])
        picks = next_of(far, "room", lambda room: len(room["picks"]) == 2)["picks"]
        assert [pick["designs"] for pick in picks] == [[4], [2]]


def test_a_cookie_and_a_rate_hold_on_both_web_processes(school):
    with httpx.Client(trust_env=False) as browser:
        first, second = (web.url for web in school.webs)
        browser.headers["X-CSRFToken"] = browser.get(first).cookies["csrftoken"]
        assert browser.post(f"{first}/api/session").json() == browser.get(f"{second}/api/me").json()
        guess = {"username": "nobody", "password": "wrong"}
        answers = [browser.post(f"{url}/api/sign-in", json=guess) for url in (first, first, second)]
    assert [answer.status_code for answer in answers] == [422, 422, 429]


def test_a_study_spreads_over_all_workers(school, here):
    asked = {"setting": "elites", "values": [1], "seeds": 4, "settings": {"generations": 10**6}}
    study = here.post("/api/studies", preset="table", **asked)
    holding = "SELECT DISTINCT worker FROM runs_run WHERE study_id = %s AND held"
    assert until(lambda: len(school.postgres.rows(holding, study["id"])) == 2, "two workers")
    here.post(f"/api{study['url']}/pause")


def test_slow_clients_hold_no_database_connection(school, here):
    # 15,626 separate cubes, whose STL is more than sockets can buffer.
    cubes = "start { [ { [ { skip F }(25) ] right skip(2) left }(25) ] up skip(2) down }(25)"
    settings = {"population": 4, "generations": 0, "start_rules": cubes, "max_commands": 100_000}
    settings |= {"site_width": 60, "site_height": 60, "site_depth": 60}
    run = here.finished(here.post("/api/runs", preset="table", settings=settings)["id"])
    long = here.finished(here.post("/api/runs", preset="table", settings=settings)["id"])
    # A run's file holds its generations as they are stored, whatever is in them.
    padding = "UPDATE runs_storedgeneration SET data = %s WHERE run_id = %s RETURNING 1"
    school.postgres.rows(padding, bytes(8_000_000), long["id"])
    requests = [
        f"GET /api{run['url']}/generations/0/designs/0/files/stl HTTP/1.1",
        f"GET /api{long['url']}/file HTTP/1.1",
        "POST /api/imports/run HTTP/1.1\r\nContent-Length: 1000",
    ]
    headers = f"Host: 127.0.0.1\r\nAuthorization: {here.authorization['Authorization']}"
    with ExitStack() as stalled:
        for request in requests * 13:  # The pool has twelve connections.
            client = stalled.enter_context(sockets.socket())
            client.setsockopt(sockets.SOL_SOCKET, sockets.SO_RCVBUF, 4096)
            client.settimeout(PATIENCE_S)
            client.connect(("127.0.0.1", here.http.base_url.port))
            client.sendall(f"{request}\r\n{headers}\r\n\r\n".encode())
            if request.startswith("GET"):
                assert client.recv(12) == b"HTTP/1.1 200"
        assert here.get("/healthz")["ready"]


def test_without_redis_runs_and_sockets_go_on(school, here):
    school.redis.stop(signal.SIGKILL)
    try:
        run = here.post("/api/runs", preset="table", seed=1, settings=SMALL)
        with here.socket(run["id"]) as socket:
            assert next_of(socket, "run", lambda run: run["state"] == "finished")
        assert Guest(school.webs[1].url).get("/api/projects") == []
    finally:
        school.redis.start()


def test_nothing_is_lost_to_faults_in_each_part(school):
    faults = (
        harms.kill_a_worker,
        harms.kill_a_web_process,
        harms.freeze_a_worker,
        harms.restart_redis_empty,
        harms.restart_postgresql,
    )
    ordeal = Ordeal(school, seed=1)
    with ordeal.at_work():
        assert all(map(ordeal.inflict, faults))
    compared = ordeal.check()
    assert min(compared[part] for part in ("briefs", "heard", "votes", "by_taste")) > 0
    assert 500 not in ordeal.refusals
