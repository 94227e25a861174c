"""Tables beside the one that Hornby and Pollack (2001) published, all from 100,100 designs."""

from statistics import mean
from time import process_time

from benchmarks.measuring import report
from evolution import evolve, grow
from evolution.examples import EXAMPLES
from evolution.warming import warm_up

_SEEDS = range(1, 21)


def main() -> None:
    published = grow(EXAMPLES["hornby-table"].rules, problem="table").fitness or 0
    print(f"The published table: {published / 1e6:.2f} M")
    for preset in ("table-paper", "table"):
        warm_up(preset)
        started = process_time()
        genomes = [evolve(preset, seed=seed).best.genome for seed in _SEEDS]
        print(f"{preset}: {(process_time() - started) / len(_SEEDS):.1f} CPU seconds a run")
        tables = [grow(genome, problem="table") for genome in genomes]
        scores = [table.fitness or 0 for table in tables]
        report(f"{preset}: best fitness", (score / 1e6 for score in scores), "M")
        print(f"{preset}: mean {mean(scores) / 1e6:.1f} M")
        print(f"{preset}: below the published table: {sum(score < published for score in scores)}")
        standing = sum(table.measures["feasible"] == 1 for table in tables)
        print(f"{preset}: {standing} of {len(tables)} stand", flush=True)


if __name__ == "__main__":
    main()
