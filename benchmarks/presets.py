"""Speed, memory and quality of every preset that runs by itself, as a Markdown table.

The tables are set beside DEAP with a plain Python evaluator, in two ways: that evaluator on the
very genomes of our run, and, with --deap, a whole DEAP run with the same budget.
"""

import sys
from argparse import ArgumentParser
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from time import perf_counter
from typing import Any

from benchmarks.baseline.evaluator import evaluate
from benchmarks.measuring import evolve, measured
from evolution import presets
from evolution.rules.compiler import decompile
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from evolution.warming import warm_up

_WITH_BASELINE = ("table", "table-paper")
_SAMPLE_EVERY = 100  # Generations.


def _row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def _figures(label: str, runs: list[dict[str, Any]]) -> None:
    fitness = sorted(run["fitness"] for run in runs)
    low, middle, high = (
        f"{value:,.{0 if abs(value) > 999 else 1}f}"
        for value in (fitness[0], median(fitness), fitness[-1])
    )
    _row(
        label,
        f"{median(run['designs'] for run in runs):,.0f}",
        f"{median(run['seconds'] for run in runs):.1f}",
        f"{median(run['designs'] / run['seconds'] for run in runs):,.0f}",
        f"{median(run['megabytes'] for run in runs):.0f}",
        middle if len(runs) == 1 else f"{middle} ({low} to {high})",
    )


def speed_over_plain_python(preset: str, seed: int) -> float:
    """Our whole step over the plain evaluator alone, on generations spread through a run."""
    config = make_config(preset)
    evolver, site, ours, theirs = Evolver(config, seed), config.problem.limits.site or (), 0.0, 0.0
    while not evolver.ended:
        started, generation = perf_counter(), evolver.step()
        if generation.number % _SAMPLE_EVERY == _SAMPLE_EVERY // 2:
            ours += perf_counter() - started
            # These have the rewrites that fitted, which spares the baseline all revoking.
            genomes = [
                decompile(generation.genomes.parts[0], index) for index in range(len(generation))
            ]
            started = perf_counter()
            for genome in genomes:
                evaluate(genome, site)
            theirs += perf_counter() - started
    return theirs / ours


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("presets", nargs="*", help="by default, all")
    parser.add_argument("--seeds", type=int, default=3, help="seeds 1 to this")
    parser.add_argument("--deap", action="store_true", help="takes minutes for each seed")
    options = parser.parse_args()
    seeds = range(1, options.seeds + 1)
    names = options.presets or [
        name for name, own in presets().items() if own["search"] != "by-eye"
    ]
    for name in names:
        warm_up(name)
    _row("Preset", "Designs", "Seconds", "Designs a second", "Peak MB", "Best fitness")
    print("|---" * 6 + "|")
    with ThreadPoolExecutor(2) as pool:
        started = {name: [pool.submit(evolve, name, seed) for seed in seeds] for name in names}
        for name, futures in started.items():
            _figures(f"`{name}`", [run.result() | run.result()["best"] for run in futures])
        compared = [name for name in _WITH_BASELINE if name in names]
        for name in compared[:1] if options.deap else ():
            command = [sys.executable, "-m", "benchmarks.baseline.search", name]
            commands = ([*command, str(seed)] for seed in seeds)
            _figures(f"`{name}` in DEAP", list(pool.map(measured, commands)))
    for name in compared:
        ratio = median(speed_over_plain_python(name, seed) for seed in seeds)
        print(f"\n`{name}` is {ratio:.0f} times as quick as the plain evaluator on its genomes.")


if __name__ == "__main__":
    main()
