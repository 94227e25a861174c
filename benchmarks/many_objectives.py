"""Compares trade-offs over five objectives with pymoo's NSGA-III, by hypervolume.

Run `.venv/bin/python -m benchmarks.many_objectives [FIRST_SEED [COUNT]] [CASE...]`.

The problems are those of Deb, Thiele, Laumanns and Zitzler (2002), written as plugins. A variable
is the height of a column, so it has 101 values from 0 to 1. pymoo solves its own copy of each
problem in real numbers, with its default operators. Since the best values lie on our grid, it is
also run with its variables rounded to that. All get the same population and evaluations.

The file is also a plugin: `formgarden serve --plugin benchmarks/many_objectives.py`.
"""

import math
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from statistics import median
from time import process_time
from typing import Any, NamedTuple

import numpy as np
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.repair import Repair
from pymoo.indicators.hv import HV
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from evolution import Measure, Problem, evolve, register
from evolution.arrays import FloatArray

OBJECTIVES = 5
NAMES = [f"f{number + 1}" for number in range(OBJECTIVES)]
STEPS = 100
DIVISIONS = 5
POPULATION = math.comb(DIVISIONS + OBJECTIVES - 1, DIVISIONS)  # One design for each direction.
REFERENCE = 1.1  # Times the true front's extent.


def products(firsts: Sequence[float], seconds: Sequence[float], scale: float) -> list[float]:
    """Return the objectives of a DTLZ problem from the two factors of each position variable."""
    ends = [*seconds, 1.0]
    return [scale * math.prod(firsts[:count]) * ends[count] for count in range(OBJECTIVES)][::-1]


class Dtlz(Problem):
    lattice = "square"
    encoding = "columns"
    measures = tuple(Measure(name, better="lower") for name in NAMES)
    defaults = {"search": "trade-offs", "objectives": ",".join(NAMES), "population": POPULATION}

    def objectives_at(self, position: list[float], distance: list[float]) -> list[float]:
        raise NotImplementedError

    def measure(self, cells: list[Any]) -> dict[str, float]:
        left = cells[0][0]
        counts = [0] * self.settings.site_width
        for cell in cells:
            counts[cell[0] - left] += 1
        variables = [max(count - 1, 0) / STEPS for count in counts]
        values = self.objectives_at(variables[: OBJECTIVES - 1], variables[OBJECTIVES - 1 :])
        return dict(zip(NAMES, values, strict=True))

    def fitness(self, measures: Mapping[str, float]) -> float:
        return -sum(measures.values())


@register
class Dtlz1(Dtlz):
    """A flat front behind many false ones."""

    name = "dtlz1"
    site = (OBJECTIVES + 4, STEPS + 1, 1)

    def objectives_at(self, position: list[float], distance: list[float]) -> list[float]:
        gap = 100 * sum(1 + (x - 0.5) ** 2 - math.cos(20 * math.pi * (x - 0.5)) for x in distance)
        return products(position, [1 - x for x in position], (1 + gap) / 2)


@register
class Dtlz2(Dtlz):
    """A front that is part of a sphere."""

    name = "dtlz2"
    site = (OBJECTIVES + 9, STEPS + 1, 1)

    def objectives_at(self, position: list[float], distance: list[float]) -> list[float]:
        gap = sum((x - 0.5) ** 2 for x in distance)
        angles = [x * math.pi / 2 for x in position]
        return products(list(map(math.cos, angles)), list(map(math.sin, angles)), 1 + gap)


@register
class Dtlz2ByRules(Dtlz2):
    """The same, with the cells of each column grown by an L-system."""

    name = "dtlz2-rules"
    encoding = "parametric"


class Case(NamedTuple):
    problem: type[Dtlz]
    in_pymoo: str
    generations: int
    extent: float  # Of the true front, in each objective.


CASES = {
    "dtlz2": Case(Dtlz2, "dtlz2", 150, 1),
    "dtlz1": Case(Dtlz1, "dtlz1", 300, 0.5),
    "dtlz2-rules": Case(Dtlz2ByRules, "dtlz2", 150, 1),
}


def hypervolume(front: FloatArray, case: Case) -> float:
    """Return the share of the reference box that a front dominates."""
    return float(HV(ref_point=np.ones(OBJECTIVES))(front / (REFERENCE * case.extent)))


def our_front(case: Case, seed: int) -> FloatArray:
    result = evolve(case.problem.name, seed=seed, generations=case.generations)
    assert result.designs == POPULATION * (case.generations + 1)
    return np.array([[design["measures"][name] for name in NAMES] for design in result.front])


class ToOurGrid(Repair):  # type: ignore[misc]
    def _do(self, problem: Any, variables: FloatArray, **_: Any) -> FloatArray:
        return np.round(variables * STEPS) / STEPS


def their_front(case: Case, seed: int, repair: Repair | None = None) -> FloatArray:
    problem = get_problem(case.in_pymoo, n_var=case.problem.site[0], n_obj=OBJECTIVES)
    directions = get_reference_directions("das-dennis", OBJECTIVES, n_partitions=DIVISIONS)
    budget = ("n_eval", POPULATION * (case.generations + 1))
    algorithm = NSGA3(directions, pop_size=POPULATION, repair=repair)
    result = minimize(problem, algorithm, budget, seed=seed)
    return np.asarray(result.pop.get("F"))  # Its `F` has only the best design of each direction.


SOLVERS: dict[str, Callable[[Case, int], FloatArray]] = {
    "ours": our_front,
    "pymoo": their_front,
    "pymoo rounded": partial(their_front, repair=ToOurGrid()),
}


def main() -> None:
    numbers = [int(word) for word in sys.argv[1:] if word.isdigit()]
    first = numbers[0] if numbers else 101
    count = numbers[1] if len(numbers) > 1 else 5
    for name in [word for word in sys.argv[1:] if not word.isdigit()] or CASES:
        case = CASES[name]
        volumes: dict[str, list[float]] = {side: [] for side in SOLVERS}
        for seed in range(first, first + count):
            figures = []
            for side, solve in SOLVERS.items():
                started = process_time()
                front = solve(case, seed)
                seconds = process_time() - started
                volumes[side].append(hypervolume(front, case))
                figures.append(f"{side} {volumes[side][-1]:.4f} in {seconds:.1f} s")
            print(f"{name}, seed {seed}: {', '.join(figures)}", flush=True)
        for side, own in volumes.items():
            ratio = median(volumes["ours"]) / median(own)
            print(f"{name}, {side}: median {median(own):.4f}, of which ours is {ratio:.1%}")


if __name__ == "__main__":
    main()
