"""How long people wait in a room, on an idle server and while runs keep every worker busy."""

import json
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from time import monotonic, sleep

from playwright.sync_api import Browser
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import ClientConnection

from benchmarks.measuring import report_delays
from evolution.warming import warm_up
from frontend import bundle
from tests.live import Guest, Server, chromium, until

SEEDS, ROUNDS, VOTERS, WORKERS = range(1, 11), 10, 30, 2
VOTING_ROUNDS, VOTING_S = 5, 3

# From the click to the last drawing of a tile, known once a second has passed with none.
_TIME_BREED = """() => new Promise((resolve) => {
  const { drawImage } = CanvasRenderingContext2D.prototype;
  const clicked = performance.now();
  let quiet;
  CanvasRenderingContext2D.prototype.drawImage = function (...what) {
    drawImage.apply(this, what);
    if (!this.canvas.closest(".offer")) return;
    const seconds = (performance.now() - clicked) / 1000;
    clearTimeout(quiet);
    quiet = setTimeout(() => {
      CanvasRenderingContext2D.prototype.drawImage = drawImage;
      resolve(seconds);
    }, 1000);
  };
  document.querySelector(".breed").click();
})"""


def breeding_delays(host: Guest) -> Iterator[float]:
    """From sending Breed to holding the nine new forms, with two random picks a round."""
    for seed in SEEDS:
        path, random = f"/api/runs/{host.waiting(seed=seed)['id']}", Random(seed)
        for generation in range(ROUNDS):
            host.post(f"{path}/votes", generation=generation, designs=random.sample(range(9), 2))
            started = monotonic()
            host.post(f"{path}/breed", generation=generation)
            host.get(f"{path}/generations/{generation + 1}/tiles")
            yield monotonic() - started


def drawing_delays(browser: Browser, url: str) -> Iterator[float]:
    with browser.new_context(base_url=url) as context:
        page = context.new_page()
        for _ in range(2):
            page.goto("/")
            page.get_by_role("button", name="Breed Branching spheres").click()
            for _ in range(ROUNDS):
                for pick in ("Pick 2", "Pick 6"):
                    page.get_by_role("button", name=pick).click()
                page.get_by_text("Two picks").wait_for()
                page.wait_for_timeout(300)
                yield page.evaluate(_TIME_BREED)


def voting_delays(host: Guest) -> list[float]:
    """From sending a vote until the last of 30 sockets has it. All 30 vote within three seconds."""
    run_id, random = host.waiting()["id"], Random(1)
    voters = [host.invite(run_id, "vote", str(number)) for number in range(VOTERS)]
    sent: dict[tuple[int, str], float] = {}
    heard: list[dict[tuple[int, str], float]] = [{} for _ in voters]

    def listen(socket: ClientConnection, times: dict[tuple[int, str], float]) -> None:
        with suppress(ConnectionClosed):
            for message in socket:
                now, room = monotonic(), json.loads(message).get("room", {})
                for pick in room.get("picks", []):
                    times.setdefault((room["generation"], pick["name"]), now)

    def vote(number: int, generation: int, after_s: float) -> None:
        sleep(after_s)
        sent[generation, str(number)] = monotonic()
        voters[number].post(
            f"/api/runs/{run_id}/votes", generation=generation, designs=[number % 9]
        )

    with ExitStack() as stack, ThreadPoolExecutor(VOTERS) as pool:
        for voter, times in zip(voters, heard, strict=True):
            socket = stack.enter_context(voter.socket(run_id))
            threading.Thread(target=listen, args=(socket, times), daemon=True).start()
        for generation in range(VOTING_ROUNDS):
            pauses = [random.uniform(0, VOTING_S) for _ in voters]
            list(pool.map(vote, range(VOTERS), [generation] * VOTERS, pauses))
            until(lambda: all(len(times) == len(sent) for times in heard), "every vote to arrive")
            host.post(f"/api/runs/{run_id}/breed", generation=generation)
    return [max(times[key] for times in heard) - at for key, at in sent.items()]


def main() -> None:
    bundle.build()
    warm_up()
    with TemporaryDirectory() as folder, Server(Path(folder), f"--workers={WORKERS}") as server:
        host = Guest(server.url)
        for load in ("idle", "busy"):
            report_delays(f"Breed to nine forms at the client, {load}", breeding_delays(host))
            report_delays(f"A vote to all of {VOTERS} voters, {load}", voting_delays(host))
            with chromium() as browser:
                label = f"Breed to nine forms drawn in Chromium, {load}"
                report_delays(label, drawing_delays(browser, server.url))
            for seed in range(2 * WORKERS):
                host.post("/api/runs", preset="table", seed=seed, settings={"generations": 10**6})


if __name__ == "__main__":
    main()
