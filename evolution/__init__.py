"""Formgarden's engine: grow L-systems on lattices, and evolve them.

The names below are the library, and keep working from release to release. Subpackages are internal.
"""

from evolution.errors import InputError, ProblemError, RuleError, SettingsError
from evolution.library import evolve, grow, presets
from evolution.problems.base import Problem
from evolution.problems.measures import Measure
from evolution.problems.registry import register
from evolution.search.designs import Design
from evolution.search.results import Result

__all__ = [
    "Design",
    "InputError",
    "Measure",
    "Problem",
    "ProblemError",
    "Result",
    "RuleError",
    "SettingsError",
    "evolve",
    "grow",
    "presets",
    "register",
]
