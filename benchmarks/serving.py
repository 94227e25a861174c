"""What serving `table-paper` costs beside `evolve`, over seeds 1 to 5: medians, with the range."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

from playwright.sync_api import Browser

from benchmarks.measuring import evolve, report
from evolution.warming import warm_up
from frontend import bundle
from tests.live import Guest, Server, chromium

SEEDS = range(1, 6)
_TILES_EVERY_S = 0.25

# In the page, so that the time is the browser's own, from the click to the first solid pixel.
_TIME_FIRST_TILES = """() => new Promise((resolve) => {
  const clicked = performance.now();
  document.querySelector("[aria-label='Evolve Tables']").click();
  const look = () => {
    const tile = document.querySelector(".tile canvas");
    const pixels = tile?.getContext("2d").getImageData(0, 0, tile.width, tile.height).data;
    if (pixels?.includes(255)) resolve((performance.now() - clicked) / 1000);
    else setTimeout(look, 10);
  };
  look();
})"""


def _follow_as_a_page_does(guest: Guest, seed: int) -> float:
    """Seconds from asking for a run to hearing that it has finished."""
    started = fetched = monotonic()
    run = guest.post("/api/runs", preset="table-paper", seed=seed)
    with guest.socket(run["id"]) as socket:
        while run["state"] != "finished":
            run = json.loads(socket.recv(60)).get("run", run)
            if run["generation"] >= 0 and monotonic() - fetched > _TILES_EVERY_S:
                guest.get(f"/api/runs/{run['id']}/generations/{run['generation']}/tiles")
                fetched = monotonic()
    return monotonic() - started


def _watch_in_a_browser(browser: Browser, url: str, seed: int) -> float:
    with browser.new_context(base_url=url) as context:
        page = context.new_page()
        page.goto("/papers")
        page.locator(".variations summary").first.click()
        page.get_by_role("button", name="Settings for Tables, as in the paper").click()
        page.get_by_text("More settings").click()
        page.get_by_label("Seed").fill(str(seed))
        started = monotonic()
        page.keyboard.press("Enter")
        page.locator(".state.finished").wait_for(timeout=300_000)
        return monotonic() - started


def _time_first_tiles(browser: Browser, url: str) -> float:
    with browser.new_context(base_url=url) as context:
        page = context.new_page()
        page.goto("/papers", wait_until="networkidle")
        seconds: float = page.evaluate(_TIME_FIRST_TILES)
        page.get_by_role("button", name="Pause").click()
        page.get_by_role("button", name="Resume").wait_for()
        return seconds


def main() -> None:
    bundle.build()
    warm_up()
    alone, followed, watched, megabytes, first_tiles = [], [], [], [], []
    for seed in SEEDS:
        with TemporaryDirectory() as folder, Server(Path(folder)) as server:
            alone.append(evolve("table-paper", seed))
            followed.append(_follow_as_a_page_does(Guest(server.url), seed))
            megabytes.append(sum(file.stat().st_size for file in server.data.iterdir()) / 1e6)
            with chromium() as browser:
                first_tiles.append(_time_first_tiles(browser, server.url))
                watched.append(_watch_in_a_browser(browser, server.url, seed))
    for client, times in (("a socket and tiles", followed), ("Chromium", watched)):
        for base in ("wall_seconds", "seconds"):
            ratios = (served / run[base] for served, run in zip(times, alone, strict=True))
            report(f"With {client}, over evolve's {base}", ratios)
    report("Data folder after one run", megabytes, "MB", 1)
    report("From the click to the first tiles", first_tiles, "s")


if __name__ == "__main__":
    main()
