"""A design to put on the card of a problem that has no picture of its own."""

import logging
from time import monotonic

import numpy as np

from evolution import ProblemError
from evolution.geometry.views import form_at
from evolution.problems.base import Problem
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from evolution.search.interactive.breeders import breeder_for
from evolution.search.tiles import Tile, tiles_in
from evolution.warming import warm_up

logger = logging.getLogger(__name__)

_SEED = 1
_POPULATION = 24
_GENERATIONS = 150
_MOST_SECONDS = 2


def _best_of_a_short_run(problem: type[Problem]) -> Tile:
    if problem.formula is None:
        config = make_config(problem.name)
        return tiles_in(breeder_for(config, _SEED, 0).first(), [0], config.problem)[0]
    settings = {"search": "auto", "population": _POPULATION, "elites": 1}
    config = make_config(problem.name, settings)
    evolver = Evolver(config, _SEED)
    until = monotonic() + _MOST_SECONDS
    generation = evolver.step()
    while generation.number < _GENERATIONS and monotonic() < until:
        generation = evolver.step()
    index, _ = generation.best()
    return tiles_in(generation, [index], config.problem)[0]


def sample_tile(problem: type[Problem]) -> Tile:
    """Return the best design of a moment's search, or an empty form if the problem's code fails."""
    warm_up(problem)
    try:
        return _best_of_a_short_run(problem)
    except ProblemError as error:
        logger.warning("The card of %s has no picture. %s", problem.name, error)
        return form_at(problem.lattice, np.empty((0, 3), np.int32))
