"""An archive of unlike good designs: the best of each variant that a search has come across.

A search makes many good designs that lose to its leader and are gone a generation later. The
archive notes where in the run they are, for the shortlist. Nothing is bred from it, so it does not
change the search.
"""

from collections.abc import Iterator
from functools import cached_property
from sys import float_info
from typing import Any, NamedTuple

import numpy as np

from evolution.geometry.form import Form
from evolution.problems.base import Problem
from evolution.problems.kinds import HasKinds
from evolution.rules.growth import Grower
from evolution.search.config import RunConfig
from evolution.search.generation import Generation

ARCHIVE = "archive"  # Its key in a search's state.
LEAST_SHARE = 0.25  # A good design has this share of the best design's fitness.

_MOST_ENTRIES = 80
_LEAST_GAIN = 1.05  # Over the merit of the design that would be replaced.


class Entry(NamedTuple):
    merit: float
    fitness: float
    generation: int
    design: int


# By variant, the fields of an `Entry`. It is JSON, and is replaced, never changed.
Archive = dict[str, list[Any]]


def kinds_in(config: RunConfig) -> HasKinds | None:
    """Return the problem if it sorts designs into kinds. Those say nothing to a user's fitness."""
    problem = config.problem
    return problem if isinstance(problem, HasKinds) and config.own_fitness is None else None


def forms_of(
    designs: Generation, rows: list[int], problem: Problem, grower: Grower
) -> Iterator[Form]:
    """Yield the forms of some designs. Each lasts only until the next is asked for."""
    for grown in problem.grow(grower, designs.genomes[rows]):
        for at in range(len(grown.forms)):
            yield grown.forms[at]


class Archivist:
    """Offers each generation of one run to its archive."""

    def __init__(self, config: RunConfig) -> None:
        self._problem = config.problem
        # The other searches keep many kinds alive themselves, or are the papers' own.
        self._sorter = kinds_in(config) if config.settings.search == "auto" else None

    @cached_property
    def _grower(self) -> Grower:
        return Grower(self._problem.limits)

    def updated(self, archive: Archive, last: Generation | None, children: Generation) -> Archive:
        """Return the archive with a child that beats the design of its variant, if there is one.

        Only one child is tried, since it must be grown again to learn how tidy it is.
        """
        if self._sorter is None:
            return archive
        fitness = children.fitness
        feasible = children.feasible()
        least = LEAST_SHARE * fitness.max(where=feasible, initial=0)
        is_offered = feasible & (fitness >= least) & (fitness > 0)
        if last is not None:  # A child that scores as its parent does has had its turn.
            is_offered &= fitness != last.fitness[children.parents[:, 0]]
        rows = np.flatnonzero(is_offered)
        if not len(rows):
            return archive

        kinds = self._sorter.kinds(lambda name: children.column(name)[rows])
        hopes = (fitness[rows] * kinds.finish).tolist()  # Their merits, if they are wholly tidy.
        variants = [str(variant) for variant in kinds.variant.tolist()]
        challengers = [
            at for at, hope in enumerate(hopes) if hope > _merit_to_beat(archive, variants[at])
        ]
        if not challengers:
            return archive

        at = min(challengers, key=lambda at: variants[at] in archive)  # A new variant goes first.
        row = int(rows[at])
        form = next(forms_of(children, [row], self._problem, self._grower))
        merit = hopes[at] * self._sorter.tidiness(form)
        if merit <= _merit_to_beat(archive, variants[at]):
            return archive
        entry = Entry(merit, float(fitness[row]), children.number, row)
        return _trimmed(archive | {variants[at]: list(entry)}, least)


def _merit_to_beat(archive: Archive, variant: str) -> float:
    return _LEAST_GAIN * float(archive[variant][0]) if variant in archive else 0


def _trimmed(archive: Archive, least_fitness: float) -> Archive:
    """Return the archive without designs that are no longer good, or are one too many."""
    kept = {key: fields for key, fields in archive.items() if fields[1] >= least_fitness}
    if len(kept) > _MOST_ENTRIES:
        del kept[min(kept, key=kept.__getitem__)]
    return kept


def is_archive(value: object, last_number: int, population: int) -> bool:
    """Whether a value from outside could be the archive of a run that has come so far."""
    if not isinstance(value, dict) or len(value) > _MOST_ENTRIES:
        return False
    return all(_is_entry(fields, last_number, population) for fields in value.values())


def _is_entry(fields: object, last_number: int, population: int) -> bool:
    if not isinstance(fields, list) or len(fields) != len(Entry._fields):
        return False
    *scores, generation, design = fields
    if not all(type(score) in (int, float) and abs(score) <= float_info.max for score in scores):
        return False
    are_whole = type(generation) is int and type(design) is int
    return are_whole and 0 <= generation <= last_number and 0 <= design < population
