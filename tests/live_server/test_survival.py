"""A seed gives one result, wherever it runs and whatever is killed on the way."""

import os

import pytest

from tests.faults import assert_undisturbed
from tests.live import ROOT, Guest, Server, is_alive, next_of, until
from tests.manual import CANOPY_PLUGIN, canopy_file

SEED, STRIDE = 11, 50
ENDLESS = {"population": 40, "generations": 1_000_000, "cycle": 200}

# Python runs it at start-up. Seed 13 then takes its process down on reaching generation 25.
CRASHING = """
import ctypes
from evolution.search.evolver import Evolver

def step(evolver, step=Evolver.step):
    if (evolver._search._seed, evolver.progress.generation) == (13, 24):
        ctypes.string_at(0)
    return step(evolver)

Evolver.step = step
"""


@pytest.fixture
def own_server(tmp_path):
    servers = []

    def start(*options, **environment):
        environment.setdefault("FORMGARDEN_LEASE_S", "1.5")
        servers.append(Server(tmp_path, "--workers=1", *options, **environment))
        return servers[-1].start()

    yield start
    for server in servers:
        server.stop()


def under_way(server):
    """The run has no end of its own, so every harm is sure to come in the middle of it."""
    guest = Guest(server.url)
    run = guest.post("/api/runs", preset="table", seed=SEED, settings=ENDLESS)
    goes_further(guest, run["id"])
    return guest, run["id"]


def goes_further(guest, run_id):
    reached = guest.get(f"/api/runs/{run_id}")["generation"]
    guest.wait_for(run_id, lambda run: run["generation"] > reached + STRIDE)


def assert_as_evolved(guest, run_id):
    """Stop it a little later, compare it with the library's, and return their history."""
    goes_further(guest, run_id)
    run = guest.post(f"/api/runs/{run_id}/stop")
    return assert_undisturbed(guest, run)


def test_a_design_that_crashes_its_worker_fails_that_run_alone(own_server, tmp_path, capfd):
    (tmp_path / "sitecustomize.py").write_text(CRASHING)
    server = own_server(PYTHONPATH=f"{tmp_path}{os.pathsep}{ROOT}", FORMGARDEN_LEASE_S="600")
    guest = Guest(server.url)
    small = {"population": 12, "generations": 40}
    deadly, sound = (
        guest.post("/api/runs", preset="table", seed=s, settings=small) for s in (13, 1)
    )
    until(lambda: guest.get(f"/api{deadly['url']}")["state"] == "failed", "the run to fail")
    failed = guest.get(f"/api{deadly['url']}")
    assert "at generation 25; the last one was ended by the system (Segm" in failed["message"]
    assert_undisturbed(guest, failed)
    assert_undisturbed(guest, guest.finished(sound["id"]))
    assert f"Run {deadly['id']} failed" in capfd.readouterr().err


def test_a_run_on_two_threads_outlives_its_worker_twice(own_server):
    server = own_server("--threads=2")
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


def test_stop_frees_a_worker_from_a_generation_that_would_never_end(own_server, tmp_path):
    begun = tmp_path / "begun"
    endless = (
        f"        open({str(begun)!r}, 'w').close()\n        while True: pass\n        ground ="
    )
    plugin = canopy_file(tmp_path, CANOPY_PLUGIN.replace("        ground =", endless))
    server = own_server(f"--plugin={plugin}")
    guest = Guest(server.url)
    stuck = guest.post("/api/runs", preset="canopy")
    until(begun.exists, "the generation to begin")
    [worker] = server.workers()
    waiting = guest.post("/api/runs", preset="table", settings={"generations": 2})

    guest.post(f"/api{stuck['url']}/stop")
    assert guest.finished(waiting["id"])["generation"] == 2
    assert not is_alive(worker)
    assert guest.get(f"/api{stuck['url']}")["message"] == "Stopped by hand."
