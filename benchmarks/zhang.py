"""The experiments and the open questions of Zhang (2009): medians, with the range.

Name parts to run only those: shapes, irregularity, weights.
"""

from collections.abc import Iterable
from time import process_time
from typing import Any

import numpy as np
from scipy.stats import mannwhitneyu

from benchmarks.measuring import report, run_parts
from evolution import Design, evolve
from evolution.arrays import BoolArray
from evolution.problems.grid.targets import NAMED
from evolution.search.designs import extras_of

SEEDS = range(1, 11)
FEW_SEEDS = range(1, 4)
_SHORT_RUNS = {"generations": 100, "cycle": 100}
_WEIGHT_TRIALS: dict[str, dict[str, Any]] = {
    "beam": _SHORT_RUNS,
    "shape-irregular": _SHORT_RUNS,
    "flytrap": {"generations": 200},
}


def _bests(preset: str, seeds: Iterable[int], **settings: Any) -> list[Design]:
    """Return each seed's best design, and print what was run and how long it took."""
    evolve(preset, generations=0)  # Loads the kernels.
    started = process_time()
    bests = [evolve(preset, seed=seed, **settings).best for seed in seeds]
    print(f"{preset} {settings}: {(process_time() - started) / len(bests):.1f} CPU seconds each")
    return bests


def _values(bests: list[Design], measure: str) -> list[float]:
    return [best.measures[measure] or 0 for best in bests]


def _compare(label: str, first: list[float], second: list[float]) -> None:
    print(f"{label}: p = {mannwhitneyu(first, second).pvalue:.3f} (Mann-Whitney)", flush=True)


def shapes() -> None:
    """His search and ours for 100 generations. `benchmarks.sections` has our whole runs."""
    for target in ("diagonal", "cross", "circle", "i"):
        mapping = "static" if target == "circle" else "semi-static"
        for bests in (
            _bests("shape-paper", FEW_SEEDS, target=target, mapping=mapping),
            _bests(f"shape-{target}", FEW_SEEDS, **_SHORT_RUNS),
        ):
            report(f"  {target}: overlap", _values(bests, "overlap"))


def _symmetry(grid: BoolArray) -> float:
    """Return a shape's greatest overlap with its own image, mirrored or turned on the grid."""
    images = [np.rot90(each, turns) for each in (grid, grid.T) for turns in range(4)]
    return max(float((grid & image).sum() / (grid | image).sum()) for image in images[1:])


def _grid_of(design: Design) -> BoolArray:
    """Return the cells of a design that has the semi-static mapping, indexed [y, x]."""
    grid = np.zeros((30, 30), bool)
    for x, y in extras_of(design)["mapped"]["cells"]:
        grid[y, x] = True
    return grid


def irregularity() -> None:
    """The runs of the study of that name, the same on a regular target, and our own preset."""
    for target in ("irregular", "i"):
        print(f"{target}: {NAMED[target].sum()} cells, symmetry {_symmetry(NAMED[target]):.2f}")
        scores = []
        for encoding in ("generative", "direct"):
            bests = _bests("shape-paper", SEEDS, target=target, encoding=encoding)
            scores.append([best.fitness or 0 for best in bests])
            report("  fitness", scores[-1], "%", 1)
            report("  overlap", _values(bests, "overlap"))
            report("  symmetry", (_symmetry(_grid_of(best)) for best in bests))
        _compare(target, *scores)
    report("  overlap", _values(_bests("shape-irregular", FEW_SEEDS), "overlap"))


def weights() -> None:
    for preset, settings in _WEIGHT_TRIALS.items():
        scores = []
        for kind in ("fixed", "adaptive"):
            bests = _bests(preset, SEEDS, operator_weights=kind, **settings)
            scores.append([best.fitness or 0 for best in bests])
            report("  fitness", scores[-1], digits=1)
        _compare(preset, *scores)


if __name__ == "__main__":
    run_parts(shapes, irregularity, weights)
