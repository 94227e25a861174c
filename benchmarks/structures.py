"""Structures: default runs of each brief beside the best known figures and a SIMP baseline.

    python -m benchmarks.structures [BRIEF...] [--seeds 5] [--first-seed 1] [--pictures FOLDER]

A brief is a preset's name or a file of `benchmarks/briefs`. SIMP gets a run's CPU time.
"""

from time import process_time

from benchmarks.brief_runs import briefs_in, read_options, run_seeds
from benchmarks.simp import best_by_simp
from evolution.problems.briefs.structure import Structure

# From numpy prototypes of adapted struts and of SIMP, measured by the same rules.
BEST_KNOWN = {"bracket": 0.0827, "footbridge": 43.14, "stool": 2.208}


def main() -> None:
    own = briefs_in("briefs")
    options = read_options(__doc__, [*BEST_KNOWN, *own])
    for name in options.briefs:
        problem, seconds = run_seeds(name, own.get(name, name), BEST_KNOWN.get(name), options)
        assert isinstance(problem, Structure)
        goal = problem.brief.goal
        started = process_time()
        baseline = best_by_simp(problem.brief, seconds).measures
        broken = ", ".join(map(str, goal.broken(baseline))) or "nothing"
        print(
            f"{name}: SIMP {baseline[goal.aims[0].measure]} "
            f"in {process_time() - started:.0f} s of CPU, breaking {broken}",
            flush=True,
        )


if __name__ == "__main__":
    main()
