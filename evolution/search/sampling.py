"""A sample of a whole run's designs, which is no larger for a long run than for a short one.

The same sample can be taken as a run goes on, or afterwards from its stored generations.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from evolution.encodings.base import COMMON_OPERATORS, COPIED, NO_PARENT
from evolution.encodings.genomes import joined
from evolution.search.archive import ARCHIVE
from evolution.search.config import RunConfig
from evolution.search.generation import Generation

_MOST_GENERATIONS = 16  # Besides the last, and the one that holds the best design.
_FROM_EACH = 6
_FROM_THE_LAST = 32
# The other searches keep their best designs of every kind, so the last generation holds them all.
_CONVERGING_SEARCHES = ("auto", "genetic", "by-eye")
_MOST_FROM_AN_ARCHIVE = 1_024


class Place(NamedTuple):
    """Where in a run a design is."""

    generation: int
    design: int


class Excerpt(NamedTuple):
    """Some designs as a generation of their own, with the place that each came from."""

    designs: Generation
    places: list[Place]


def excerpt(generation: Generation, indices: list[int]) -> Excerpt:
    designs = generation.copied(generation.number, indices, as_parents=False)
    return Excerpt(designs, [Place(generation.number, index) for index in indices])


def design_of(generation: Generation, place: Place) -> Excerpt:
    """Return the design at a place in this generation."""
    return excerpt(generation, [place.design])


def gathered(excerpts: Sequence[Excerpt]) -> Excerpt:
    """Return excerpts of one run as one, numbered 0. Measures are matched by name."""
    parts = [each.designs for each in excerpts]
    places = [place for each in excerpts for place in each.places]
    names = tuple(dict.fromkeys(name for part in parts for name in part.measure_names))
    columns = [np.concatenate([part.column(name) for part in parts]) for name in names]
    designs = replace(
        parts[0],
        number=0,
        genomes=joined([part.genomes for part in parts]),
        parents=np.full((len(places), 2), NO_PARENT, np.int32),
        operators=np.full(len(places), COPIED, np.uint8),
        operator_names=COMMON_OPERATORS,
        fitness=np.concatenate([part.fitness for part in parts]),
        measures=np.column_stack(columns),
        measure_names=names,
    )
    return Excerpt(designs, places)


def _stride(last: int) -> int:
    """Return the least power of two that leaves few enough of generations 0 to `last`."""
    return 1 << (last // _MOST_GENERATIONS).bit_length()


def sampled_numbers(last: int) -> range:
    """Return which generations before `last` are sampled. None that is left out ever comes back."""
    return range(0, last, _stride(last))


def archived_places(search_state: dict[str, Any]) -> list[Place]:
    """Return where the designs of a search's archive are, in the order of the run."""
    entries = search_state.get(ARCHIVE, {}).values()
    return sorted(Place(generation, design) for *_, generation, design in entries)


def without_repeats(designs: Generation, rows: list[int], config: RunConfig) -> list[int]:
    """Return the first of the rows with each set of measures, where those tell forms apart."""
    problem = config.problem
    if problem.every_cell_counts or not problem.is_built_in() or problem.formula is None:
        return rows
    firsts: dict[bytes, int] = {}
    for row in rows:
        firsts.setdefault(designs.measures[row].tobytes(), row)
    return list(firsts.values())


def _spread(generation: Generation, count: int, config: RunConfig) -> Excerpt:
    """Return up to `count` designs from all ranks of a generation, and most from the highest.

    The very best are mostly near copies of each other.
    """
    ranked = without_repeats(generation, generation.best_first().tolist(), config)
    if len(ranked) > count:
        steps = np.arange(count)
        ranks = steps + (len(ranked) - count) * (steps / count) ** 2
        ranked = [ranked[rank] for rank in ranks.astype(int).tolist()]
    return excerpt(generation, ranked)


class RunSample:
    """Takes a run's generations in order, and keeps a few designs of a few of them."""

    def __init__(self, config: RunConfig) -> None:
        self._config = config
        self._kept: dict[int, Excerpt] = {}
        self._archive: object = None
        self._archived: dict[Place, Excerpt] = {}

    def add(self, generation: Generation) -> None:
        """Take the next generation. Those that are not among `sampled_numbers` may be skipped."""
        stride = _stride(generation.number)
        if generation.number % stride == 0:
            self._kept = {at: each for at, each in self._kept.items() if at % stride == 0}
            self._kept[generation.number] = _spread(generation, _FROM_EACH, self._config)

    def follow_archive(
        self, search_state: dict[str, Any], design_at: Callable[[Place], Excerpt]
    ) -> None:
        """Keep the designs of a search's archive. `design_at` gives those that are new to it."""
        if search_state.get(ARCHIVE) is self._archive:
            return
        self._archive = search_state.get(ARCHIVE)
        self._archived = {
            place: self._archived.get(place) or design_at(place)
            for place in archived_places(search_state)
        }

    def candidates(self, with_best: Generation, best_index: int, last: Generation) -> Excerpt:
        """Return the run's best design, the archive and the sample. A design may come twice."""
        converges = self._config.settings.search in _CONVERGING_SEARCHES
        from_the_last = _FROM_THE_LAST if converges else _MOST_FROM_AN_ARCHIVE
        return gathered(
            [
                excerpt(with_best, [best_index]),
                *self._archived.values(),
                _spread(last, from_the_last, self._config),
                _spread(with_best, _FROM_EACH, self._config),
                *(self._kept[number] for number in sampled_numbers(last.number)),
            ]
        )
