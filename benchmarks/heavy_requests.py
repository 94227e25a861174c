"""A real web process under its heaviest requests: its peak memory, and how soon /healthz answers.

Name cases on the command line to measure only those.
"""

import json
import sys
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic, sleep

from PIL import Image, ImageDraw

from benchmarks.export_limits import chequered_cubes
from evolution.rules.limits import MAX_CHARACTERS
from tests.live import Guest, Server

Request = Callable[[], int]
_SITE = {"site_width": 102, "site_height": 102, "site_depth": 102, "max_commands": 1_000_000}


def _status(guest: Guest, method: str, path: str, body: bytes | None = None) -> int:
    with guest.http.stream(method, f"/api{path}", content=body, timeout=None) as response:
        for _ in response.iter_raw():
            pass
        return response.status_code


def _largest_design(guest: Guest) -> str:
    """Publish a design of 300,000 cubes, and return its path."""
    settings = _SITE | {"start_rules": chequered_cubes(10), "population": 2, "elites": 0}
    run = guest.post("/api/runs", preset="table", seed=1, settings=settings | {"generations": 0})
    guest.finished(run["id"])
    published = guest.post(f"/api{run['url']}/publications", generation=0, design=0, title="Large")
    return str(published["url"])


def _large_picture() -> bytes:
    picture = Image.new("RGB", (7070, 7070), "white")
    ImageDraw.Draw(picture).ellipse((1000, 1000, 6000, 6000), "black")
    picture.save(written := BytesIO(), "PNG", compress_level=1)
    return written.getvalue()


def _long_run_file(guest: Guest) -> bytes:
    """Return a run file whose manifest lists 490,000 generations, and so is read to its end."""
    run = guest.post("/api/runs", preset="table", settings={"population": 4, "generations": 1})
    guest.finished(run["id"])
    with zipfile.ZipFile(BytesIO(guest.http.get(f"/api{run['url']}/file").content)) as sound:
        manifest = json.loads(sound.read("run.json"))
    manifest["generations"] = manifest["generations"][:1] * 490_000
    with zipfile.ZipFile(written := BytesIO(), "w") as archive:
        archive.writestr("run.json", json.dumps(manifest), zipfile.ZIP_DEFLATED)
        for number in range(490_000):
            archive.writestr(f"generations/{number}.bin", b"")
    return written.getvalue()


def _cases(guest: Guest) -> Iterator[tuple[str, Callable[[], list[Request]]]]:
    design = _largest_design(guest)

    def get(*paths: str) -> list[Request]:
        return [partial(_status, guest, "GET", design + path) for path in paths]

    def post(path: str, body: bytes) -> list[Request]:
        return [partial(_status, guest, "POST", path, body)] * 3

    def rules() -> list[Request]:
        text = "start " + "F < " * (MAX_CHARACTERS // 4 - 2)
        return post("/grow", json.dumps({"rules": text}).encode())

    def boxes() -> list[Request]:
        return post("/imports/boxes", b"0,0,1,1\n" * 125_000)

    def targets() -> list[Request]:
        return post("/imports/target", _large_picture())

    yield "listing", lambda: get("/files", "/files", "/files")
    yield "stl", lambda: get("/files/stl", "/files/stl", "/files/stl")
    yield "formats", lambda: get("/files/glb", "/files/obj", "/files/dxf", "/files/vox")
    yield "rules", rules
    yield "boxes", boxes
    yield "targets", targets
    yield "run-file", lambda: post("/imports/run", _long_run_file(guest))[:1]
    yield "together", lambda: [*get("/files/glb?cell_size=2"), *rules(), *boxes(), *targets()]


def _measure(name: str, server: Server, guest: Guest, requests: list[Request]) -> None:
    started = monotonic()
    delays = []
    peaks = []
    with ThreadPoolExecutor(len(requests) + 1) as pool:
        answers = [pool.submit(request) for request in requests]

        def watch_memory() -> None:
            while not all(answer.done() for answer in answers):
                peaks.append(server.process.memory_info().rss)
                sleep(0.02)

        pool.submit(watch_memory)
        while not all(answer.done() for answer in answers):
            asked = monotonic()
            guest.get("/healthz")
            delays.append(monotonic() - asked)
            sleep(0.05)
    print(
        f"{name}: {[answer.result() for answer in answers]} in {monotonic() - started:.1f} s, "
        f"{max(peaks) / 1e6:.0f} MB resident, /healthz at most {max(delays):.2f} s",
        flush=True,
    )


def main() -> None:
    with TemporaryDirectory() as data, Server(Path(data), "--workers=1") as server:
        guest = Guest(server.url)
        for name, requests in _cases(guest):
            if name in (sys.argv[1:] or [name]):
                _measure(name, server, guest, requests())


if __name__ == "__main__":
    main()
