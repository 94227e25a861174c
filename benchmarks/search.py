"""How quick the searches for tables are: medians, with the range.

Name parts to run only those: speed, threads, scaling, repeats, own_fitness, atlas, opening.
"""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic
from typing import Any

from benchmarks.measuring import evolve_seeds, report, run_parts
from evolution import Design, evolve, grow
from evolution.analysis.likeness import ComparableForm
from evolution.search.config import make_config
from evolution.search.designs import form_of
from evolution.search.evolver import Evolver
from evolution.search.measure_cache import MeasureCache
from evolution.warming import warm_up
from frontend import bundle
from tests.live import Guest, Server, chromium

_VISIBLY = 0.15


def speed() -> None:
    for preset in ("table", "table-paper"):
        runs = evolve_seeds(preset, range(1, 7))
        report(f"{preset}: time", (run["seconds"] for run in runs), "s", 1)
        report(
            f"{preset}: commands a second", (r["commands"] / r["seconds"] / 1e6 for r in runs), "M"
        )
        report(f"{preset}: peak memory", (run["megabytes"] for run in runs), "MB", 0)


def _seconds(preset: str, seed: int, threads: int, settings: dict[str, Any]) -> float:
    """Return the time from a run's first generation to its last, with all between them."""
    times: list[float] = []
    evolve(
        preset,
        seed=seed,
        threads=threads,
        on_generation=lambda _: times.append(monotonic()),
        **settings,
    )
    return times[-1] - times[0]


def _report_speed_up(preset: str, seeds: range, **settings: Any) -> None:
    """Give each run a process of its own, since a process remembers the designs that it adapted."""
    ratios = []
    for seed in seeds:
        order = (1, 2) if seed % 2 else (2, 1)  # The machine's own speed drifts.
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
            seconds = {
                threads: fresh.submit(_seconds, preset, seed, threads, settings).result()
                for threads in order
            }
        ratios.append(seconds[1] / seconds[2])
    report(f"{preset} {settings}: speed on two threads over one", ratios)


def threads() -> None:
    _report_speed_up("table", range(1, 7), population=400, generations=250)
    _report_speed_up("stool", range(1, 4), generations=4)


def scaling() -> None:
    """A longer or larger run evolves other designs, so time is also given for each command."""
    seeds = range(1, 5)
    usual = evolve_seeds("table", seeds)
    for change in ("population=1000", "generations=10000"):
        pairs = list(zip(usual, evolve_seeds("table", seeds, f"--set={change}"), strict=True))
        report(f"{change}: time over the usual", (b["seconds"] / a["seconds"] for a, b in pairs))
        report(
            f"{change}: commands over the usual", (b["commands"] / a["commands"] for a, b in pairs)
        )
        report(
            f"{change}: more memory", (b["megabytes"] - a["megabytes"] for a, b in pairs), "MB", 0
        )


def _share_measured(preset: str, seed: int) -> float:
    cache = MeasureCache()
    evolver = Evolver(make_config(preset, {"generations": 200}), seed, cache=cache)
    while not evolver.ended:
        evolver.step()
    return cache.measured / evolver.progress.designs


def repeats() -> None:
    """How many designs have a form that is new to their run, and so must be measured."""
    for preset in ("table", "table-paper", "beam", "enclosure"):
        shares = (100 * _share_measured(preset, seed) for seed in range(1, 6))
        report(f"{preset}: designs that are measured", shares, "%", 0)


def _box_errors(wanted: tuple[int, int, int], design: Design) -> list[int]:
    axes = list(zip(*design.cells, strict=True))[:3]
    return [abs(max(axis) - min(axis) + 1 - side) for axis, side in zip(axes, wanted, strict=True)]


def _box_fitness(wanted: tuple[int, int, int], design: Design) -> float:
    return -sum(_box_errors(wanted, design))


def own_fitness() -> None:
    """How often a user's fitness reaches a bounding box in 150 generations."""
    for wanted in ((30, 7, 18), (5, 33, 12), (11, 23, 37)):
        fitness = partial(_box_fitness, wanted)
        runs = [
            evolve("table", seed=seed, generations=150, fitness=fitness) for seed in range(1, 11)
        ]
        reached = sum(max(_box_errors(wanted, run.best)) <= 1 for run in runs)
        print(f"{wanted}: within one cell on {reached} seeds of {len(runs)}", flush=True)


def _different_tables(cells: list[dict[str, str]]) -> int:
    """How many can be chosen so that no two are alike, even turned or mirrored."""
    kept: list[ComparableForm] = []
    for cell in cells:
        form = ComparableForm(form_of(grow(cell["genome"], problem="table")))
        if not any(form.is_like(other, _VISIBLY) for other in kept):
            kept.append(form)
    return len(kept)


def atlas() -> None:
    runs = evolve_seeds("table-atlas", range(1, 5), "--set=time_limit_s=60")
    good = [[cell for cell in run["atlas"] if cell["fitness"] > 1e6] for run in runs]
    report("Atlas: time", (run["seconds"] for run in runs), "s", 0)
    report("Atlas: cells filled", (len(run["atlas"]) for run in runs), digits=0)
    report("Atlas: cells above a million", map(len, good), digits=0)
    report("Atlas: those that differ from all others", map(_different_tables, good), digits=0)


def opening() -> None:
    bundle.build()
    with TemporaryDirectory() as folder, Server(Path(folder)) as server, chromium() as browser:
        guest = Guest(server.url)
        run = guest.post(
            "/api/runs", preset="table-paper", seed=1, settings={"generations": 10_000}
        )
        for reached in range(2_000, 10_001, 2_000):
            guest.wait_for(run["id"], lambda run: run["generation"] >= reached)  # noqa: B023
            memory = max(worker.memory_info().rss for worker in server.workers())
            print(f"The largest worker at generation {reached:,}: {memory / 1e6:.0f} MB")
        guest.finished(run["id"])
        seconds = []
        for _ in range(5):
            with browser.new_context(extra_http_headers=guest.authorization) as context:
                page, started = context.new_page(), monotonic()
                page.goto(server.url + run["url"])
                page.wait_for_function(_IS_OPEN, polling=10)
                seconds.append(monotonic() - started)
        report("Opening a run of 10,000 generations", seconds, "s")
        report(
            "Its data folder", [sum(f.stat().st_size for f in server.data.iterdir()) / 1e6], "MB", 0
        )


# The chart's key has its values once the whole history has come.
_IS_OPEN = """() => {
  const tile = document.querySelector(".tile canvas");
  const pixels = tile?.getContext("2d").getImageData(0, 0, tile.width, tile.height).data;
  return document.querySelector(".timeline .legend b") && pixels?.includes(255);
}"""

if __name__ == "__main__":
    warm_up("table")  # Compiling must not count towards memory.
    run_parts(speed, threads, scaling, repeats, own_fitness, atlas, opening)
