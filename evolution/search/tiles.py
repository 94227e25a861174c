"""Choosing which designs of a generation to show, and showing them small."""

from collections.abc import Iterable

import numpy as np

from evolution.analysis.fingerprints import fingerprints
from evolution.analysis.likeness import distinct_forms
from evolution.analysis.sketches import in_cells
from evolution.geometry.form import Form
from evolution.geometry.views import View
from evolution.problems.base import Problem, Specimen
from evolution.rules.growth import Grower
from evolution.search.config import RunConfig
from evolution.search.generation import Generation
from evolution.search.trade_offs import spread_out

TILE_CANDIDATES = 120
_GOOD_SHARE = 0.05  # Of the way from the worst fitness to the best.

Tile = Form | View


def forms_in(generation: Generation, indices: list[int], problem: Problem) -> list[Form]:
    """Grow some designs of a generation."""
    batches = problem.grow(Grower(problem.limits), generation.genomes[indices])
    return [grown.forms[row] for grown in batches for row in range(len(grown.forms))]


def _tile(generation: Generation, index: int, form: Form, problem: Problem) -> Tile:
    specimen = Specimen(generation.genomes[[index]], form)
    return form if form.is_empty else problem.tile(specimen)


def tiles_in(generation: Generation, indices: list[int], problem: Problem) -> list[Tile]:
    """Return some designs of a generation as tiles show them."""
    forms = zip(indices, forms_in(generation, indices, problem), strict=True)
    return [_tile(generation, index, form, problem) for index, form in forms]


def _first_with_each_key(indices: list[int], keys: Iterable[bytes]) -> list[int]:
    firsts: dict[bytes, int] = {}
    for index, key in zip(indices, keys, strict=True):
        firsts.setdefault(key, index)
    return list(firsts.values())


def _count_good(generation: Generation, ranked: list[int]) -> int:
    """Return how many of some designs, best first, are feasible and clearly not the worst."""
    fitness = generation.fitness[ranked][(generation.is_scored() & generation.feasible())[ranked]]
    if not len(fitness):
        return len(ranked)
    least = fitness[-1] + _GOOD_SHARE * (fitness[0] - fitness[-1])
    return int((fitness >= least).sum())


def distinct_designs(
    generation: Generation, problem: Problem, count: int, ranked: list[int], all_good: bool = False
) -> dict[int, Tile]:
    """Return up to `count` tiles by index: the first ranked design, then those unlike it.

    Designs of low fitness only fill the places that are left, unless `all_good` is set.
    """
    if not ranked:
        return {}
    if problem.every_cell_counts:
        batches = problem.grow(Grower(problem.limits), generation.genomes[ranked])
        keys = [key for grown in batches for key in fingerprints(grown.forms)]
        chosen = _first_with_each_key(ranked, keys)[:count]
        return dict(zip(chosen, tiles_in(generation, chosen, problem), strict=True))

    candidates = ranked
    if problem.is_built_in():
        # These measures tell nearly all forms apart, so copies need not be grown to be left out.
        keys = [generation.measures[index].tobytes() for index in ranked]
        candidates = _first_with_each_key(ranked, keys)
    candidates = candidates[:TILE_CANDIDATES]
    forms = forms_in(generation, candidates, problem)
    good = len(forms) if all_good else _count_good(generation, candidates)
    return {
        candidates[place]: _tile(generation, candidates[place], forms[place], problem)
        for place in distinct_forms([in_cells(form) for form in forms], count, good)
    }


def leading_designs(generation: Generation, config: RunConfig, count: int) -> list[int]:
    """Return the indices of the tiles that a machine's generation is shown as, with no filter."""
    if config.settings.search == "trade-offs":
        spread = spread_out(generation, config, np.ones(len(generation), bool), TILE_CANDIDATES)
        return list(distinct_designs(generation, config.problem, count, spread, all_good=True))
    ranked = generation.best_first().tolist()
    return list(distinct_designs(generation, config.problem, count, ranked))
