import numpy as np
import pytest

from evolution import evolve, grow
from evolution.encodings.base import COPIED
from evolution.search.atlas import atlas_of
from evolution.search.config import make_config
from evolution.search.evolver import Evolver

SMALL = {"search": "atlas", "population": 40, "generations": 30, "must_stand": False}


def test_a_cell_is_never_lost_and_its_design_only_gets_fitter():
    config = make_config("table", SMALL | {"axes": "height:1..8,surface:0..64", "atlas_bins": 8})
    evolver, before, elders = Evolver(config, seed=1), {}, None
    while not evolver.ended:
        generation = evolver.step()
        _, indices, cells = atlas_of(generation, config)
        now = dict(zip(map(tuple, cells.tolist()), generation.fitness[indices], strict=True))
        assert len(now) == len(generation)
        assert all(now[cell] >= fitness for cell, fitness in before.items())
        for (column, row), (height, surface) in zip(
            cells, generation.measures[indices, :2], strict=True
        ):
            assert (column, row) == (min(height, 8) - 1, min(surface // 8, 7))
        if stayed := np.flatnonzero(generation.operators == COPIED).tolist():
            sources = generation.parents[stayed, 0]
            assert (generation.measures[stayed] == elders.measures[sources]).all()
            assert (
                generation.genomes.parts[0].used[stayed] == elders.genomes.parts[0].used[sources]
            ).all()
        before, elders = now, generation
    assert len(before) > 8


@pytest.mark.parametrize("axes", ["symmetry,material", "fitness,stability"])
def test_axes_without_a_range_grow_with_the_designs(axes):
    config = make_config("table", SMALL | {"axes": axes})
    evolver, steps = Evolver(config, seed=2), set()
    while not evolver.ended:
        generation = evolver.step()
        scales, indices, _ = atlas_of(generation, config)
        assert len(indices) == len(generation)
        for scale, name in zip(scales, axes.split(","), strict=True):
            own = [
                (generation.measures_of(i) | {"fitness": generation.fitness[i]})[name]
                for i in indices
            ]
            assert scale.low <= min(own) <= max(own) < scale.low + scale.bins * scale.step
            assert scale.bins <= 16
        steps.add(scales[1].step)
    assert len(steps) > 1


def test_designs_on_the_map_share_the_rules_that_they_inherit():
    evolver = Evolver(make_config("table", SMALL | {"rules": 20, "pairs": 3}), seed=1)
    genomes = [evolver.step() for _ in range(60)][-1].genomes.parts[0]
    assert len(genomes.pool.starts) < genomes.rules.size / 3


def test_the_result_lists_the_cells_with_the_best_among_them():
    result = evolve("table", seed=3, **SMALL)
    assert len({tuple(kept["cell"]) for kept in result.atlas}) == len(result.atlas) > 10
    assert max(kept["fitness"] for kept in result.atlas) == result.best.fitness
    for kept in result.atlas[::5]:
        assert grow(kept["genome"], problem="table").fitness == kept["fitness"]
