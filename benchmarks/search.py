"""How good and how quick `evolve table` is, over seeds 1 to 10: medians, with the range."""

from benchmarks.measuring import evolve, report
from evolution import grow
from evolution.examples import EXAMPLES

SEEDS = range(1, 11)


def main() -> None:
    published = grow(EXAMPLES["hornby-table"].rules, problem="table").fitness or 0
    evolve("table", 0, "--set=generations=0")  # Compiling must not count towards memory.
    pairs = [(evolve("table", seed), evolve("table", seed, "--threads=2")) for seed in SEEDS]
    runs = [one for one, _ in pairs]
    report("Best fitness", (run["best"]["fitness"] / 1e6 for run in runs), "M")
    report("Best fitness over Hornby's table", (run["best"]["fitness"] / published for run in runs))
    report("Time", (run["seconds"] for run in runs), "s", 1)
    report("Commands a second", (run["commands"] / run["seconds"] / 1e6 for run in runs), "M", 0)
    report("Designs a second", (run["designs"] / run["seconds"] for run in runs), digits=0)
    report("Peak memory", (run["megabytes"] for run in runs), "MB", 0)
    report("Speed on two threads over one", (one["seconds"] / two["seconds"] for one, two in pairs))


if __name__ == "__main__":
    main()
