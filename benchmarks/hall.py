"""A lecture hall: 1,000 sockets on one run, and 300 people voting in one round.

Everyone comes from one address, to a server with its default caps. Each takes a minute
or two. Name parts to run only those:

    pages      1,000 people, who take abridged rooms and fetch what the app's pages do
    programs   1,000 people, who take whole rooms on their sockets and in their votes' answers
    few        as programs, but three people hold the 700 sockets that are not the voters'
    clustered  pages and programs, on two web processes with PostgreSQL and Redis

A generation is late from the last time that a process which polls the database did not see it.
"""

import asyncio
import random
import sqlite3
from collections import Counter
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import asynccontextmanager, closing, contextmanager
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic, process_time, sleep
from typing import Any

import psycopg

from benchmarks.hall_clients import PATIENCE_S, Client, Seat
from benchmarks.measuring import report_delays, run_parts
from evolution.warming import warm_up
from server.commands.operating_systems import allow_many_open_files
from tests.cluster import cluster
from tests.live import Guest, Server

SOCKETS = 1000
VOTERS = 300
REPEATED = 60  # Votes that are sent twice at once.
VOTING_S = 5
LIVE_S = 12
PAGE_REST_S = 25  # What frontend/api/crowd.ts comes to for 1,000 people.
WATCHERS_WAIT_S = 2, 8  # Between which the watchers' pages fetch a new round's tiles; likewise.


def _note_when_stored(database: str, run_id: str) -> list[float]:
    """Return, for each generation that is stored in the next `LIVE_S`, when it was not yet."""
    stored: list[float] = []
    is_postgres = database.startswith("postgresql:")
    own: Any = (
        psycopg.connect(database, autocommit=True) if is_postgres else sqlite3.connect(database)
    )
    with closing(own):
        before = monotonic()
        end = before + LIVE_S
        while (asked := monotonic()) < end:
            [(latest,)] = own.execute(f"SELECT generation FROM runs_run WHERE id = '{run_id}'")
            stored += [before if stored else 0] * (latest + 1 - len(stored))
            before = asked
            sleep(0.01)
    return stored


async def _timed(work: Awaitable[object], after_s: float = 0) -> float:
    await asyncio.sleep(after_s)
    started = monotonic()
    await work
    return monotonic() - started


@dataclass
class Hall:
    webs: list[Server]
    database: str  # A URL for PostgreSQL, or SQLite's file.
    has_pages: bool
    people: int = SOCKETS

    @contextmanager
    def costing(self, label: str) -> Iterator[None]:
        """Print how long the block takes, and what it costs the web processes."""

        def cpu_s() -> float:
            return sum(sum(web.process.cpu_times()[:2]) for web in self.webs)

        started = monotonic()
        webs_before = cpu_s()
        own_before = process_time()
        yield
        megabytes = max(web.process.memory_info().rss for web in self.webs) / 1e6
        print(
            f"{label}: {monotonic() - started:.1f} s; web {cpu_s() - webs_before:.1f} CPU s and "
            f"{megabytes:.0f} MB; clients {process_time() - own_before:.1f} CPU s",
            flush=True,
        )

    async def fill(self, links: list[tuple[str, str, str]]) -> list[Client]:
        """Have everyone become a guest at once, and join each run by its key to vote or view."""

        async def enter(number: int) -> Client:
            client = Client(self.webs[number % len(self.webs)].url)
            client.token = (await client.call("POST", "/guests"))["token"]
            for path, to_vote, to_view in links:
                key = to_vote if number < VOTERS else to_view
                await client.fetch("POST", f"{path}/join", key=key, name=f"Student {number}")
            return client

        return await asyncio.gather(*map(enter, range(self.people)))

    @asynccontextmanager
    async def seated(self, clients: list[Client], run_id: str) -> AsyncIterator[list[Seat]]:
        """Open all sockets at once. Voters have one each, and the others share the rest."""
        others = clients[VOTERS:]
        seats = [Seat(client) for client in clients[:VOTERS]]
        seats += [Seat(others[number % len(others)]) for number in range(SOCKETS - VOTERS)]
        query = "room=abridged" if self.has_pages else ""
        async with asyncio.TaskGroup() as group:
            with self.costing("  All connect, and hear that all are here"):
                listening = [group.create_task(seat.listen(run_id, query)) for seat in seats]
                await _until_all(seats, lambda seat: seat.present == self.people)
            yield seats
            for task in listening:
                task.cancel()

    async def vote(self, seats: list[Seat], path: str) -> Counter[int]:
        """Have the voters vote, wait until every socket knows, and return what they picked."""
        rng = random.Random(1)
        picks = [rng.sample(range(9), 2) for _ in range(VOTERS)]
        moments = [rng.uniform(0, VOTING_S) for _ in range(VOTERS)]
        method, route = ("PUT", "votes/mine") if self.has_pages else ("POST", "votes")

        def send(voter: int) -> Awaitable[float]:
            body = {"generation": 0, "designs": picks[voter]}
            return _timed(
                seats[voter].client.fetch(method, f"{path}/{route}", **body), moments[voter]
            )

        delays = await asyncio.gather(*map(send, [*range(VOTERS), *range(REPEATED)]))
        report_delays(f"  Answers to {len(delays)} votes within {VOTING_S} s", delays)
        heard_s = await _timed(_until_all(seats, lambda seat: seat.voted == VOTERS))
        print(f"  Every socket has the last vote {heard_s:.1f} s after its answer")
        return Counter(index for designs in picks for index in designs)

    async def breed(self, host: Client, seats: list[Seat], path: str) -> None:
        async def follow(seat: Seat, wait_s: float) -> float:
            await seat.news.wait()
            if self.has_pages:
                await asyncio.sleep(wait_s)
                await seat.client.fetch("GET", f"{path}/generations/1/tiles")
            return monotonic() - pressed

        for seat in seats:
            seat.news.clear()
        waits = [0.0] * VOTERS + [random.uniform(*WATCHERS_WAIT_S) for _ in seats[VOTERS:]]
        following = asyncio.gather(*map(follow, seats, waits))
        pressed = monotonic()
        await host.fetch("POST", f"{path}/breed", generation=0)
        await _until_all(seats, lambda seat: seat.round == 1)
        print(f"  Every socket has the new round's room {monotonic() - pressed:.1f} s after Breed")
        delays = await following
        arrivals = (seat.arrivals[-1][1] - pressed for seat in seats)
        report_delays("  From pressing Breed to the new generation", arrivals)
        if self.has_pages:
            report_delays("  From pressing Breed to a voter's tiles", delays[:VOTERS])
            report_delays("  From pressing Breed to a watcher's tiles", delays[VOTERS:])

    async def watch(self, seats: list[Seat], run: Any, poller: ProcessPoolExecutor) -> None:
        """Measure a live run's generations, while pages fetch its shortlist."""
        path = f"{run['url']}/shortlist?forms=true"
        moments = [(seat, random.uniform(0, PAGE_REST_S)) for seat in seats if self.has_pages]
        fetching = asyncio.gather(
            *(_timed(seat.client.fetch("GET", path), at) for seat, at in moments if at < LIVE_S)
        )
        stored = await asyncio.wrap_future(
            poller.submit(_note_when_stored, self.database, run["id"])
        )
        await _until_all(seats, lambda seat: seat.generation >= len(stored) - 1)
        late = [
            at - stored[first]
            for seat in seats
            for first, at in seat.arrivals
            if first < len(stored) and stored[first]
        ]
        report_delays(f"  GENERATIONS at {len(seats):,} sockets ({len(late):,} messages)", late)
        if delays := await fetching:
            report_delays(f"  Answers to {len(delays)} requests for the shortlist", delays)

    async def lecture(self, poller: ProcessPoolExecutor) -> None:
        guest = Guest(self.webs[0].url)
        host = Client(self.webs[0].url, guest.authorization["Authorization"].split()[1])
        room = guest.waiting(seed=1)
        live = guest.post("/api/runs", preset="table", seed=1, settings={"generations": 1_000_000})
        guest.wait_for(live["id"], lambda run: run["generation"] > 0)
        guest.post(f"/api{live['url']}/pause")

        def key(run: Any, role: str) -> str:
            return str(guest.post(f"/api{run['url']}/links", role=role)["key"])

        links = [(run["url"], key(run, "vote"), key(run, "view")) for run in (room, live)]
        with self.costing(f"  {self.people:,} people become guests and join two runs"):
            clients = await self.fill(links)
        async with self.seated(clients, room["id"]) as seats:
            with self.costing("  A round"):
                sent = await self.vote(seats, room["url"])
                await self.breed(host, seats, room["url"])
        _check_votes(await host.call("GET", f"{room['url']}/generations/0"), sent)
        await host.fetch("POST", f"{live['url']}/resume")
        async with self.seated(clients, live["id"]) as seats:
            with self.costing("  A live run"):
                await self.watch(seats, live, poller)
        await host.fetch("POST", f"{live['url']}/pause")


async def _until_all(seats: list[Seat], condition: Callable[[Seat], bool]) -> None:
    async with asyncio.timeout(PATIENCE_S):
        while not all(map(condition, seats)):
            await asyncio.sleep(0.05)


def _check_votes(generation: Any, sent: Counter[int]) -> None:
    voters = [pick["person"] for pick in generation["picks"]]
    counted = Counter(dict(enumerate(generation["votes"])))
    if not (len(voters) == len(set(voters)) == VOTERS and counted == sent):
        raise RuntimeError(f"{len(voters)} votes gave {counted}; {VOTERS} were sent for {sent}")
    print(f"  VOTES: all {VOTERS} were counted once, though {REPEATED} were sent twice")


def _measure(label: str, hall: Hall) -> None:
    print(label, flush=True)
    with ProcessPoolExecutor(1, get_context("spawn")) as poller:
        poller.submit(_note_ready).result()
        asyncio.run(hall.lecture(poller))


def _note_ready() -> None:
    """Do nothing, so that the poller has imported this module before anything is timed."""


def _by_default(label: str, *, has_pages: bool, people: int = SOCKETS) -> None:
    with TemporaryDirectory() as folder, Server(Path(folder)) as server:
        _measure(label, Hall([server], str(server.data / "formgarden.sqlite3"), has_pages, people))


def pages() -> None:
    _by_default("Pages", has_pages=True)


def programs() -> None:
    _by_default("Programs", has_pages=False)


def few() -> None:
    _by_default("Programs of few people", has_pages=False, people=VOTERS + 3)


def clustered() -> None:
    for label, has_pages in (("Pages", True), ("Programs", False)):
        with cluster() as own:
            _measure(f"{label}, in a cluster", Hall(own.webs, own.postgres.url, has_pages))


if __name__ == "__main__":
    allow_many_open_files()
    for preset in ("table", "breed"):
        warm_up(preset)
    run_parts(pages, programs, few, clustered)
