"""What the benchmarks share."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from math import ceil
from statistics import median
from time import monotonic
from typing import Any

from tests.live import FORMGARDEN, ROOT


def measured(command: list[str]) -> dict[str, Any]:
    """The JSON that a command prints, with its peak `megabytes` and its `wall_seconds`."""
    started = monotonic()
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as process:
        assert process.stdout
        result: dict[str, Any] = json.load(process.stdout)
        peak = os.wait4(process.pid, 0)[2].ru_maxrss
    megabytes = peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6
    return result | {"megabytes": megabytes, "wall_seconds": monotonic() - started}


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
