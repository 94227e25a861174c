"""Buildings: default runs of each brief beside the best known figures.

    python -m benchmarks.buildings [BRIEF...] [--seeds 5] [--first-seed 1] [--pictures FOLDER]

A brief is a preset's name or a file of `benchmarks/sites`.
"""

from benchmarks.brief_runs import briefs_in, read_options, run_seeds

# In m². The first is from annealing eight blocks; the second is an integer programme's optimum.
BEST_KNOWN = {"housing": 24_624, "sun-envelope": 30_582}


def main() -> None:
    own = briefs_in("sites")
    options = read_options(__doc__, [*BEST_KNOWN, *own])
    for name in options.briefs:
        run_seeds(name, own.get(name, name), BEST_KNOWN.get(name), options)


if __name__ == "__main__":
    main()
