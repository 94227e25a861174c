"""Finding the problem that a stored run belongs to."""

from collections.abc import Mapping
from typing import Any

from evolution.problems.base import Preset, Problem
from evolution.problems.registry import find_preset
from evolution.problems.stand_ins import Declaration, problem_or_stand_in


def problem_and_preset(
    preset: str, declaration: Mapping[str, Any] | None, settings: Mapping[str, Any]
) -> tuple[type[Problem], Preset]:
    """Return a run's problem and preset. For a plugin that is missing, return a stand-in's."""
    if declaration is None:
        return find_preset(preset)
    problem = problem_or_stand_in(Declaration.model_validate(declaration), settings)
    return problem, problem.presets[0]
