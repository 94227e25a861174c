"""How quickly the sliders and Breed answer with six boxes, which make 1,331 cells."""

from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

from benchmarks.measuring import report_delays
from evolution.encodings.bits.encoding import BitString
from evolution.warming import warm_up
from frontend import bundle
from tests.live import Guest, Server, chromium

SIX = ";".join(
    f"{n} {n * 5 % 6} {n * 7 % 6} {n + 7} {n * 5 % 6 + 8} {n * 7 % 6 + 9}" for n in range(6)
)
ROUNDS = 60

# Moves a slider, and waits until the answer has been drawn in all nine tiles.
_SLIDE = """async value => {
  const slider = document.querySelector("input[aria-label=Complexity]");
  const drawImage = CanvasRenderingContext2D.prototype.drawImage;
  const started = performance.now();
  let last = started;
  CanvasRenderingContext2D.prototype.drawImage = function (...given) {
    drawImage.apply(this, given);
    last = performance.now();
  };
  slider.value = value;
  slider.dispatchEvent(new Event("input"));
  while (last === started || performance.now() - last < 300) {
    await new Promise(requestAnimationFrame);
  }
  CanvasRenderingContext2D.prototype.drawImage = drawImage;
  return (last - started) / 1000;
}"""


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


def main() -> None:
    bundle.build()
    warm_up("subshapes")
    with TemporaryDirectory() as folder, Server(Path(folder)) as server, chromium() as browser:
        guest, random = Guest(server.url), Random(1)
        print(len(guest.post("/api/boxes/cells", boxes=SIX)["cells"]), "cells")
        report_delays("A slider, to nine forms at an API client", _sliders(guest, random))
        report_delays("Breed, to nine forms at an API client", _breeding(guest, random))
        page = browser.new_page(base_url=server.url, viewport={"width": 1360, "height": 880})
        page.goto(f"/boxes?threshold=50&boxes={SIX}")
        page.locator(".revealed canvas").nth(8).wait_for()
        page.wait_for_timeout(1500)
        delays = [page.evaluate(_SLIDE, value) for value in range(20, 200, 9)]
        report_delays("A slider, to nine tiles drawn by Chromium", delays)


if __name__ == "__main__":
    main()
