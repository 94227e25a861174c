"""Runs that a real Dask cluster measures: in the library, on the command line and in the server.

The tests share one cluster, and the last of them kills its scheduler.
"""

import json
import os
import socket
import sys
import threading

import pytest
from django.db import connection

from evolution import evolve
from evolution.plugins import load_file
from evolution.spreading import scheduler, tasks, workers
from server import cli
from server.runs.models import Run
from server.workers import spreading
from tests.dask_cluster import DaskCluster
from tests.live import until
from tests.manual import CANOPY_PLUGIN, canopy_file

SMALL = {"population": 10, "generations": 8}

# With columns, every generation has new forms.
COLUMNS_PLUGIN = CANOPY_PLUGIN.replace("(20, 10, 20)", '(4, 10, 4)\n    encoding = "columns"')
# Each call notes its process. One that finds the file `hold` waits until that is gone.
WATCHED_PLUGIN = COLUMNS_PLUGIN.replace(
    "        ground = min(",
    """        import os, pathlib, time
        folder = pathlib.Path(FOLDER)
        with open(folder / "calls", "a") as calls:
            print(os.getpid(), file=calls)
        while (folder / "hold").exists():
            time.sleep(0.01)
        ground = min(""",
)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with DaskCluster(tmp_path_factory.mktemp("dask"), workers=2) as running:
        yield running


class Canopy:
    """The manual's plugin, loaded, and the run that it gives on one thread."""

    def __init__(self, folder):
        self.hold = folder / "hold"
        self._calls = folder / "calls"
        self.file = canopy_file(folder, WATCHED_PLUGIN.replace("FOLDER", repr(str(folder))))
        load_file(self.file)
        self.history = evolve("canopy", seed=1, **SMALL).history
        self.forms = len(self.callers())
        self._calls.write_text("")

    def callers(self):
        return [int(pid) for pid in self._calls.read_text().split()]


@pytest.fixture
def canopy(tmp_path, own_registry):
    loaded = Canopy(tmp_path)
    yield loaded
    loaded.hold.unlink(missing_ok=True)


@pytest.fixture
def command(monkeypatch, capfd):
    """Runs a command in this process, and returns its status, its output and its messages."""
    for variable in ("FORMGARDEN_SCHEDULER", "FORMGARDEN_PLUGINS"):
        monkeypatch.setenv(variable, "")
    monkeypatch.setattr("signal.signal", lambda *_: None)

    def run(*arguments):
        small = [f"--set={name}={value}" for name, value in SMALL.items()]
        return cli._run([*arguments, *small, "--json"]), *capfd.readouterr()

    return run


@pytest.fixture
def served(cluster, settings, monkeypatch, owner):
    """Starts a run of the canopy in a server that has the cluster's address."""
    settings.DASK_SCHEDULER = cluster.address
    monkeypatch.setattr(scheduler, "RETRY_S", 0)
    yield lambda: owner.ok("POST", "/runs", {"preset": "canopy", "seed": 1, "settings": SMALL})
    spreading.scheduler_at(cluster.address).close()
    spreading.scheduler_at.cache_clear()


@pytest.fixture
def meanwhile(canopy):
    """Holds up the workers, and once one is in a call, does something on another thread."""
    threads = []

    def start(action):
        def act():
            try:
                until(canopy.callers, "a worker to begin")
                action()
            finally:
                connection.close()

        canopy.hold.touch()
        threads.append(threading.Thread(target=act))
        threads[-1].start()

    yield start
    for thread in threads:
        thread.join()


def best_of(run):
    return Run.objects.get(id=run["id"]).best_fitness


def test_every_port_is_on_loopback(cluster):
    processes = (cluster.scheduler, *cluster.workers)
    hosts = {each.laddr.ip for process in processes for each in process.net_connections()}
    assert hosts == {"127.0.0.1"}


def test_the_command_has_each_form_measured_once_by_workers(cluster, canopy, command):
    status, out, said = command("evolve", "canopy", "--seed=1", f"--scheduler={cluster.address}")
    assert (status, said) == (0, "")
    assert json.loads(out)["history"] == canopy.history
    assert len(canopy.callers()) == canopy.forms
    assert set(canopy.callers()) <= {worker.pid for worker in cluster.workers}


def test_a_study_is_the_same_on_workers(cluster, canopy, command):
    study = ("study", "canopy", "--vary=cost=0.2,0.3", "--seeds=1")
    spread = json.loads(command(*study, f"--scheduler={cluster.address}")[1])
    assert os.getpid() not in canopy.callers()
    for there, here in zip(spread["values"], json.loads(command(*study)[1])["values"], strict=True):
        assert there["curve"] == here["curve"]


def test_the_command_says_what_is_wrong(cluster, command, monkeypatch):
    def complaint(address):
        status, _, said = command("evolve", "table", f"--scheduler={address}")
        assert status == 2
        return said

    for address in ("127.0.0.1", "http://127.0.0.1:1", "tcp://127.0.0.1:x", ""):
        assert "should look like tcp://HOST:PORT" in complaint(address)
    monkeypatch.setattr(tasks, "engine_version", lambda: "another")
    assert "another version of Formgarden" in complaint(cluster.address)
    monkeypatch.setattr(scheduler, "ANSWER_S", 0.1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        assert "No Dask scheduler answers" in complaint(f"127.0.0.1:{deaf.getsockname()[1]}")
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert 'pip install ".[dask]"' in complaint(cluster.address)


def test_the_server_spreads_only_runs_that_gain(canopy, served, owner, work):
    owner.start()
    work()
    assert spreading.scheduler_at.cache_info().currsize == 0
    run = served()
    work()
    assert best_of(run) == max(entry["max"] for entry in canopy.history)
    assert len(canopy.callers()) == canopy.forms and os.getpid() not in canopy.callers()


def test_pausing_cancels_what_is_outstanding(cluster, canopy, served, owner, work, meanwhile):
    run = served()
    meanwhile(lambda: owner.ok("POST", f"{run['url']}/pause"))
    work()  # It returns although no worker has answered.
    until(lambda: not any(cluster.client.processing().values()), "the tasks to be dropped")
    assert owner.ok("GET", run["url"])["state"] == "paused"


def test_a_killed_worker_loses_nothing(cluster, canopy, meanwhile):
    def kill_it():
        [busy] = [each for each in cluster.workers if each.pid == canopy.callers()[0]]
        busy.kill()
        busy.wait()
        cluster.workers.remove(busy)
        canopy.hold.unlink()

    meanwhile(kill_it)
    result = evolve("canopy", seed=1, executor=cluster.client.get_executor(), **SMALL)
    assert result.history == canopy.history
    assert len(canopy.callers()) > canopy.forms and len(cluster.workers) == 1


def test_the_server_does_without_the_scheduler_and_takes_it_up_again(
    cluster, canopy, served, owner, work, meanwhile, monkeypatch
):
    def kill_it():
        cluster.kill_scheduler()
        canopy.hold.unlink()

    monkeypatch.setattr(workers, "ANSWER_S", 1)
    run = served()
    meanwhile(kill_it)
    work(slices=2)
    assert owner.ok("GET", run["url"])["message"] == spreading.WITHOUT_WORKERS

    cluster.start_scheduler()
    shared = spreading.scheduler_at(cluster.address)

    def finds_no_workers():
        try:
            shared.slots()
        except scheduler.SpreadingError as error:
            return "no workers" in str(error)

    until(finds_no_workers, "the server to connect again")
    work(slices=2)
    assert canopy.callers()[-1] == os.getpid()

    cluster.add_workers(1)
    work(slices=2)
    assert owner.ok("GET", run["url"])["message"] == ""
    work()
    assert canopy.callers()[-1] == cluster.workers[0].pid
    assert best_of(run) == max(entry["max"] for entry in canopy.history)
