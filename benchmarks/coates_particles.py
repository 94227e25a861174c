"""The particles of Coates, Broughton and Jackson (1999): medians, with the range."""

from benchmarks.measuring import evolve_seeds, report

SEEDS = range(1, 11)


def particles() -> None:
    for preset in ("windtunnel", "flytrap", "suntrap", "sun-and-flies"):
        for label, options in (("random", ["--set=generations=0"]), ("evolved", [])):
            bests = [run["best"]["measures"] for run in evolve_seeds(preset, SEEDS, *options)]
            name = f"{preset}, {label}"
            for measure in ("balls", "hits", "sun_hits"):
                report(f"{name}: {measure}", (best[measure] for best in bests), digits=0)
            report(f"{name}: balls for each hit", (best["balls"] / best["hits"] for best in bests))
            report(f"{name}: hits over sun hits", (b["hits"] / b["sun_hits"] for b in bests))


if __name__ == "__main__":
    particles()
