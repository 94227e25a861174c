from itertools import combinations

import numpy as np

from evolution.analysis.overlap import grid_silhouette, look_alike, overlap
from evolution.rules.growth import Grower
from evolution.search.config import make_config
from evolution.search.evolver import Evolver


def mean_overlap_after(search, generations):
    config = make_config("table", {"search": search, "population": 20, "elites": 1})
    evolver = Evolver(config, seed=4)
    for _ in range(generations):
        last = evolver.step()
    problem = config.problem
    batches = problem.grow(Grower(problem.limits), last.genomes[last.best_first()[:6].tolist()])
    shapes = [
        problem.silhouette(each.forms[row]) for each in batches for row in range(len(each.forms))
    ]
    return np.mean([overlap(*pair) for pair in combinations(shapes, 2)])


def test_its_best_designs_stay_more_different_than_a_genetic_searchs():
    assert mean_overlap_after("niches", 40) < 0.8 * mean_overlap_after("genetic", 40)


def test_thin_legs_a_cell_apart_look_alike_though_they_share_no_cell():
    legs = np.zeros((3, 9, 9, 9), bool)
    for design, place in enumerate((2, 3, 6)):
        legs[design, place, 4] = True
    one, beside, far = map(grid_silhouette, legs)
    assert overlap(one, beside) == 0
    assert look_alike(one, beside) and not look_alike(one, far)
