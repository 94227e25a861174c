"""Sixty faults in a cluster of its own. It fails if anything is lost, doubled or changed."""

from random import Random

from benchmarks.measuring import report
from evolution.warming import warm_up
from tests.cluster import cluster
from tests.faults import FAULTS, Ordeal

ROUNDS, LEASE_S = 10, 2


def main() -> None:
    for preset in ("table", "beam", "symbiosis", "breed"):
        warm_up(preset)
    random, faults = Random(1), list(FAULTS) * ROUNDS
    random.shuffle(faults)
    with cluster(LEASE_S, FORMGARDEN_MAX_VOTES="10000/minute") as own:
        ordeal = Ordeal(own)
        ordeal.inflict(faults, random)
        compared = ordeal.check()
    print(f"After {len(faults)} faults, all as if undisturbed:", dict(compared))
    for fault in FAULTS:
        waits = (s for each, s in zip(faults, ordeal.recoveries_s, strict=True) if each is fault)
        report(f"Going on again after {fault.__name__}", waits, "s", 1)


if __name__ == "__main__":
    main()
