"""The problems of Zhang (2009) and Popovici (2005), over seeds 1 to 10: medians, with the range.

Name parts to run only those: beam, shapes, families.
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


def _report_family(preset: str) -> None:
    bests = [run["best"]["measures"] for run in evolve_seeds(preset, SEEDS)]
    for measure in ("utility", "height_error", "unseen_height_error"):
        report(f"{preset}: {measure}", (best[measure] for best in bests), digits=1)
    print(f"{preset}: mean utility {sum(best['utility'] for best in bests) / len(bests):,.0f}")


def families() -> None:
    _report_family("family")
    _report_family("family-table")


if __name__ == "__main__":
    run_parts(beam, shapes, families)
