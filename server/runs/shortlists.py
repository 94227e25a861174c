"""A stored run's shortlist, which is the one that the library gives for the same run."""

from django.db.models.functions import Length

from evolution.files.generations import unpack
from evolution.search.config import RunConfig
from evolution.search.generation import Generation
from evolution.search.sampling import (
    Excerpt,
    Place,
    RunSample,
    archived_places,
    design_of,
    excerpt,
    gathered,
    sampled_numbers,
)
from evolution.search.shortlist import shortlist, unlike_each_other
from server.runs.models import Run
from server.runs.queries import bred_from_picks, generation_of

_MOST_ROUNDS = 32
_SMALL_BYTES = 100_000  # Of a stored generation.


def designs_at(run: Run, places: list[Place]) -> Excerpt:
    """Return a run's designs from any generations, or raise `NotFoundError`."""
    return gathered([design_of(generation_of(run, *place), place) for place in places])


def _candidates(run: Run, config: RunConfig) -> Excerpt:
    """Return what a run with a fitness is shortlisted from.

    Small generations are fetched in one query, since a query takes longer than reading one.
    """
    sampled = sampled_numbers(run.generation)
    archived = [place.generation for place in archived_places(run.search_state)]
    wanted = run.generations.filter(
        number__in={*sampled, *archived, run.best_generation, run.generation}
    )
    small = wanted.alias(length=Length("data")).filter(length__lte=_SMALL_BYTES)
    fetched = dict(small.values_list("number", "data"))

    def generation(number: int, index: int = 0) -> Generation:
        found = unpack(bytes(fetched[number])) if number in fetched else None
        return found if found and index < len(found) else generation_of(run, number, index)

    sample = RunSample(config)
    for number in sampled:
        sample.add(generation(number))
    sample.follow_archive(run.search_state, lambda at: design_of(generation(*at), at))
    with_best = generation(run.best_generation)
    return sample.candidates(with_best, run.best_index, generation(run.generation))


def shortlist_of(run: Run) -> Excerpt:
    """Return the shortlist of a run that has a generation, as far as `run.generation`."""
    if run.has_fitness:
        config = run.config()
        designs, places = _candidates(run, config)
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
