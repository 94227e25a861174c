"""Two hundred sockets on one run while runs evolve, by default and in a cluster.

A generation is late from when a thread that polls the database first sees it. Name parts to run
only those: default, clustered, stalled.
"""

import asyncio
import json
import socket
import sqlite3
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic, sleep
from typing import Any

import psycopg
from websockets.asyncio.client import connect

from benchmarks.measuring import report_delays, run_parts
from evolution.warming import warm_up
from tests.cluster import cluster
from tests.live import Guest, Server, next_of, until

WATCHERS, ASKERS, MEASURED_S, STALLED, IDLE_S = 200, 4, 30, 50, 75
ENDLESS = {"generations": 1_000_000}


def _evolving(host: Guest) -> Any:
    """The last of three runs, for two workers."""
    runs = [host.post("/api/runs", preset="table", seed=n, settings=ENDLESS) for n in range(3)]
    return host.wait_for(runs[-1]["id"], lambda run: run["generation"] > 0)


async def _watch(guest: Guest, run_id: str, heard: list[tuple[int, float]]) -> None:
    url = guest.http.base_url.copy_with(scheme="ws", path=f"/ws/runs/{run_id}")
    async with connect(str(url), additional_headers=guest.authorization, proxy=None) as watching:
        async for message in watching:
            if str(message).startswith('{"type":"generations"'):
                heard.append((json.loads(message)["generations"][0]["generation"], monotonic()))


def _ask_on(url: str, authorization: dict[str, str], path: str) -> dict[str, list[float]]:
    """As a page that follows the run does."""
    guest, end = Guest(url, authorization), monotonic() + MEASURED_S
    delays: dict[str, list[float]] = {"the run": [], "its latest tiles": []}
    while monotonic() < end:
        sleep(0.25)
        started = monotonic()
        generation, between = guest.get(path)["generation"], monotonic()
        guest.get(f"{path}/generations/{generation}/tiles")
        delays["the run"].append(between - started)
        delays["its latest tiles"].append(monotonic() - between)
    return delays


def _note_when_stored(latest: Callable[[], int], over: threading.Event) -> list[float]:
    stored: list[float] = []
    while not over.is_set():
        asked = monotonic()
        stored += [asked] * (latest() + 1 - len(stored))
        sleep(0.01)
    return stored


def _measure(label: str, urls: list[str], ask: Callable[[str], Any]) -> None:
    host, over = Guest(urls[0]), threading.Event()
    run = _evolving(host)
    guests = [host.invite(run["id"], "view").at(urls[n % len(urls)]) for n in range(WATCHERS)]
    heard: list[list[tuple[int, float]]] = [[] for _ in guests]
    path = f"/api{run['url']}"
    query = f"SELECT generation FROM runs_run WHERE id = '{run['id']}'"

    async def crowd() -> None:
        tasks = [_watch(guest, run["id"], own) for guest, own in zip(guests, heard, strict=True)]
        with suppress(asyncio.CancelledError):
            watching = asyncio.gather(*tasks)
            while not (over.is_set() or watching.done()):
                await asyncio.sleep(0.1)
            watching.cancel()
            await watching

    # In this process, the crowd's own work would count towards the server's delay.
    with ThreadPoolExecutor(2) as pool, ProcessPoolExecutor(ASKERS) as askers:
        askers.submit(sleep, 0).result()  # They start before there are threads.
        watchers = pool.submit(asyncio.run, crowd())
        storing = pool.submit(_note_when_stored, lambda: ask(query).fetchall()[0][0], over)
        try:
            until(lambda: all(len(own) > 2 for own in heard), "every socket")
            started = monotonic()
            asking = [
                askers.submit(_ask_on, str(each.http.base_url), each.authorization, path)
                for each in guests[:ASKERS]
            ]
            sleep(MEASURED_S)
            ended = monotonic()
            sleep(1)
        finally:
            over.set()
    watchers.result()
    stored = storing.result()
    late = [at - stored[first] for own in heard for first, at in own if started < at < ended]
    report_delays(f"{label}: generations at {WATCHERS} sockets ({len(late):,} messages)", late)
    for what in asking[0].result():
        report_delays(f"{label}: HTTP, {what}", (s for a in asking for s in a.result()[what]))


def default() -> None:
    with TemporaryDirectory() as folder, Server(Path(folder), "--workers=2") as server:
        file = server.data / "formgarden.sqlite3"
        with closing(sqlite3.connect(file, check_same_thread=False)) as database:
            _measure("Default", [server.url], database.execute)


def clustered() -> None:
    with cluster() as own, psycopg.connect(own.postgres.url, autocommit=True) as database:
        _measure("Cluster", [web.url for web in own.webs], database.execute)


def _stall(guest: Guest, run_id: str) -> socket.socket:
    """A client that opens its socket, and never reads again."""
    url, stalled = guest.http.base_url, socket.socket()
    stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
    stalled.connect((url.host, url.port))
    stalled.sendall(
        f"GET /ws/runs/{run_id} HTTP/1.1\r\nHost: {url.host}\r\nUpgrade: websocket\r\n"
        "Connection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
        "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n"
        f"Authorization: {guest.authorization['Authorization']}\r\n\r\n".encode()
    )
    if b" 101 " not in stalled.recv(20):
        raise RuntimeError("the socket was refused")
    return stalled


def stalled() -> None:
    """Behind a proxy's usual timeout of a minute, only pings keep an idle socket open."""
    with cluster() as own:
        web, tiny = own.webs[0], ENDLESS | {"population": 2, "rules": 1, "max_commands": 9}
        host = Guest(web.url)
        room, run = host.waiting(), host.post("/api/runs", preset="table-paper", settings=tiny)
        host.wait_for(run["id"], lambda run: run["generation"] > 30_000)
        with host.socket(room["id"]) as idle:
            before = web.process.memory_info().rss
            clients, grown = [_stall(host, run["id"]) for _ in range(STALLED)], []
            for _ in range(IDLE_S // 15):
                sleep(15)
                grown.append(f"{(web.process.memory_info().rss - before) / 1e6:.0f}")
            owed = host.get(f"/api{run['url']}")["generation"]
            print(f"{STALLED} stalled clients, each owed {owed:,} generations in the end")
            print("More memory every 15 s, in MB:", *grown)
            host.post(f"/api{room['url']}/votes", generation=0, designs=[1])
            next_of(idle, "room", lambda room: room["picks"])
            print(f"A socket that was idle for {IDLE_S} s heard the next vote")
        for client in clients:
            client.close()


if __name__ == "__main__":
    for preset in ("table", "breed"):
        warm_up(preset)
    run_parts(default, clustered, stalled)
