"""The particles of Coates, Broughton and Jackson (1999): medians, with the range.

Name parts to run only those: paper, ours.
"""

from collections.abc import Iterable
from time import process_time
from typing import Any

from benchmarks.measuring import report, run_parts
from evolution import evolve, grow, presets

PROBLEMS = ("windtunnel", "flytrap", "suntrap", "sun-and-flies")
_MEASURES = ("balls", "hits", "sun_hits", "thickness", "flatness", "facing", "tilt", "stray_hits")


def _report_runs(preset: str, seeds: Iterable[int], **settings: Any) -> None:
    """Report the best designs, and how many are sheets as the default preset requires them."""
    problem = preset.removesuffix("-paper")
    evolve(preset, generations=0)  # Loads the kernels.
    started = process_time()
    bests = [evolve(preset, seed=seed, **settings).best for seed in seeds]
    seconds = (process_time() - started) / len(bests)
    costs = {name: value for name, value in settings.items() if name == "hit_cost"}
    measured = [grow(best.genome, problem=problem, **costs).measures for best in bests]
    sheets = sum(each["feasible"] == 1 for each in measured)
    print(f"{preset} {settings}: {sheets} sheets of {len(bests)}, {seconds:.1f} CPU seconds each")
    report("  fitness", (best.fitness or 0 for best in bests), digits=0)
    for name in _MEASURES:
        report(f"  {name}", (value for each in measured if (value := each[name]) is not None))


def paper() -> None:
    """The paper's operators, and then ours, at the paper's budget."""
    for problem in PROBLEMS:
        theirs = presets()[f"{problem}-paper"]
        shared = {name: theirs[name] for name in ("generations", "hit_cost") if name in theirs}
        _report_runs(f"{problem}-paper", range(1, 11), **shared)
        _report_runs(problem, range(1, 11), **shared)


def ours() -> None:
    for problem in PROBLEMS:
        _report_runs(problem, range(1, 4))


if __name__ == "__main__":
    run_parts(paper, ours)
