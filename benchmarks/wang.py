"""What the thesis of Wang (2004) reports of two squares and two cubes, worked out here."""

from time import process_time
from typing import Any

import numpy as np

from evolution import evolve
from evolution.analysis.subshapes import Admission, best_mean, count_admitted
from evolution.files.results import cells_of
from evolution.problems.subshapes import cut_into_cells

SEEDS = range(1, 11)
THRESHOLDS = (0.85, 0.8, 0.75, 0.7, 0.6, 0.5)
# The thesis' demonstration, in its section 4.4.2.
POPULATION, CELLS, THRESHOLD = 50, 15, 0.65


def _known_answers() -> None:
    for boxes in ("two-squares", "polygon 0 0 2 0 2 2 0 2; polygon 1 1 3 1 3 3 1 3"):
        print(f"{boxes}:", *(cell["weight"] for cell in cells_of(cut_into_cells(boxes))))
    cubes = cut_into_cells("two-cubes")
    print("two-cubes, in 48ths:", *cubes.parts)
    for threshold in THRESHOLDS:
        count = count_admitted(cubes, Admission(threshold, 1, 1))
        print(f"Single cells above {threshold}: {count:.0f}")
    print(f"Subshapes of two cells: {count_admitted(cubes, Admission(0.5, 2, 2)):.0f}")
    admitted, every = (count_admitted(cubes, Admission(at, CELLS, CELLS)) for at in (THRESHOLD, 0))
    expected = POPULATION * admitted / every
    print(f"Of {POPULATION} random subshapes of {CELLS} cells, above {THRESHOLD}: {expected:.1f}")


def _search(preset: str, boxes: str, cells: int, generations: int) -> None:
    """Print how near runs come to the heaviest subshape of so many cells."""
    optimum = best_mean(cut_into_cells(boxes), cells)
    settings: dict[str, Any] = {
        "boxes": boxes,
        "min_cells": cells,
        "complexity": CELLS,
        "threshold": THRESHOLD,
    }
    started = process_time()
    runs = (evolve(preset, seed=seed, generations=generations, **settings) for seed in SEEDS)
    bests = np.array([run.best.fitness for run in runs], float)
    print(
        f"{boxes}, {cells} cells or more, {POPULATION * (generations + 1):,} designs:"
        f" median {np.median(bests):.3f}, and {np.isclose(bests, optimum).sum()} of {len(SEEDS)}"
        f" reach {optimum:.3f}; {(process_time() - started) / len(SEEDS):.2f} CPU s a run"
    )


def main() -> None:
    _known_answers()
    _search("subshapes", "two-cubes", CELLS, generations=0)
    _search("subshapes", "two-cubes", CELLS, generations=50)
    _search("subshapes-polygons", "turned-squares", 6, generations=50)


if __name__ == "__main__":
    main()
