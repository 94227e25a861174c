"""Harms a set-up while people work on it, and fails if anything is lost, doubled or changed.

`python -m benchmarks.faults default|cluster SEED...` runs a batch of 100 faults for each seed. A
fault counts only if it struck something at work, and work went on after it. Filling a disk needs
the right to mount a tmpfs.
"""

import re
import sys
import traceback
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

from evolution import compile_queue
from tests import harms
from tests.cluster import cluster_on
from tests.disks import CannotMountError, small_disk
from tests.faults import Ordeal
from tests.harms import Fault
from tests.set_ups import SetUp, default, paced

LEASE_S = 1.5
TRIES = 3  # For a fault to strike.
ENVIRONMENT = {
    "FORMGARDEN_MAX_VOTES": "10000/minute",
    "FORMGARDEN_MIN_FREE_MB": "10",
    "OPENBLAS_NUM_THREADS": "1",
    "FORMGARDEN_NICE": "0",  # Or on a busy machine a new worker takes minutes to start.
}

# How many of each are in a batch. Those that start a process take longest, so they are fewest.
BATCHES: dict[str, dict[Fault, int]] = {
    "default": {
        harms.kill_a_worker: 5,
        harms.kill_a_worker_and_its_parent: 4,
        harms.kill_a_web_process: 3,
        harms.freeze_a_worker: 20,
        harms.freeze_a_web_process: 17,
        harms.damage_the_queue_file: 14,
        harms.hold_sqlites_lock: 18,
        harms.fill_sqlites_disk: 19,
    },
    "cluster": {
        harms.kill_a_worker: 5,
        harms.kill_a_worker_and_its_parent: 4,
        harms.kill_a_web_process: 5,
        harms.freeze_a_worker: 9,
        harms.freeze_a_web_process: 5,
        harms.restart_postgresql: 8,
        harms.freeze_postgresql: 8,
        harms.drop_postgresqls_connections: 8,
        harms.lock_postgresqls_runs: 8,
        harms.fill_postgresqls_disk: 8,
        harms.fill_postgresqls_disk_until_it_panics: 8,
        harms.restart_redis_empty: 8,
        harms.freeze_redis: 8,
        harms.drop_redis_connections: 8,
    },
}


@contextmanager
def started(name: str, disk: Path) -> Iterator[SetUp]:
    with paced() as pace:
        environment = ENVIRONMENT | pace
        if name == "default":
            with default(disk, LEASE_S, **environment) as alone:
                yield alone
        else:
            with cluster_on(disk, LEASE_S, **environment) as many:
                yield many


def run_batch(
    name: str, seed: int, faults: list[Fault], disk: Path, limit_s: float
) -> Counter[str]:
    """Inflict the faults in a seeded order, check all the work, and count those that struck."""
    counted: Counter[str] = Counter()
    deadline = monotonic() + limit_s
    with started(name, disk) as set_up:
        ordeal = Ordeal(set_up, seed)
        with ordeal.at_work():
            for fault in ordeal.random.sample(faults, len(faults)):
                if monotonic() > deadline:
                    break
                for _ in range(TRIES):
                    began = monotonic()
                    has_struck = ordeal.inflict(fault)
                    outcome = "struck" if has_struck else "missed"
                    print(f"{fault.__name__} {outcome}, {monotonic() - began:.1f} s", flush=True)
                    if has_struck:
                        counted[fault.__name__] += 1
                        break
        compared = ordeal.check()
    print(f"Seed {seed}: {counted.total()} faults, and all as if undisturbed: {dict(compared)}")
    print(f"Harmed workers were at {dict(ordeal.struck)}")
    print(f"Requests were refused with {dict(Counter(ordeal.refusals))}", flush=True)
    return counted


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("set_up", choices=BATCHES)
    parser.add_argument("seeds", type=int, nargs="+")
    parser.add_argument("--each", type=int, help="so many of each kind, in place of 100 in all")
    parser.add_argument("--only", default="", help="a regular expression for the kinds' names")
    parser.add_argument("--minutes", type=float, default=inf, help="of faults, at most, in a batch")
    options = parser.parse_args()

    compile_queue.work_through()  # Or every server that starts would begin to.
    counted: Counter[str] = Counter()
    failed = []
    for seed in options.seeds:
        kinds = BATCHES[options.set_up]
        kinds = {fault: n for fault, n in kinds.items() if re.search(options.only, fault.__name__)}
        with ExitStack() as stack:
            try:
                disk = stack.enter_context(small_disk())
            except CannotMountError as error:
                print(f"No disk is filled in this batch. {error}")
                disk = Path(stack.enter_context(TemporaryDirectory()))
                kinds = {fault: n for fault, n in kinds.items() if "disk" not in fault.__name__}
            faults = [fault for fault, n in kinds.items() for _ in range(options.each or n)]
            try:
                counted += run_batch(options.set_up, seed, faults, disk, 60 * options.minutes)
            except Exception:
                traceback.print_exc()
                failed.append(seed)

    for kind, number in [*sorted(counted.items()), ("In all", counted.total())]:
        print(f"{kind:<42}{number:>5}")
    if failed:
        sys.exit(f"The batches with seeds {failed} failed, and are not counted.")


if __name__ == "__main__":
    main()
