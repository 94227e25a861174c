"""A stored run's shortlist, which is the one that the library gives for the same run."""

from functools import partial

from evolution.search.sampling import (
    Excerpt,
    Place,
    RunSample,
    design_of,
    excerpt,
    gathered,
    sampled_numbers,
)
from evolution.search.shortlist import shortlist, unlike_each_other
from server.runs.models import Run
from server.runs.queries import bred_from_picks, generation_of

_MOST_ROUNDS = 32


def _design_at(run: Run, place: Place) -> Excerpt:
    return design_of(generation_of(run, *place), place)


def designs_at(run: Run, places: list[Place]) -> Excerpt:
    """Return a run's designs from any generations, or raise `NotFoundError`."""
    return gathered([_design_at(run, place) for place in places])


def shortlist_of(run: Run) -> Excerpt:
    """Return the shortlist of a run that has a generation, as far as `run.generation`."""
    if run.has_fitness:
        config = run.config()
        sample = RunSample(config)
        for number in sampled_numbers(run.generation):
            sample.add(generation_of(run, number))
        sample.follow_archive(run.search_state, partial(_design_at, run))
        with_best = generation_of(run, run.best_generation)
        designs, places = sample.candidates(
            with_best, run.best_index, generation_of(run, run.generation)
        )
        rows = shortlist(designs, config)
    else:
        designs, places = _picked(run)
        rows = unlike_each_other(designs, list(range(len(designs))), run.problem())
    return Excerpt(designs.copied(0, rows, as_parents=False), [places[row] for row in rows])


def _picked(run: Run) -> Excerpt:
    """Return the latest favourite, the picks from the latest round back, and the open round."""
    bred = bred_from_picks(run).filter(number__lte=run.generation)
    rounds = bred.values_list("source", "picks")[:_MOST_ROUNDS]
    excerpts = [designs_at(run, [Place(run.best_generation, run.best_index)])]
    for source, votes in rounds:
        favourites = sorted(map(int, votes), key=lambda index: (-votes[str(index)], index))
        excerpts.append(excerpt(generation_of(run, source or 0), favourites))
    last = generation_of(run, run.generation)
    return gathered([*excerpts, excerpt(last, list(range(len(last))))])
