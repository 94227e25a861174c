"""Families beside Popovici (2005): whether each run's best builds the table that is asked for.

Name parts to run only those: flat, solid, sizes, paper, paper_larger.
"""

from collections.abc import Sequence
from random import Random
from time import process_time
from typing import Any

from benchmarks.measuring import report, run_parts
from evolution import evolve, grow
from evolution.problems.family.sizes import TRAINED

Case = tuple[Sequence[int], Sequence[int]]  # Inputs, and the height, width and depth that they ask.

_HEIGHTS: list[Case] = [([value], [4 * value]) for value in range(5, 21)]
_SITE = {"site_width": 100, "site_height": 100, "site_depth": 100, "overflow": "reject"}


def _unseen_triples(count: int) -> list[Case]:
    random = Random(1)
    triples = (tuple(random.randint(5, 60) for _ in range(3)) for _ in range(count))
    return [(triple, triple) for triple in triples if triple not in TRAINED]


def _check(genome: str, case: Case) -> tuple[bool, bool]:
    """Return whether a member has the right size, and whether it stands with a filled top."""
    inputs, wanted = case
    table = grow(genome, inputs=inputs, problem="table", **_SITE)  # type: ignore[arg-type]
    if not table.cells:
        return False, False
    xs, ys, zs, _ = zip(*table.cells, strict=True)
    sizes = [max(along) - min(along) + 1 for along in (ys, xs, zs)]
    is_filled = (table.measures["top_fill"] or 0) >= 0.9
    return sizes[: len(wanted)] == list(wanted), is_filled and table.measures["feasible"] == 1


def _compare(preset: str, seeds: int, cases: list[Case], **changes: Any) -> None:
    """Print a line for each seed, and then the medians."""
    utilities = []
    shares = []
    seconds = []
    perfect = 0
    for seed in range(1, seeds + 1):
        started = process_time()
        best = evolve(preset, seed=seed, **changes).best
        seconds.append(process_time() - started)
        checks = [_check(best.genome, case) for case in cases]
        exact = sum(is_exact for is_exact, _ in checks)
        right = sum(map(all, checks))
        utilities.append(best.measures["utility"] or 0)
        shares.append(exact / len(cases))
        perfect += right == len(cases)
        print(
            f"{preset}, seed {seed}: of {len(cases)} members {exact} exact, {right} standing too; "
            f"fitness {best.fitness:,.2f}, utility {utilities[-1]:,.2f}, "
            f"legs {best.measures['legs']}, top {best.measures['top_fill']:.2f}, "
            f"{seconds[-1]:.1f} s",
            flush=True,
        )
    print(f"{preset}: every member is right on {perfect} of {seeds} seeds")
    report(f"{preset}: share of members with the exact size", shares)
    report(f"{preset}: utility", utilities)
    report(f"{preset}: processor time", seconds, "s", digits=1)


def flat() -> None:
    """Our search within the report's smallest budget, and then at our own."""
    _compare("family", 10, _HEIGHTS, generations=300, fresh_cycles=False)
    _compare("family", 10, _HEIGHTS)


def solid() -> None:
    _compare("family-table", 10, _HEIGHTS)


def sizes() -> None:
    _compare("family-sizes", 3, _unseen_triples(100))


def paper() -> None:
    _compare("family-3-paper", 10, _HEIGHTS)


def paper_larger() -> None:
    for number in (1, 2, 4):
        _compare(f"family-{number}-paper", 1, _HEIGHTS)


if __name__ == "__main__":
    run_parts(flat, solid, sizes, paper, paper_larger)
