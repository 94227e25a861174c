"""The wait for a first design with an empty kernel cache, and for `presets`, beside a release.

    python -m benchmarks.cold_start PATH_OF_RELEASE [PRESET ...]

Each figure is from a new server with an empty data folder. A script stands in for the person: it
starts a run as soon as the server answers, or after reading Home for a while, and the wait ends
when it has the designs that the run's page would draw. The release runs `table`.
"""

import argparse
import os
import statistics
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psutil

from tests.live import FORMGARDEN, ROOT, Guest, Server

_LOOK_EVERY_S = 0.1
_LISTINGS = 5


def _cpu_seconds(server: Server) -> float:
    """Return what a server and all its children have used so far."""
    seconds = 0.0
    for process in (server.process, *server.process.children()):
        with suppress(psutil.NoSuchProcess):
            seconds += sum(process.cpu_times()[:4])
    return seconds


def _first_designs(guest: Guest, preset: str, has_shortlists: bool) -> Any:
    path = f"/api/runs/{guest.post('/api/runs', preset=preset, seed=1)['id']}"
    while (run := guest.get(path))["generation"] < 0:
        if run["state"] == "failed":
            raise RuntimeError(run["message"])
        time.sleep(_LOOK_EVERY_S)
    if has_shortlists and run["settings"]["search"] != "by-eye":
        return guest.get(f"{path}/shortlist?forms=true")["designs"]
    return guest.get(f"{path}/generations/0/tiles")["tiles"]


def wait_for_design(checkout: Path, preset: str, reading_s: float) -> tuple[float, str]:
    """Return the seconds from the click to the first design, and a line of the other figures."""
    with TemporaryDirectory() as folder:
        server = Server(Path(folder, "data"), NUMBA_CACHE_DIR=str(Path(folder, "kernels")))
        server.folder = checkout
        server.environment["PYTHONPATH"] = str(checkout)
        launched = time.monotonic()
        with server:
            guest = Guest(server.url)
            answered = time.monotonic()
            if reading_s:
                guest.get("/api/presets")
                time.sleep(max(answered + reading_s - time.monotonic(), 0))
            clicked = time.monotonic()
            if not _first_designs(guest, preset, has_shortlists=checkout == ROOT):
                raise RuntimeError(f"{preset} showed no design")
            wait = time.monotonic() - clicked
            cpu_s = _cpu_seconds(server)
    return wait, f"first answer after {answered - launched:.1f} s; {cpu_s:.1f} CPU s in all"


def _listing_seconds(checkout: Path) -> float:
    with TemporaryDirectory() as folder:
        places = {"NUMBA_CACHE_DIR": folder, "FORMGARDEN_DATA_DIR": folder}
        environment = os.environ | places | {"PYTHONPATH": str(checkout)}
        started = time.monotonic()
        command = [*FORMGARDEN, "presets"]
        subprocess.run(command, cwd=checkout, env=environment, check=True, capture_output=True)
        return time.monotonic() - started


def _compare_listings(release: Path) -> None:
    (ROOT / "evolution" / "__pycache__" / "presets.json").unlink(missing_ok=True)
    first = _listing_seconds(ROOT)
    pairs = [(_listing_seconds(release), _listing_seconds(ROOT)) for _ in range(_LISTINGS)]
    old, new = map(statistics.median, zip(*pairs, strict=True))
    print(f"presets: {new:.2f} s, {new / old:.2f} of the release's {old:.2f} s")
    print(f"presets, for the first time in a checkout: {first:.2f} s, {first / old:.2f} of that")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", type=Path, help="a checkout of the release")
    parser.add_argument("presets", nargs="*", default=["table", "stool", "building"])
    parser.add_argument("--reading", type=float, nargs="+", default=[0, 5], metavar="SECONDS")
    options = parser.parse_args()
    release = options.release.resolve()

    _compare_listings(release)
    for reading_s in options.reading:
        old, details = wait_for_design(release, "table", reading_s)
        print(f"After {reading_s:g} s of reading:\n  the release's table: {old:.1f} s ({details})")
        for preset in options.presets:
            new, details = wait_for_design(ROOT, preset, reading_s)
            print(f"  {preset}: {new:.1f} s, {new / old:.2f} of that ({details})", flush=True)


if __name__ == "__main__":
    main()
