"""The shortlist of a problem that sorts its designs into kinds."""

from collections import Counter
from functools import cache
from typing import NamedTuple

import numpy as np

from evolution.analysis.overlap import MOST_OVERLAP, Silhouette, overlap
from evolution.problems.base import Problem
from evolution.problems.kinds import HasKinds, Outline
from evolution.rules.growth import Grower
from evolution.search.archive import forms_of
from evolution.search.generation import Generation

ENOUGH_DESIGNS = 6  # Near copies and ill-made designs only fill a shortlist up to so many.

_MOST_OF_A_VARIANT = 2
_MOST_COMPARED = 100
_MOST_OVERLAP_OF_WHOLES = 0.9  # Outlines may be so small a part that nobody sees them differ.
_WELL_MADE = 0.75  # Of the best workmanship among the candidates.


class _Candidate(NamedTuple):
    row: int
    kind: int
    workmanship: float  # Its finish times its tidiness.


def _by_merit(
    designs: Generation, rows: list[int], problem: Problem, sorter: HasKinds, grower: Grower
) -> list[_Candidate]:
    """Return the first row, and then the best few of each variant by falling merit."""
    kinds = sorter.kinds(lambda name: designs.column(name)[rows])
    tidiness = [sorter.tidiness(form) for form in forms_of(designs, rows, problem, grower)]
    workmanship = kinds.finish * tidiness
    merit = designs.fitness[rows] * workmanship
    merit[0] = np.inf

    candidates = []
    taken: Counter[int] = Counter()
    for at in np.argsort(-merit, kind="stable").tolist():
        taken[kinds.variant[at]] += 1
        if taken[kinds.variant[at]] <= _MOST_OF_A_VARIANT:
            candidates.append(_Candidate(rows[at], kinds.kind[at], workmanship[at]))
    return candidates[:_MOST_COMPARED]


def one_of_each_kind(
    designs: Generation, rows: list[int], problem: Problem, sorter: HasKinds, most: int
) -> list[int]:
    """Return the first row and others, up to `most`, of which no two outlines overlap much.

    Well-made designs of a kind that is not yet listed are taken first, and then other well-made
    ones. The rest are taken only if the list would be short.
    """
    grower = Grower(problem.limits)

    @cache
    def drawn(row: int) -> tuple[Outline, Silhouette]:
        form = next(forms_of(designs, [row], problem, grower))
        return sorter.outline(form), problem.silhouette(form)

    def differ(row: int, other_row: int) -> bool:
        outline, whole = drawn(row)
        other_outline, other_whole = drawn(other_row)
        is_near_copy = overlap(whole, other_whole) > _MOST_OVERLAP_OF_WHOLES
        return not is_near_copy and outline.overlap(other_outline) <= MOST_OVERLAP

    best, *others = _by_merit(designs, rows, problem, sorter, grower)
    least = _WELL_MADE * max(each.workmanship for each in (best, *others))
    well_made = [each for each in others if each.workmanship >= least]
    chosen = [best]
    tried = {best}
    for waiting, needs_new_kind, places in (
        (well_made, True, most),
        (well_made, False, most),
        (sorted(others, key=lambda each: -each.workmanship), False, ENOUGH_DESIGNS),
    ):
        for candidate in waiting:
            if len(chosen) >= places:
                break
            is_of_listed_kind = any(candidate.kind == other.kind for other in chosen)
            if candidate in tried or (needs_new_kind and is_of_listed_kind):
                continue
            tried.add(candidate)
            if all(differ(candidate.row, other.row) for other in chosen):
                chosen.append(candidate)
    return [each.row for each in chosen]
