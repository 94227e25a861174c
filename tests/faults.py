"""People who go on working while a set-up is harmed, and the check that they lose nothing."""

import json
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count, cycle
from random import Random
from time import sleep
from typing import Any

import httpx
from websockets.exceptions import WebSocketException

from evolution import evolve
from tests.live import ROOT, Guest, until
from tests.set_ups import SetUp

_BRIEFS = ROOT / "tests" / "fixtures" / "briefs"
_SHORT = {"population": 12, "generations": 15}
_BRIEF = {"population": 4, "elites": 1, "generations": 25}
_SHORT_RUNS: dict[str, dict[str, Any]] = {
    "structure": _BRIEF | {"brief": (_BRIEFS / "shelf.toml").read_text(), "rounds": 2},
    "building": _BRIEF | {"brief": (_BRIEFS / "plot.toml").read_text(), "annealing_steps": 60},
    "beam": _SHORT,
    "symbiosis": _SHORT,
    "table-atlas": _SHORT,
}
_ENDLESS = {"population": 12, "generations": 1_000_000}
_VOTERS = 3
_TASTE = {"machine": 2, "follow": "taste"}
_TASTE_EVERY = 20  # Rounds, beginning with the second. Learning a taste is the costliest work.
_ROOM = {"max_cells": 200}
_PAUSE_S = 0.7  # Between one person's requests.
_DISK_FULL = "The server's disk is full."


def assert_undisturbed(guest: Guest, run: Any) -> list[Any]:
    """Compare a run that has stopped with the library's, and return their history."""
    settings = run["settings"] | {"generations": run["generation"]}
    expected = evolve(run["preset"], seed=run["seed"], threads=1, **settings)
    history: list[Any] = []
    while page := guest.get(f"/api{run['url']}/history?after={len(history) - 1}"):
        history += page
    assert history == expected.history
    assert run["best"]["fitness"] == expected.best.fitness
    assert run["best"]["genome"] == expected.best.genome
    assert (run["designs"], run["commands"]) == (expected.designs, expected.commands)
    return history


class _Patient:
    """A person who tries each web process in turn until one does what is asked."""

    def __init__(self, guest: Guest, ordeal: "Ordeal") -> None:
        webs = ordeal.set_up.webs
        self.everywhere: Iterator[Guest] = cycle([guest.at(web.url) for web in webs])
        self.tries = 0  # Of the last request.
        self._ordeal = ordeal

    def __call__(self, method: str, path: str, **body: Any) -> httpx.Response:
        self.tries = 0

        def answer() -> list[httpx.Response]:
            self.tries += 1
            with suppress(httpx.TransportError):
                http = next(self.everywhere).http
                response = http.request(method, f"/api{path}", json=body or None)
                if not response.is_server_error:
                    return [response]
                self._ordeal.refusals.append(response.status_code)
            sleep(_PAUSE_S / 2)
            return []

        return until(answer, f"an answer to {method} {path}")[0]

    def ok(self, method: str, path: str, **body: Any) -> Any:
        return self(method, path, **body).raise_for_status().json()

    def once(self, path: str, **body: Any) -> None:
        """Post what cannot be done twice. A conflict means that an earlier try did it, unheard."""
        response = self("POST", path, **body)
        if response.status_code != 409 or self.tries == 1:
            response.raise_for_status()

    def keep_going(self, run: Any) -> None:
        """Resume a run that a full disk has paused. No other fault may need anybody's help."""
        if run["state"] in ("paused", "failed"):
            assert run["message"].startswith(_DISK_FULL), run
            self._ordeal.pauses += 1
            self.once(f"{run['url']}/resume")

    def wait_for(
        self,
        url: str,
        state: str,
        every_s: float = _PAUSE_S,
        meanwhile: Callable[[], object] = bool,
    ) -> Any:
        """Wait for a run to reach a state, for as long as it keeps gaining generations."""
        generation = -1

        def moved() -> Any:
            run = self.ok("GET", url)
            if run["state"] == state:
                return run
            self.keep_going(run)
            meanwhile()
            sleep(every_s)
            return run["generation"] > generation and run

        while (run := until(moved, f"{url} to go on"))["state"] != state:
            generation = run["generation"]
        return run


class Ordeal:
    """Short runs follow each other, a socket follows an endless one, and a room votes and stars."""

    def __init__(self, set_up: SetUp, seed: int) -> None:
        self.set_up = set_up
        self.random = Random(seed)  # For the faults.
        self.refusals: list[int] = []  # The status of each server error that anybody was given.
        self.pauses = 0  # How often a run was found paused by a full disk.
        self.struck: Counter[str] = Counter()  # The presets that harmed workers were at.
        self._seed = seed
        self._seeds = count(seed * 10_000)
        self._over = threading.Event()
        self._people: list[Future[None]] = []
        self._guest = Guest(set_up.webs[0].url)
        self._endless = self._guest.post("/api/runs", preset="table", seed=seed, settings=_ENDLESS)
        self._room = self._guest.waiting("breed-square", seed=seed, settings=_ROOM)
        self._voters = {
            name: self._patient(self._guest.invite(self._room["id"], "vote", name))
            for name in map(str, range(_VOTERS))
        }

        # What the server has acknowledged.
        self._heard: list[Any] = []
        self._started: list[tuple[Any, int]] = []  # Each short run, and the tries that it took.
        self._writes = 0  # Votes, and changes to stars.
        self._rounds: list[tuple[int, dict[str, list[int]], dict[str, Any]]] = []
        self._stars: dict[tuple[str, int, int], str] = {}  # Notes by voter, generation and index.

    def _patient(self, guest: Guest | None = None) -> _Patient:
        return _Patient(guest or self._guest, self)

    def start_run(self, preset: str, **settings: Any) -> Any:
        """Start a run with a seed of its own. It will be checked with all the others."""
        ask = self._patient()
        run = ask.ok("POST", "/runs", preset=preset, seed=next(self._seeds), settings=settings)
        self._started.append((run, ask.tries))
        return run

    def _start_runs(self) -> None:
        ask = self._patient()
        for preset, settings in cycle(_SHORT_RUNS.items()):
            ask.wait_for(self.start_run(preset, **settings)["url"], "finished", 2 * _PAUSE_S)
            if self._over.wait(_PAUSE_S):
                return

    def _follow(self) -> None:
        ask = self._patient()
        while not self._over.wait(_PAUSE_S / 2):
            with (
                suppress(OSError, WebSocketException),
                next(ask.everywhere).socket(self._endless["id"], len(self._heard) - 1) as socket,
            ):
                while not self._over.is_set():
                    with suppress(TimeoutError):
                        message = json.loads(socket.recv(_PAUSE_S))
                        self._heard += message.get("generations", [])
                        if message["type"] == "run" and message["run"]["state"] != "running":
                            ask.keep_going(ask.ok("GET", self._endless["url"]))

    def _star(self, generation: int, random: Random) -> None:
        """Have a voter star a design of this round, or reword or remove an older star."""
        name = random.choice(list(self._voters))
        older = [star for star in self._stars if star[0] == name]
        is_new = not older or random.random() < 0.6
        star = (name, generation, random.randrange(9)) if is_new else random.choice(older)
        path = f"{self._room['url']}/generations/{star[1]}/designs/{star[2]}/star"
        if is_new or random.random() < 0.5:
            note = f"Seen in round {generation}"
            self._voters[name].ok("PUT", path, note=note)
            self._stars[star] = note
        else:
            self._voters[name].ok("DELETE", path)
            del self._stars[star]
        self._writes += 1

    def _vote(self) -> None:
        host = self._patient()
        picking = Random(self._seed)  # Apart, so that a seed gives one room however long it waits.
        random = Random(f"stars {self._seed}")
        url = self._room["url"]
        generation = 0
        for number in count(1):
            picks = {name: picking.sample(range(9), 2) for name in self._voters}
            for name, voter in self._voters.items():
                voter.ok("POST", f"{url}/votes", generation=generation, designs=picks[name])
                self._writes += 1
                self._over.wait(_PAUSE_S)
            self._star(generation, random)
            how: dict[str, Any] = _TASTE if number % _TASTE_EVERY == 2 else {}
            host.once(f"{url}/breed", generation=generation, **how)
            self._rounds.append((generation, picks, how))
            # People star older designs while the machine follows their taste.
            star = partial(self._star, generation, random)
            generation += how.get("machine", 1)
            assert host.wait_for(url, "waiting", meanwhile=star)["generation"] == generation
            if self._over.is_set():
                return

    def await_progress(self) -> None:
        """Wait for a generation that is stored after now to be heard, and for a vote or star."""
        stored = self._patient().ok("GET", self._endless["url"])["generation"]
        writes = self._writes

        def has_progressed() -> bool:
            for person in self._people:
                if person.done():
                    person.result()
            return len(self._heard) > stored + 1 and self._writes > writes

        until(has_progressed, "generations and votes")

    @contextmanager
    def at_work(self) -> Iterator[None]:
        """Have everybody work for the length of the block."""
        with ThreadPoolExecutor(3) as pool:
            self._people = [
                pool.submit(job) for job in (self._start_runs, self._follow, self._vote)
            ]
            try:
                self.await_progress()
                yield
            finally:
                self._over.set()
            for person in self._people:
                person.result()

    def inflict(self, fault: Callable[["Ordeal"], bool]) -> bool:
        """Do one harm, and wait for work to go on. Return whether it struck something at work."""
        sleep(self.random.uniform(0, _PAUSE_S / 2))
        has_struck = fault(self)
        self.await_progress()
        return has_struck

    def _check_runs(self) -> Counter[str]:
        ask = self._patient()
        endless = ask.ok("POST", f"{self._endless['url']}/stop")
        history = assert_undisturbed(self._guest, endless)
        assert self._heard == history[: len(self._heard)]
        compared = Counter(runs=1, generations=len(history), heard=len(self._heard))

        [project] = ask.ok("GET", "/projects")
        others = {run["id"] for run in project["runs"]} - {endless["id"], self._room["id"]}
        runs = [ask.wait_for(f"/runs/{run_id}", "finished") for run_id in others]
        assert {run["seed"] for run in runs} == {run["seed"] for run, _ in self._started}
        for started, tries in self._started:
            # A request whose answer was lost may have started a run too.
            same = [run for run in runs if run["seed"] == started["seed"]]
            assert started["id"] in others
            assert len(same) <= tries
            for run in same:
                assert run["generation"] == started["settings"]["generations"]
                compared.update(runs=1, generations=len(assert_undisturbed(self._guest, run)))
                compared.update(briefs="brief" in run["settings"])
        return compared

    def _replay_room(self) -> Any:
        """Breed a second room with the same seed and votes, while nothing goes wrong."""
        guest = self._guest
        twin = guest.waiting("breed-square", seed=self._seed, settings=_ROOM)
        voters = {name: guest.invite(twin["id"], "vote", name) for name in self._voters}
        for generation, picks, how in self._rounds:
            for name, designs in picks.items():
                voters[name].post(
                    f"/api{twin['url']}/votes", generation=generation, designs=designs
                )
            guest.post(f"/api{twin['url']}/breed", generation=generation, **how)
            if how:
                self._patient().wait_for(twin["url"], "waiting", _PAUSE_S / 2)
        return twin

    def _check_room(self) -> Counter[str]:
        path = f"/api{self._room['url']}"
        kept = [
            {pick["name"]: pick["designs"] for pick in each["picks"]}
            for each in self._guest.get(f"{path}/rounds")
        ]
        assert kept == [picks for _, picks, _ in self._rounds]

        stars = self._guest.get(f"{path}/stars")["stars"]
        notes = [
            ((star["name"], star["generation"], star["index"]), star["note"]) for star in stars
        ]
        assert sorted(notes) == sorted(self._stars.items())

        stored = "SELECT number, data FROM runs_storedgeneration WHERE run_id = %s ORDER BY 1"
        twin = self._replay_room()
        ours, theirs = (self.set_up.rows(stored, run["id"]) for run in (self._room, twin))
        for our, their in zip(ours, theirs, strict=True):
            assert our == their, f"the room's generation {our[0]} is not its twin's"
        by_taste = sum(bool(how) for _, _, how in self._rounds)
        return Counter(votes=_VOTERS * len(kept), stars=len(stars), by_taste=by_taste)

    def check(self) -> Counter[str]:
        """Raise `AssertionError` for anything lost, doubled or changed; count what was compared."""
        return self._check_runs() + self._check_room()
