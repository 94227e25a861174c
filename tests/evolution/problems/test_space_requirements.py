"""What tells a real plan from a sham, and that the presets find real ones."""

import numpy as np
import pytest

from evolution import evolve, grow, presets
from evolution.problems.registry import PRESETS
from evolution.problems.space.base import Space
from evolution.search.config import problem_for
from tests.drawing import drawn
from tests.evolution.problems.slow_space import slow_survey

SPACE_PRESETS = [name for name, (problem, _) in PRESETS.items() if issubclass(problem, Space)]
ROOM = "#####\n#___#\n#___#\n#___#\n#####"
# Walls lie every way from the left cells, but a path leads round the corner and out.
LEAKY = "######\n#____#\n#_____\n#____#\n#____#\n######"
CLOSET = "#######\n#___#_#\n#___###\n#___###\n#######"
PORCH = "#+++#\n+___#\n+___#\n#___#\n#####"


@pytest.mark.parametrize(
    ("problem", "plan", "fault"),
    [
        ("enclosure", "###", "It has no room."),
        ("enclosure", LEAKY, "Not every room is sealed: only 0 of 2."),
        ("enclosure", CLOSET, "Its smallest room has 1 of the 9 cells required."),
        ("enclosure", PORCH, "31.2% of its wall is door, and at most 25% may be."),
        ("connectivity", ROOM, "No door leads in from the outside."),
        ("symbiosis", ROOM, "Its inside has 9 of the 40 cells required."),
        ("symbiosis", ROOM, "Its space fills 0 of 9 cells, and must fill 50%."),
    ],
)
def test_a_sham_is_infeasible_and_its_fault_is_named(problem, plan, fault):
    measures = grow(drawn(plan), problem=problem).measures
    assert measures["feasible"] == 0
    assert fault in problem_for(problem, {}).faults(measures)


def test_requirements_change_no_fitness_and_the_papers_presets_have_none():
    required = grow(drawn(CLOSET.replace("_", ".")), problem="symbiosis")
    free = grow(drawn(CLOSET.replace("_", ".")), problem="symbiosis-paper")
    assert required.fitness == free.fitness == 100
    assert (required.measures["feasible"], free.measures["feasible"]) == (0, 1)


def test_a_real_room_is_selected_before_a_fitter_sham():
    designs = [grow(drawn(plan), problem="enclosure") for plan in (ROOM, LEAKY)]
    measures = np.array([list(design.measures.values()) for design in designs])
    fitness = np.array([design.fitness for design in designs])
    selected_by = problem_for("enclosure", {}).selection_fitness(measures, fitness)
    assert (fitness.argmax(), selected_by.argmax()) == (1, 0)


@pytest.mark.parametrize("preset", SPACE_PRESETS)
def test_only_the_papers_presets_keep_to_its_one_mutation_and_require_nothing(preset):
    settings = presets()[preset]
    weighted = [name for name, value in settings.items() if name.startswith("weight_") and value]
    is_papers = preset.endswith("-paper")
    assert (weighted == ["weight_replace_subtree"]) == is_papers
    assert grow("start F", problem=preset).measures["feasible"] == is_papers


def test_connectivity_finds_ten_real_rooms_that_can_be_entered():
    best = evolve("connectivity", seed=1, target_fitness=100).best
    found = slow_survey(best.cells, "square")
    assert found["sealed"] == found["reachable"] == found["rooms"] >= 10
    assert found["smallest_room"] >= 9
    assert found["door_share"] <= 25


def test_symbiosis_fills_a_sealed_plan_of_forty_cells():
    best = evolve("symbiosis", seed=1, target_fitness=90).best
    found = slow_survey(best.cells, "square")
    assert best.fitness >= 90
    assert found["sealed"] == found["rooms"]
    assert found["inside"] >= 40
    again = evolve("symbiosis", seed=2, start_rules=best.genome, generations=0).best
    assert again.fitness >= best.fitness
