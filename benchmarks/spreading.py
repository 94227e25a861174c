"""How much faster two Dask workers make a run than one: for a brief, and for a Python fitness.

One worker and two take turns at the same seeds, in clusters of their own on loopback.
"""

import argparse
from contextlib import ExitStack
from math import dist
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any, NamedTuple

from evolution import Design, evolve
from tests.dask_cluster import DaskCluster


class Timing(NamedTuple):
    """One run. All but the first are CPU seconds."""

    seconds: float
    workers: float
    scheduler: float
    caller: float
    history: list[Any]


def openness(design: Design) -> float:
    """A fitness in plain Python: the mean distance from 600 points to the nearest of 300 cells."""
    cells = [design.cells[place * len(design.cells) // 300][:3] for place in range(300)]
    points = [(4 * x, 4 * y, 4 * z) for x in range(10) for y in range(6) for z in range(10)]
    return -sum(min(dist(point, cell) for cell in cells) for point in points) / len(points)


def _cpu_seconds(cluster: DaskCluster) -> tuple[float, float, float]:
    workers = sum(sum(worker.cpu_times()[:2]) for worker in cluster.workers)
    return workers, sum(cluster.scheduler.cpu_times()[:2]), process_time()


def _timed(cluster: DaskCluster, preset: str, seed: int, settings: dict[str, Any]) -> Timing:
    before = _cpu_seconds(cluster)
    result = evolve(preset, seed=seed, executor=cluster.client.get_executor(), **settings)
    workers, scheduler, caller = (b - a for a, b in zip(before, _cpu_seconds(cluster), strict=True))
    return Timing(result.seconds, workers, scheduler, caller, result.history)


def _compare(
    clusters: list[DaskCluster], preset: str, seeds: range, settings: dict[str, Any]
) -> float:
    """Print each seed's timings, and return the median ratio of one worker's time to two's."""
    for cluster in clusters:  # Workers load their kernels.
        _timed(cluster, preset, 0, settings | {"generations": 1})
    ratios = []
    for seed in seeds:
        one, two = (_timed(cluster, preset, seed, settings) for cluster in clusters)
        if one.history != two.history:
            raise SystemExit(f"Seed {seed} gave different runs on one worker and on two")
        ratios.append(one.seconds / two.seconds)
        print(
            f"  seed {seed}: {one.seconds:.1f} s on one, {two.seconds:.1f} s on two. CPU on two: "
            f"workers {two.workers:.1f} s (one took {one.workers:.1f}), "
            f"scheduler {two.scheduler:.2f} s, caller {two.caller:.2f} s"
        )
    return median(ratios)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=101, help="the first")
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--generations", type=int, default=5)
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.seeds)
    cases: dict[str, tuple[str, dict[str, Any]]] = {
        "The stool": ("stool", {}),
        "A fitness in plain Python": ("table", {"fitness": openness}),
    }
    with ExitStack() as stack:
        folders = [Path(stack.enter_context(TemporaryDirectory())) for _ in range(2)]
        clusters = [stack.enter_context(DaskCluster(folders[n - 1], n)) for n in (1, 2)]
        for title, (preset, settings) in cases.items():
            print(title)
            settings |= {"generations": options.generations}
            ratio = _compare(clusters, preset, seeds, settings)
            print(f"  Two workers give {ratio:.2f} times one")


if __name__ == "__main__":
    main()
