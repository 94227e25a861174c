"""Structures: default runs of each brief beside the best known figures and a SIMP baseline.

    python -m benchmarks.structures [BRIEF...] [--seeds 5] [--first-seed 1] [--pictures FOLDER]

A brief is a preset's name or a file of `benchmarks/briefs`. SIMP gets a run's CPU time.
"""

import argparse
from itertools import combinations
from pathlib import Path
from statistics import median
from time import process_time

from benchmarks.shortlists import contact_sheet
from benchmarks.simp import best_by_simp
from evolution import Design, Result, evolve
from evolution.library import resolve_brief
from evolution.problems.briefs.structures.layout import layout_of
from evolution.problems.briefs.structures.model import StructureBrief
from evolution.problems.briefs.structures.problem import Structure
from evolution.search.config import make_config
from evolution.warming import warm_up

# From numpy prototypes of adapted struts and of SIMP, measured by the same rules.
BEST_KNOWN = {"bracket": 0.0827, "footbridge": 43.14, "stool": 2.208}
OWN_BRIEFS = {path.stem: path for path in sorted((Path(__file__).parent / "briefs").glob("*.toml"))}
_GOOD = 1.35  # Times the best known figure, or the run's own best.


def _greatest_overlap(designs: list[Design], brief: StructureBrief) -> float:
    """Return the most that any two share of the cells in either, without the kept ones."""
    kept = layout_of(brief).kept
    cells = [{(i, j, k) for i, j, k in each.voxels or [] if not kept[i, j, k]} for each in designs]
    pairs = combinations(cells, 2)
    return max((len(one & other) / len(one | other) for one, other in pairs), default=0)


def _report(name: str, brief: StructureBrief, result: Result, seconds: float) -> float:
    """Print a line about one run, and return its best figure."""
    measure = brief.goal.aims[0].measure
    best = result.best.measures[measure] or 0
    feasible = [design for design in result.shortlist if design.measures["feasible"]]
    bound = _GOOD * BEST_KNOWN.get(name, best)
    good = [design for design in feasible if (design.measures[measure] or 0) <= bound]
    print(
        f"{name}, seed {result.seed}: {measure} {best:.5g} in {result.seconds:.0f} s "
        f"({seconds:.0f} of CPU), {result.designs:,} designs; "
        f"{len(good)} good of {len(result.shortlist)} shortlisted, "
        f"overlapping by at most {_greatest_overlap(good, brief):.2f}",
        flush=True,
    )
    return best


def _compare(name: str, seeds: range, pictures: Path | None) -> None:
    preset, settings = resolve_brief(OWN_BRIEFS.get(name, name), {})
    problem = make_config(preset, settings).problem
    assert isinstance(problem, Structure)
    figures = []
    times = []
    shortlists = []
    for seed in seeds:
        started = process_time()
        result = evolve(preset, seed=seed, **settings)
        times.append(process_time() - started)
        figures.append(_report(name, problem.brief, result, times[-1]))
        shortlists.append(result.shortlist)
    if pictures:
        contact_sheet(shortlists).save(pictures / f"{name}.png")

    started = process_time()
    baseline = best_by_simp(problem.brief, median(times)).measures
    broken = ", ".join(map(str, problem.brief.goal.broken(baseline))) or "nothing"
    print(
        f"{name}: median {median(figures):.5g}, best known {BEST_KNOWN.get(name, 'none')}; "
        f"SIMP {baseline[problem.brief.goal.aims[0].measure]} "
        f"in {process_time() - started:.0f} s of CPU, breaking {broken}",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("briefs", nargs="*", default=[*BEST_KNOWN, *OWN_BRIEFS])
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--pictures", type=Path, help="where to save the shortlists")
    options = parser.parse_args()
    warm_up(Structure)
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    for name in options.briefs:
        _compare(name, seeds, options.pictures)


if __name__ == "__main__":
    main()
