"""`evolve table` on one thread beside a genetic algorithm for tables in C, the yardstick.

The yardstick is run as `PATH 1 0 100 1000 SEED`, which means revoking, L-systems, 100 designs and
1,000 generations. It prints JSON with `commands_per_s` and `designs_per_s`, by processor time.
Ours are by processor time too, without start-up. Both count the commands of revoked attempts.
"""

import argparse
import json
import subprocess
from pathlib import Path
from statistics import median
from time import process_time
from typing import NamedTuple

from benchmarks.measuring import report
from evolution.search.config import make_config
from evolution.search.evolver import Evolver


class Speed(NamedTuple):
    """What one run did in a second."""

    commands: float
    designs: float


def _of_yardstick(program: Path, seed: int) -> Speed:
    command = [str(program.resolve()), "1", "0", "100", "1000", str(seed)]
    printed = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return Speed(printed["commands_per_s"], printed["designs_per_s"])


def _of_ours(seed: int) -> Speed:
    started = process_time()
    evolver = Evolver(make_config("table"), seed, threads=1)
    while not evolver.ended:
        evolver.step()
    seconds = process_time() - started
    return Speed(evolver.progress.commands / seconds, evolver.progress.designs / seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("yardstick", type=Path, help="the compiled program")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--seeds", type=int, default=9)
    arguments = parser.parse_args()
    if not arguments.yardstick.is_file():
        parser.error(f"there is no program at {arguments.yardstick}")

    _of_ours(0)  # This loads every kernel that a run needs.
    ours = []
    theirs = []
    # The machine's own speed drifts, so the two take turns.
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.seeds):
        ours.append(_of_ours(seed))
        theirs.append(_of_yardstick(arguments.yardstick, seed))

    for name, speeds in (("Ours", ours), ("Yardstick", theirs)):
        report(f"{name}: commands a second", (run.commands / 1e6 for run in speeds), "M", 0)
        report(f"{name}: designs a second", (run.designs for run in speeds), digits=0)
        report(
            f"{name}: commands a design", (run.commands / run.designs for run in speeds), digits=0
        )
    for field in Speed._fields:
        our_median, their_median = (
            median(getattr(run, field) for run in s) for s in (ours, theirs)
        )
        print(f"Our median over the yardstick's, {field} a second: {our_median / their_median:.2f}")


if __name__ == "__main__":
    main()
