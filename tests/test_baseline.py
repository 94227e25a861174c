"""The benchmarks' baseline must do the same job as the engine."""

import pytest

from benchmarks.baseline import search
from benchmarks.baseline.evaluator import evaluate
from evolution.rules.compiler import decompile
from evolution.search.config import make_config
from evolution.search.evolver import Evolver


def test_its_evaluator_scores_as_the_kernels_do():
    config = make_config("table-print", {"population": 24})
    evolver = Evolver(config, seed=1)
    for generation in [evolver.step() for _ in range(41)][::20]:
        genomes = (decompile(generation.genomes.parts[0], index) for index in range(24))
        scores = [evaluate(genome, config.problem.limits.site)[0] for genome in genomes]
        assert scores == pytest.approx(generation.fitness)


def test_its_search_improves_on_the_first_generation():
    first, later = (search.run("table-paper", 1, generations) for generations in (0, 8))
    assert later["fitness"] > first["fitness"] and later["designs"] == 900
