"""Harms a cluster of our own while people use it, and checks that they lose nothing."""

import json
import signal
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count, cycle
from random import Random
from time import monotonic, sleep
from typing import Any

import httpx
import psutil
from websockets.exceptions import WebSocketException

from evolution import evolve
from tests.cluster import Cluster
from tests.live import Guest, until

_PRESETS = ("table", "beam", "symbiosis", "table-atlas")
_SHORT = {"population": 24, "generations": 120}
_ENDLESS = {"population": 24, "generations": 1_000_000}
_VOTERS = 3


def assert_undisturbed(guest: Guest, run: Any) -> list[Any]:
    """Compare a run that has stopped with the library's, and return their history."""
    settings = run["settings"] | {"generations": run["generation"]}
    expected, history = evolve(run["preset"], seed=run["seed"], **settings), list[Any]()
    while page := guest.get(f"/api{run['url']}/history?after={len(history) - 1}"):
        history += page
    assert history == expected.history
    assert run["best"]["fitness"] == expected.best.fitness
    assert run["best"]["genome"] == expected.best.genome
    assert (run["designs"], run["commands"]) == (expected.designs, expected.commands)
    return history


def _a_workers_process(cluster: Cluster, random: Random) -> psutil.Process:
    return until(random.choice(cluster.workers).workers, "a worker")[0]


def kill_a_worker(cluster: Cluster, random: Random) -> None:
    _a_workers_process(cluster, random).kill()


def kill_a_worker_and_its_parent(cluster: Cluster, random: Random) -> None:
    (worker := random.choice(cluster.workers)).kill()
    worker.start()


def kill_a_web_process(cluster: Cluster, random: Random) -> None:
    (web := random.choice(cluster.webs)).kill()
    web.start()


def freeze_a_worker(cluster: Cluster, random: Random) -> None:
    (frozen := _a_workers_process(cluster, random)).suspend()
    sleep(random.uniform(1.3, 2) * cluster.lease_s)
    frozen.resume()


def restart_redis_empty(cluster: Cluster, random: Random) -> None:
    cluster.redis.stop(signal.SIGKILL)
    sleep(random.uniform(0, 1.5) * cluster.lease_s)
    cluster.redis.start()


def restart_postgresql(cluster: Cluster, random: Random) -> None:
    """SIGQUIT is a crash, from which it has to recover."""
    cluster.postgres.stop(random.choice([signal.SIGINT, signal.SIGQUIT]))
    sleep(random.uniform(0, 1.5) * cluster.lease_s)
    cluster.postgres.start()


Fault = Callable[[Cluster, Random], None]
FAULTS: tuple[Fault, ...] = (
    kill_a_worker,
    kill_a_worker_and_its_parent,
    kill_a_web_process,
    freeze_a_worker,
    restart_redis_empty,
    restart_postgresql,
)


class _Patient:
    """A person who tries each web process in turn until one answers."""

    def __init__(self, guest: Guest, cluster: Cluster) -> None:
        self.everywhere: Iterator[Guest] = cycle([guest.at(web.url) for web in cluster.webs])

    def __call__(self, method: str, path: str, **body: Any) -> httpx.Response:
        def answer() -> list[httpx.Response]:
            with suppress(httpx.TransportError):
                response = next(self.everywhere).http.request(method, path, json=body or None)
                return [] if response.status_code == 503 else [response]
            return []

        return until(answer, f"an answer to {method} {path}")[0]

    def ok(self, method: str, path: str, **body: Any) -> Any:
        return self(method, path, **body).raise_for_status().json()


class Ordeal:
    """Short runs follow each other, a socket follows an endless one, and a room votes."""

    def __init__(self, cluster: Cluster) -> None:
        self._cluster, self._over = cluster, threading.Event()
        self._guest = Guest(cluster.webs[0].url)
        self._endless = self._guest.post("/api/runs", preset="table", seed=1, settings=_ENDLESS)
        self._room = self._guest.waiting("breed-square", seed=1)
        self._heard: list[Any] = []
        self._acknowledged: list[dict[str, list[int]]] = []  # For each round, by voter.
        self._voters = {
            name: _Patient(self._guest.invite(self._room["id"], "vote", name), cluster)
            for name in map(str, range(_VOTERS))
        }
        self.recoveries_s: list[float] = []

    def _start_runs(self) -> None:
        ask = _Patient(self._guest, self._cluster)
        for seed, preset in enumerate(cycle(_PRESETS)):
            path = (
                "/api"
                + ask.ok("POST", "/api/runs", preset=preset, seed=seed, settings=_SHORT)["url"]
            )
            while ask.ok("GET", path)["state"] in ("queued", "running"):
                sleep(0.5)
            if self._over.wait(1):
                return

    def _follow(self) -> None:
        everywhere = _Patient(self._guest, self._cluster).everywhere
        while not self._over.wait(0.1):
            with (
                suppress(OSError, WebSocketException),
                next(everywhere).socket(self._endless["id"], len(self._heard) - 1) as socket,
            ):
                while not self._over.is_set():
                    with suppress(TimeoutError):
                        self._heard += json.loads(socket.recv(0.5)).get("generations", [])

    def _vote(self) -> None:
        host, random, path = _Patient(self._guest, self._cluster), Random(1), self._room["url"]
        for generation in count():
            picks = {name: random.sample(range(9), 2) for name in self._voters}
            for name, voter in self._voters.items():
                voter.ok("POST", f"/api{path}/votes", generation=generation, designs=picks[name])
                sleep(0.15)
            # With 409, an earlier try bred it, and only the answer was lost.
            assert host("POST", f"/api{path}/breed", generation=generation).status_code in (
                200,
                409,
            )
            self._acknowledged.append(picks)
            if self._over.is_set():
                return

    def inflict(self, faults: Sequence[Fault], random: Random) -> None:
        with ThreadPoolExecutor(3) as pool:
            people = [pool.submit(each) for each in (self._start_runs, self._follow, self._vote)]

            def await_progress() -> None:
                heard, rounds = len(self._heard), len(self._acknowledged)
                until(
                    lambda: (
                        any(person.done() for person in people)
                        or (len(self._heard) > heard and len(self._acknowledged) > rounds)
                    ),
                    "generations and votes",
                )

            try:
                await_progress()
                for fault in faults:
                    sleep(random.uniform(0, 1))
                    fault(self._cluster, random)
                    mended = monotonic()
                    await_progress()
                    self.recoveries_s.append(monotonic() - mended)
            finally:
                self._over.set()
            for person in people:
                person.result()

    def _check_room(self, guest: Guest) -> None:
        path, rounds = f"/api{self._room['url']}", self._acknowledged
        kept = guest.get(f"{path}/rounds")
        assert [{pick["name"]: pick["designs"] for pick in r["picks"]} for r in kept] == rounds
        assert guest.get(path)["generation"] == len(rounds)
        twin = guest.waiting("breed-square", seed=1)
        again, voters = f"/api{twin['url']}", [guest.invite(twin["id"], "vote") for _ in rounds[0]]
        for generation, picks in enumerate(rounds):
            for voter, designs in zip(voters, picks.values(), strict=True):
                voter.post(f"{again}/votes", generation=generation, designs=designs)
            guest.post(f"{again}/breed", generation=generation)
        stored = "SELECT number, md5(data) FROM runs_storedgeneration WHERE run_id = %s ORDER BY 1"
        rows = self._cluster.postgres.rows
        assert rows(stored, self._room["id"]) == rows(stored, twin["id"])

    def check(self) -> Counter[str]:
        """Raise `AssertionError` for anything lost, doubled or changed; count what was compared."""
        ask, guest = _Patient(self._guest, self._cluster), self._guest
        endless = ask.ok("POST", f"/api{self._endless['url']}/stop")
        [project] = ask.ok("GET", "/api/projects")
        history = assert_undisturbed(guest, endless)
        assert self._heard == history[: len(self._heard)]
        compared = Counter(runs=1, generations=len(history), heard=len(self._heard))
        for each in project["runs"]:
            if each["id"] not in (endless["id"], self._room["id"]):
                run = guest.finished(each["id"])
                assert run["generation"] == _SHORT["generations"]
                compared.update(runs=1, generations=len(assert_undisturbed(guest, run)))
        self._check_room(guest)
        return compared + Counter(votes=_VOTERS * len(self._acknowledged))
