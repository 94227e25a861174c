"""What the benchmarks share."""

import json
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from math import ceil
from statistics import median
from tempfile import TemporaryFile
from time import monotonic, sleep
from typing import Any

import psutil

from tests.live import FORMGARDEN, ROOT


def measured(command: list[str]) -> dict[str, Any]:
    """The JSON that a command prints, with its peak `megabytes` and its `wall_seconds`.

    Memory is sampled, because the system's own peak starts from that of the parent.
    """
    started, peak = monotonic(), 0
    with TemporaryFile() as printed, psutil.Popen(command, cwd=ROOT, stdout=printed) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
            sleep(0.02)
        seconds = monotonic() - started
        printed.seek(0)
        result: dict[str, Any] = json.load(printed)
    return result | {"megabytes": peak / 1e6, "wall_seconds": seconds}


def evolve(preset: str, seed: int, *options: str) -> dict[str, Any]:
    return measured([*FORMGARDEN, "evolve", preset, f"--seed={seed}", "--json", *options])


def evolve_seeds(preset: str, seeds: Iterable[int], *options: str) -> list[dict[str, Any]]:
    """Two runs at a time, each on one thread."""
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(lambda seed: evolve(preset, seed, *options), seeds))


def run_parts(*parts: Callable[[], None]) -> None:
    """Those that the command line names, or all."""
    by_name = {part.__name__: part for part in parts}
    for name in sys.argv[1:] or by_name:
        by_name[name]()


def report_delays(label: str, seconds: Iterable[float]) -> None:
    ordered = sorted(1000 * each for each in seconds)
    high = ordered[ceil(0.95 * len(ordered)) - 1]
    print(
        f"{label:<62}{high:>5.0f} ms at the 95th percentile, median {median(ordered):.0f}",
        flush=True,
    )


def report(label: str, values: Iterable[float], unit: str = "", digits: int = 2) -> None:
    ordered = sorted(values)
    low, middle, high = (f"{v:,.{digits}f}" for v in (ordered[0], median(ordered), ordered[-1]))
    print(f"{label:<52}{middle:>10} {unit:<5}({low} to {high})", flush=True)
