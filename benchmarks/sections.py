"""The problems of Zhang (2009), over seeds 1 to 10: medians, with the range.

Name parts to run only those: beam, shapes.
"""

from benchmarks.measuring import evolve_seeds, report, run_parts

SEEDS = range(1, 11)


def beam() -> None:
    runs = evolve_seeds("beam", SEEDS)
    report("beam: cells", (run["best"]["measures"]["cells"] for run in runs), digits=0)
    report("beam: feasible", (run["best"]["measures"]["feasible"] for run in runs), digits=0)
    report("beam: designs a second", (run["designs"] / run["seconds"] for run in runs), digits=0)


def shapes() -> None:
    for target in ("diagonal", "cross", "i", "circle"):
        runs = evolve_seeds(f"shape-{target}", SEEDS)
        report(f"shape-{target}: overlap", (run["best"]["measures"]["overlap"] for run in runs))


if __name__ == "__main__":
    run_parts(beam, shapes)
