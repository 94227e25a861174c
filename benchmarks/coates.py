"""The space problems of Coates, Broughton and Jackson (1999): medians, with the range.

Name parts to run only those: plans, symbiosis, goals.
"""

from time import process_time
from typing import Any

from benchmarks.measuring import report, run_parts
from evolution import evolve
from evolution.warming import warm_up

_SEEDS = range(1, 6)
_MEASURES = (
    "rooms",
    "smallest_room",
    "inside",
    "walls",
    "door_share",
    "space",
    "efficiency_score",
)
# The pairs in each of the paper's four runs. It gives the generations only of the first.
_GOAL_RUNS = (
    ("multi-goal-score", "average", "score", 32),
    ("multi-goal", "average", "factor", 16),
    ("multi-goal-maximise", "maximise", "score", 32),
    ("multi-goal-maximise-factor", "maximise", "factor", 16),
)
_GOAL_GENERATIONS = 37


def _compare(preset: str, **settings: Any) -> None:
    """Report on the best design of each seed's run."""
    warm_up(preset)
    bests = []
    seconds = []
    for seed in _SEEDS:
        started = process_time()
        bests.append(evolve(preset, seed=seed, **settings).best)
        seconds.append(process_time() - started)
    print(preset, *(f"{name}={value}" for name, value in settings.items()))
    report("  fitness", (best.fitness or 0 for best in bests), "%", 1)
    for name in _MEASURES:
        if name in bests[0].measures:
            report(f"  {name}", (best.measures[name] or 0 for best in bests), digits=1)
    report("  CPU time", seconds, "s", 1)
    sealed = sum(best.measures["sealed"] == best.measures["rooms"] for best in bests)
    feasible = sum(best.measures["feasible"] == 1 for best in bests)
    print(f"  of {len(bests)} runs, {sealed} have only sealed rooms and {feasible} are feasible")


def plans() -> None:
    for problem in ("enclosure", "connectivity"):
        for lattice in ("", "-hex", "-cubic", "-isospatial"):
            _compare(problem + lattice)


def symbiosis() -> None:
    for preset, lattice, generations in (("symbiosis", "square", 32), ("symbiosis-hex", "hex", 64)):
        _compare("symbiosis-paper", lattice=lattice, generations=generations)
        _compare(preset, generations=generations)
        _compare(preset)


def goals() -> None:
    for preset, combine, bloat, pairs in _GOAL_RUNS:
        _compare("multi-goal-paper", combine=combine, bloat=bloat, population=pairs)
        _compare(preset, population=pairs, generations=_GOAL_GENERATIONS)
        _compare(preset)
    _compare("multi-goal-weighted", population=32, generations=_GOAL_GENERATIONS)
    _compare("multi-goal-weighted")


if __name__ == "__main__":
    run_parts(plans, symbiosis, goals)
