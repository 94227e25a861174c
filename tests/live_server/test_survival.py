"""A seed gives one result, wherever it runs and whatever is killed on the way."""

import json
import subprocess

import pytest

from tests.live import FORMGARDEN, ROOT, Guest, Server, is_alive, next_of, until

SEED, ENDLESS, STRIDE = 11, 1_000_000, 100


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
    """The run has no end of its own, so every harm is sure to come in the middle of it."""
    guest = Guest(server.url)
    run = guest.post("/api/runs", preset="table", seed=SEED, settings={"generations": ENDLESS})
    goes_further(guest, run["id"])
    return guest, run["id"]


def goes_further(guest, run_id):
    reached = guest.get(f"/api/runs/{run_id}")["generation"]
    guest.wait_for(run_id, lambda run: run["generation"] > reached + STRIDE)


def assert_as_evolved(guest, run_id):
    """Stop it a little later, compare it with the command's, and return their history."""
    goes_further(guest, run_id)
    run = guest.post(f"/api/runs/{run_id}/stop")
    options = ["--json", f"--seed={SEED}", "--set", f"generations={run['generation']}"]
    expected = json.loads(
        subprocess.check_output([*FORMGARDEN, "evolve", "table", *options], cwd=ROOT)
    )
    assert guest.get(f"/api/runs/{run_id}/history") == expected["history"]
    assert all(run["best"][key] == expected["best"][key] for key in ("fitness", "genome"))
    assert (run["designs"], run["commands"]) == (expected["designs"], expected["commands"])
    return expected["history"]


@pytest.mark.parametrize("threads", [1, 2])
def test_the_server_gives_what_evolve_gives(own_server, threads):
    assert_as_evolved(*under_way(own_server(f"--threads={threads}")))


def test_a_run_outlives_its_worker_twice(own_server):
    server = own_server()
    guest, run_id = under_way(server)
    for _ in range(2):
        [worker] = server.workers()
        worker.kill()
        until(lambda worker=worker: not is_alive(worker), "the worker to die")
        goes_further(guest, run_id)
    assert_as_evolved(guest, run_id)


def test_a_run_outlives_the_whole_server_and_a_socket_misses_nothing(own_server):
    server = own_server()
    guest, run_id = under_way(server)
    with guest.socket(run_id) as socket:
        received = next_of(socket, "generations")
        server.kill()
    server.start()
    with guest.socket(run_id, after=received[-1]["generation"]) as socket:
        history = assert_as_evolved(guest, run_id)
        while len(received) < len(history):
            received += next_of(socket, "generations")
    assert received == history


@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_workers_end_with_serve_and_the_run_goes_on_later(own_server, ending):
    server = own_server()
    guest, run_id = under_way(server)
    [worker] = server.workers()
    getattr(server.process, ending)()
    until(lambda: not is_alive(worker), "the worker to exit")
    server.process.communicate()
    server.start()
    assert_as_evolved(guest, run_id)
