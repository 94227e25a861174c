"""A seed gives one result, wherever it runs and whatever is killed on the way."""

import json
import sqlite3
import subprocess

import pytest

from tests.live import FORMGARDEN, ROOT, Guest, Server, is_alive, until

SEED, GENERATIONS = 11, 500


@pytest.fixture(scope="module")
def expected():
    options = ["--json", f"--seed={SEED}", "--set", f"generations={GENERATIONS}"]
    return json.loads(subprocess.check_output([*FORMGARDEN, "evolve", "table", *options], cwd=ROOT))


@pytest.fixture
def own_server(tmp_path):
    servers = []

    def start(*options):
        servers.append(Server(tmp_path, "--workers=1", *options))
        servers[-1].environment["FORMGARDEN_LEASE_S"] = "1.5"
        return servers[-1].start()

    yield start
    for server in servers:
        server.stop()


def under_way(server):
    guest = Guest(server.url)
    run = guest.post("/api/runs", preset="table", seed=SEED, settings={"generations": GENERATIONS})
    guest.wait_for(run["id"], lambda run: run["generation"] > 0)
    return guest, run["id"]


def assert_as_evolved(guest, run_id, expected):
    run = guest.finished(run_id)
    assert guest.get(f"/api/runs/{run_id}/history") == expected["history"]
    assert all(run["best"][key] == expected["best"][key] for key in ("fitness", "genome"))
    assert (run["designs"], run["commands"]) == (expected["designs"], expected["commands"])


def stored_generation(server):
    with sqlite3.connect(server.data / "formgarden.sqlite3") as database:
        return database.execute("select generation from runs_run").fetchone()[0]


@pytest.mark.parametrize("threads", [1, 2])
def test_the_server_gives_what_evolve_gives(own_server, expected, threads):
    assert_as_evolved(*under_way(own_server(f"--threads={threads}")), expected)


def test_a_run_outlives_its_worker_twice(own_server, expected):
    server = own_server()
    guest, run_id = under_way(server)
    for _ in range(2):
        [worker] = server.workers()
        worker.kill()
        until(lambda worker=worker: not is_alive(worker), "the worker to die")
        reached = stored_generation(server)
        assert reached < GENERATIONS
        guest.wait_for(run_id, lambda run, reached=reached: run["generation"] > reached)
    assert_as_evolved(guest, run_id, expected)


def test_a_run_outlives_the_whole_server_and_a_socket_misses_nothing(own_server, expected):
    server = own_server()
    guest, run_id = under_way(server)
    with guest.socket(run_id) as socket:
        received = json.loads(socket.recv(60))["generations"]
        server.kill()
    assert stored_generation(server) < GENERATIONS
    server.start()
    with guest.socket(run_id, after=received[-1]["generation"]) as socket:
        while (message := json.loads(socket.recv(60))).get("run", {}).get("state") != "finished":
            received += message.get("generations", [])
    assert received == expected["history"]
    assert_as_evolved(guest, run_id, expected)


@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_workers_end_with_serve_and_the_run_goes_on_later(own_server, expected, ending):
    server = own_server()
    guest, run_id = under_way(server)
    [worker] = server.workers()
    getattr(server.process, ending)()
    until(lambda: not is_alive(worker), "the worker to exit")
    server.process.communicate()
    assert stored_generation(server) < GENERATIONS
    server.start()
    assert_as_evolved(guest, run_id, expected)
