"""How quickly the sliders and Breed answer with six boxes, which make 1,331 cells.

python -m benchmarks.boxes            # The API, and then the page.
python -m benchmarks.boxes CHECKOUT   # The page alone, in turns with that of another checkout.
"""

import argparse
import subprocess
import sys
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any, NamedTuple

import psutil
from playwright.sync_api import Browser, Page

from benchmarks.measuring import report, report_delays
from evolution import compile_queue
from evolution.encodings.bits.encoding import BitString
from frontend import bundle
from tests.live import Guest, Server, chromium

SIX = ";".join(
    f"{n} {n * 5 % 6} {n * 7 % 6} {n + 7} {n * 5 % 6 + 8} {n * 7 % 6 + 9}" for n in range(6)
)
ROUNDS = 60
COMPLEXITIES = range(20, 200, 9)

# Run in another checkout, so that its server has nothing left to compile while it is timed.
_PREPARE = """
from evolution.warming import warm_up
from frontend import bundle

bundle.build()
warm_up()
warm_up("subshapes")
"""

_READ_TILES = """() => {
  window.readTiles = () => [...document.querySelectorAll(".revealed canvas")].map((tile) => {
    const copy = new OffscreenCanvas(tile.width, tile.height).getContext("2d");
    copy.drawImage(tile, 0, 0);
    return new Uint32Array(copy.getImageData(0, 0, tile.width, tile.height).data.buffer);
  });
  window.before = readTiles();
}"""

# Moves a slider. The clock stops when the answer has come, all nine tiles have been painted since,
# and their pixels have been read, which waits for any drawing that the browser had put off.
_SLIDE = """async value => {
  const slider = document.querySelector("input[aria-label=Complexity]");
  const { prototype } = CanvasRenderingContext2D;
  const { drawImage } = prototype;
  const isAnswered = () =>
    performance.getEntriesByType("resource").some(({ name }) => name.endsWith("/subshapes"));

  performance.clearResourceTimings();
  const painted = new Set();
  const allPainted = new Promise((resolve) => {
    prototype.drawImage = function (...given) {
      drawImage.apply(this, given);
      if (isAnswered()) painted.add(this.canvas);
      if (painted.size === 9) resolve();
    };
  });
  const started = performance.now();
  slider.value = value;
  slider.dispatchEvent(new Event("input"));
  await allPainted;
  window.shown = readTiles();
  prototype.drawImage = drawImage;
  return (performance.now() - started) / 1000;
}"""

# Fails unless the clock was stopped on new pictures, which then stay as they are.
_CHECK_TILES = """async () => {
  const isSame = (one, other) => one.every((pixel, at) => pixel === other[at]);
  await new Promise((resolve) => setTimeout(resolve, 600));
  const atRest = readTiles();
  if (!shown.every((tile) => tile.some(Boolean))) throw Error("A tile was blank.");
  if (shown.every((tile, at) => isSame(tile, before[at]))) throw Error("No tile changed.");
  if (!shown.every((tile, at) => isSame(tile, atRest[at]))) throw Error("A tile was unfinished.");
  window.before = atRest;
}"""


class Slide(NamedTuple):
    seconds: float
    processor_seconds: float  # Of the browser and the server.


def _timed(guest: Guest, path: str, **body: Any) -> float:
    started = perf_counter()
    guest.post(path, **body)
    return perf_counter() - started


def _sliders(guest: Guest, random: Random) -> list[float]:
    tried = [
        {
            "boxes": SIX,
            "threshold": random.randint(25, 65) / 100,
            "complexity": random.randint(4, 200),
        }
        for _ in range(ROUNDS)
    ]
    return [_timed(guest, "/api/boxes/subshapes", settings=settings) for settings in tried]


def _breeding(guest: Guest, random: Random) -> list[float]:
    settings = {"boxes": SIX, "threshold": 0.4, "complexity": 200, "search": "by-eye"}
    run = guest.post("/api/runs", preset="subshapes", seed=1, settings=settings)
    guest.wait_for(run["id"], lambda run: run["state"] == "waiting")
    path, delays = f"/api/runs/{run['id']}", []
    operators = [None, *(each for each in BitString.requestable_operators if each != "copy")]
    for generation in range(ROUNDS):
        size = len(guest.get(f"{path}/generations/{generation}")["designs"])
        guest.post(
            f"{path}/votes", generation=generation, designs=random.sample(range(size), min(size, 3))
        )
        started, operator = (
            perf_counter(),
            operators[generation % len(operators)] if size > 1 else None,
        )
        guest.post(f"{path}/breed", generation=generation, operator=operator)
        guest.get(f"{path}/generations/{generation + 1}/tiles")
        delays.append(perf_counter() - started)
    return delays


def _server_of(checkout: Path, data: Path) -> Server:
    """Return a server of another checkout's code, with its own front end and its own kernels."""
    kernels = checkout / ".pytest_cache" / "kernels"
    server = Server(data, "--workers=0", PYTHONPATH=str(checkout), NUMBA_CACHE_DIR=str(kernels))
    server.folder = checkout
    prepare = [sys.executable, "-c", _PREPARE]
    subprocess.run(prepare, cwd=checkout, env=server.environment, check=True)
    return server


def _open_subshapes(browser: Browser, server: Server) -> Page:
    Guest(server.url).post("/api/boxes/subshapes", settings={"boxes": SIX})  # Loads the kernels.
    page = browser.new_page(base_url=server.url, viewport={"width": 1360, "height": 880})
    page.goto(f"/boxes?threshold=50&boxes={SIX}")
    page.locator(".revealed canvas").nth(8).wait_for()
    page.wait_for_timeout(1500)
    page.evaluate(_READ_TILES)
    return page


def _processor_seconds() -> float:
    """Return the time used so far by the servers and the browser."""
    return sum(sum(each.cpu_times()[:2]) for each in psutil.Process().children(recursive=True))


def _slide(page: Page, complexity: int) -> Slide:
    used_before = _processor_seconds()
    seconds = page.evaluate(_SLIDE, complexity)
    used = _processor_seconds() - used_before
    page.evaluate(_CHECK_TILES)
    return Slide(seconds, used)


def _time_pages(servers: dict[str, Server]) -> list[float]:
    """Move the slider on each server's page in turns. Return each one's median seconds."""
    slides: dict[str, list[Slide]] = {name: [] for name in servers}
    with chromium() as browser:
        pages = {name: _open_subshapes(browser, server) for name, server in servers.items()}
        for complexity in COMPLEXITIES:
            for name, page in pages.items():
                slides[name].append(_slide(page, complexity))
    for name, measured in slides.items():
        label = f"A slider, to nine tiles drawn by Chromium, {name}"
        report_delays(label, (each.seconds for each in measured))
        report("  Processor time", (1000 * each.processor_seconds for each in measured), "ms", 0)
    return [median(each.seconds for each in measured) for measured in slides.values()]


def _compare_with(checkout: Path, folder: Path) -> None:
    with (
        _server_of(checkout, folder / "there") as there,
        Server(folder / "here", "--workers=0") as here,
    ):
        seconds_there, seconds_here = _time_pages({"there": there, "here": here})
    print(f"The median here is {seconds_here / seconds_there:.2f} of that there.")


def _measure_alone(folder: Path) -> None:
    with Server(folder) as server:
        guest = Guest(server.url)
        random = Random(1)
        print(len(guest.post("/api/boxes/cells", boxes=SIX)["cells"]), "cells")
        guest.post("/api/boxes/subshapes", settings={"boxes": SIX})
        report_delays("A slider, to nine forms at an API client", _sliders(guest, random))
        report_delays("Breed, to nine forms at an API client", _breeding(guest, random))
        _time_pages({"here": server})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("checkout", nargs="?", type=Path, help="another version, to compare with")
    checkout = parser.parse_args().checkout
    bundle.build()
    compile_queue.work_through()  # Or the server would compile while it is timed.
    with TemporaryDirectory() as folder:
        if checkout:
            _compare_with(checkout.resolve(), Path(folder))
        else:
            _measure_alone(Path(folder))


if __name__ == "__main__":
    main()
