"""The outcomes of Coates, Broughton and Jackson (1999): medians, with the range.

Name parts to run only those: symbiosis, goals, speed.
"""

from benchmarks.measuring import evolve, evolve_seeds, report, run_parts

SEEDS = range(1, 11)
_LONG_SEEDS = range(1, 7)


def symbiosis() -> None:
    on_hex = "--set=lattice=hex", "--set=generations=64"
    for preset, *options in (
        ["symbiosis"],
        ["symbiosis-hex"],
        ["symbiosis-paper"],
        ["symbiosis-paper", *on_hex],
    ):
        bests = [run["best"] for run in evolve_seeds(preset, SEEDS, *options)]
        name = preset + (" on hex" if options else "")
        report(name, (best["fitness"] for best in bests), "%", 1)
        report(f"{name}: inside", (best["measures"]["inside"] for best in bests), "cells", 0)


def goals() -> None:
    for way in ("", "-score", "-maximise", "-maximise-factor", "-weighted"):
        runs = evolve_seeds(f"multi-goal{way}", _LONG_SEEDS)
        report(f"multi-goal{way}", (run["best"]["fitness"] for run in runs), "%", 1)
        efficiency = (run["best"]["measures"]["efficiency_score"] for run in runs)
        report(f"multi-goal{way}: efficiency term", efficiency, "%", 1)
        report(f"multi-goal{way}: time", (run["seconds"] for run in runs), "s", 0)


def speed() -> None:
    for preset in ("enclosure", "enclosure-hex", "enclosure-cubic", "enclosure-isospatial"):
        runs = [evolve(preset, seed) for seed in _LONG_SEEDS]
        report(f"{preset}: efficiency", (run["best"]["fitness"] for run in runs), "%", 0)
        report(f"{preset}: designs a second", (r["designs"] / r["seconds"] for r in runs), digits=0)


if __name__ == "__main__":
    run_parts(symbiosis, goals, speed)
