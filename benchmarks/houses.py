"""Checks the best house of each of ten seeds by flood-filling its cells.

Run `.venv/bin/python -m benchmarks.houses [FIRST_SEED [COUNT]] [NAME=VALUE...]`.
"""

import json
import sys
from time import process_time
from typing import Any

from evolution import evolve
from evolution.files.results import result_json
from evolution.search.config import make_config
from evolution.warming import warm_up
from tests.houses import faults_of


def main() -> None:
    numbers = [int(word) for word in sys.argv[1:] if "=" not in word]
    settings: dict[str, Any] = dict(word.split("=", 1) for word in sys.argv[1:] if "=" in word)
    first = numbers[0] if numbers else 101
    count = numbers[1] if len(numbers) > 1 else 10
    warm_up("house")
    plans = set()
    sound = 0
    for seed in range(first, first + count):
        started = process_time()
        result = evolve("house", seed=seed, threads=1, **settings)
        seconds = process_time() - started
        best = json.loads(result_json(result))["best"]
        faults = faults_of(best, make_config("house", settings).settings.model_dump())
        doors = sum(cell[3] == "permeable" for cell in best["cells"])
        sound += not faults
        plans.add(tuple(result.best.cells))
        print(
            f"seed {seed}: {seconds:.1f} s, fitness {best['fitness']:.1f},"
            f" doors {doors / (len(best['cells']) - doors):.1%} of walls,"
            f" {len(result.shortlist)} shortlisted, {'; '.join(faults) or 'sound'}",
            flush=True,
        )
    print(f"{sound} of {count} are sound, and {len(plans)} differ.")


if __name__ == "__main__":
    main()
