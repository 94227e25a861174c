"""How long rules that explode take to be cut short, with warm kernels and no problem's limits."""

from timeit import repeat

from benchmarks.measuring import report
from evolution import grow
from evolution.warming import warm_up
from tests.explosions import EXPLOSIONS


def main() -> None:
    warm_up()
    for name, (rules, _) in EXPLOSIONS.items():
        report(name, repeat("grow(rules)", globals={"grow": grow, "rules": rules}, number=1), "s")


if __name__ == "__main__":
    main()
