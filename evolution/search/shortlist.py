"""A run's shortlist: a few designs from the whole run that are good and unlike each other."""

from collections.abc import Iterator

import numpy as np

from evolution.analysis.overlap import MOST_OVERLAP, Silhouette, look_alike, overlap
from evolution.analysis.sketches import in_cells
from evolution.arrays import BoolArray
from evolution.problems.base import Problem
from evolution.rules.growth import Grower
from evolution.search.archive import LEAST_SHARE, forms_of, kinds_in
from evolution.search.config import RunConfig
from evolution.search.generation import Generation
from evolution.search.kinds import ENOUGH_DESIGNS, one_of_each_kind
from evolution.search.sampling import without_repeats
from evolution.search.trade_offs import pareto_ranking, spread_out

MOST_DESIGNS = 9

_CLOSE_SHARE = 0.8  # Of the best's fitness: those that are taken first in a strict shortlist.
_RELAXED_OVERLAPS = (0.7, 0.8, 0.9)  # Tried in turn while places are left.
_NEAR_COPY = 0.7  # A design that overlaps another by more.
# A speck has fewer cells than this, or than this share of the best design's.
_LEAST_CELLS = 8
_LEAST_SHARE_OF_CELLS = 0.05
_MOST_OF_A_FRONT = 120
_GROWN_AT_ONCE = 32
_BEST = 0  # The row of the run's best design among the candidates.


def shortlist(candidates: Generation, config: RunConfig) -> list[int]:
    """Return the rows of up to nine good designs that differ, best first.

    The first candidate is the run's best design, and is always listed. A search for trade-offs
    lists designs from all over its Pareto front.
    """
    is_good = _is_good(candidates, config)
    is_good[_BEST] = False
    if config.settings.search == "trade-offs" and candidates.feasible()[_BEST]:
        others = _across_the_front(candidates, is_good, config)
    else:
        ranked = candidates.best_first()
        others = ranked[is_good[ranked]].tolist()
    rows = without_repeats(candidates, [_BEST, *others], config)
    sorter = kinds_in(config)
    if sorter is not None and candidates.fitness[_BEST] > 0:
        chosen = one_of_each_kind(candidates, rows, config.problem, sorter, MOST_DESIGNS)
    else:
        enough = MOST_DESIGNS if config.problem.every_cell_counts else ENOUGH_DESIGNS
        chosen = unlike_each_other(candidates, rows, config.problem, enough)
    return sorted(chosen, key=lambda row: -candidates.fitness[row])


def _is_good(candidates: Generation, config: RunConfig) -> BoolArray:
    """Return for each design whether it is as feasible as the best, and not far less fit.

    A fitness of zero or less has no shares. A design may then be four times as far below zero as
    the best, or else in the better half.
    """
    fitness = candidates.fitness
    feasible = candidates.feasible()
    has_score = candidates.is_scored() & (fitness != config.empty_fitness)
    comparable: BoolArray = has_score & (feasible == feasible[_BEST])
    best = float(fitness[_BEST])
    if best > 0:
        return comparable & (fitness >= LEAST_SHARE * best)
    if not comparable.any():
        return comparable
    middle = float(np.quantile(fitness[comparable], 0.5, method="lower"))
    return comparable & ((fitness >= best / LEAST_SHARE) | (fitness > middle))


def _across_the_front(candidates: Generation, is_good: BoolArray, config: RunConfig) -> list[int]:
    """Return the good designs that no candidate dominates, each far from those before it."""
    ranking = pareto_ranking(candidates, config)
    is_on_front = np.zeros(len(candidates), bool)
    is_on_front[ranking.indices[ranking.fronts == 0]] = True
    return spread_out(candidates, config, is_good & is_on_front, _MOST_OF_A_FRONT)


def _silhouettes(
    designs: Generation, rows: list[int], problem: Problem
) -> Iterator[tuple[int, Silhouette]]:
    """Yield each row that is no speck beside the first, with its silhouette. It grows them late."""
    grower = Grower(problem.limits)
    least_cells = None
    for start in range(0, len(rows), _GROWN_AT_ONCE):
        some = rows[start : start + _GROWN_AT_ONCE]
        for row, form in zip(some, forms_of(designs, some, problem, grower), strict=True):
            cells = len(in_cells(form).cells)
            if least_cells is None:
                least_cells = _least_cells(cells, problem)
            elif cells < least_cells:
                continue
            yield row, problem.silhouette(form)


def _least_cells(cells_of_first: int, problem: Problem) -> float:
    if problem.every_cell_counts:
        return 1
    return max(min(_LEAST_CELLS, cells_of_first), _LEAST_SHARE_OF_CELLS * cells_of_first, 1)


def _plainly_different(
    designs: Generation, candidates: list[tuple[int, Silhouette]]
) -> dict[int, Silhouette]:
    """Return up to nine candidates that come close to the first, and of which none look alike."""
    chosen = dict(candidates[:1])
    least = _CLOSE_SHARE * designs.fitness[list(chosen)].max(initial=0)
    for row, silhouette in candidates[1:]:
        is_new = not any(look_alike(silhouette, other) for other in chosen.values())
        if is_new and designs.fitness[row] >= least and len(chosen) < MOST_DESIGNS:
            chosen[row] = silhouette
    return chosen


def unlike_each_other(
    designs: Generation, rows: list[int], problem: Problem, enough: int = MOST_DESIGNS
) -> list[int]:
    """Return up to nine of the rows, in their order, whose designs overlap little.

    Each design in turn is taken unless it overlaps one that was taken before. If that leaves
    places, more overlap is allowed in steps, unless the problem has a `strict_shortlist`. That
    instead begins with the designs that are close to the best and do not even look alike.
    Near copies are taken only until there are `enough`.
    """
    chosen: dict[int, Silhouette] = {}
    waiting = _silhouettes(designs, rows, problem)
    if problem.strict_shortlist:
        candidates = list(waiting)
        chosen = _plainly_different(designs, candidates)
        waiting = iter(candidates)
    for most in (MOST_OVERLAP, *(() if problem.strict_shortlist else _RELAXED_OVERLAPS)):
        places = enough if most > _NEAR_COPY else MOST_DESIGNS
        passed_over = []
        for row, silhouette in waiting:
            if len(chosen) >= places:
                return sorted(chosen, key=rows.index)
            allowed = max(most, silhouette.most_overlap)
            if any(overlap(silhouette, other) > allowed for other in chosen.values()):
                passed_over.append((row, silhouette))
            else:
                chosen[row] = silhouette
        waiting = iter(passed_over)
    return sorted(chosen, key=rows.index)
