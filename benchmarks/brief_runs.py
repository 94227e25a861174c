"""Default runs of a brief over several seeds, as the benchmarks of structures and buildings do."""

import argparse
from itertools import combinations
from pathlib import Path
from statistics import median
from time import process_time
from typing import NamedTuple

from benchmarks.shortlists import contact_sheet
from evolution import Design, Result, evolve
from evolution.library import resolve_brief
from evolution.problems.briefs.base import BriefProblem
from evolution.search.config import make_config
from evolution.search.designs import form_of
from evolution.warming import warm_up

_GOOD = 0.35  # How far a good design may be from the best known figure, or from its run's best.


class Runs(NamedTuple):
    problem: BriefProblem
    cpu_seconds: float  # The median.


def briefs_in(folder: str) -> dict[str, Path]:
    return {path.stem: path for path in sorted((Path(__file__).parent / folder).glob("*.toml"))}


def read_options(description: str | None, briefs: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("briefs", nargs="*", default=briefs)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--pictures", type=Path, help="where to save the shortlists")
    return parser.parse_args()


def _greatest_overlap(designs: list[Design], problem: BriefProblem) -> float:
    """Return the most that any two share of the cells in either, without the kept ones."""
    cells = [problem.silhouette(form_of(design)).poses[0] for design in designs]
    pairs = combinations(cells, 2)
    return max(((a & b).bit_count() / (a | b).bit_count() for a, b in pairs), default=0)


def _report(name: str, problem: BriefProblem, result: Result, known: float | None) -> float:
    """Print a line about one run, and return its best figure."""
    measure = problem.brief.goal.aims[0].measure
    best = result.best.measures[measure] or 0
    feasible = [design for design in result.shortlist if design.measures["feasible"]]
    shares = [(design.measures[measure] or 0) / (known or best) for design in feasible]
    is_higher = problem.brief.goal.aims[0].better == "higher"
    good = [
        design
        for design, share in zip(feasible, shares, strict=True)
        if (share >= 1 - _GOOD if is_higher else share <= 1 + _GOOD)
    ]
    print(
        f"{name}, seed {result.seed}: {measure} {best:.5g} in {result.seconds:.0f} s, "
        f"{result.designs:,} designs; {len(good)} good of {len(result.shortlist)} shortlisted, "
        f"overlapping by at most {_greatest_overlap(good, problem):.2f}",
        flush=True,
    )
    return best


def run_seeds(
    name: str, source: str | Path, known: float | None, options: argparse.Namespace
) -> Runs:
    """Run a preset or a brief's file on each seed, and print what came of it."""
    preset, settings = resolve_brief(source, {})
    problem = make_config(preset, settings).problem
    assert isinstance(problem, BriefProblem)
    warm_up(preset)
    figures = []
    times = []
    shortlists = []
    for seed in range(options.first_seed, options.first_seed + options.seeds):
        started = process_time()
        result = evolve(preset, seed=seed, **settings)
        times.append(process_time() - started)
        figures.append(_report(name, problem, result, known))
        shortlists.append(result.shortlist)
    if options.pictures:
        contact_sheet(shortlists).save(options.pictures / f"{name}.png")
    print(
        f"{name}: median {median(figures):.5g} in {median(times):.0f} s of CPU, "
        f"best known {known or 'none'}",
        flush=True,
    )
    return Runs(problem, median(times))
