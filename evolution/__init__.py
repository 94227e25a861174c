"""Formgarden's engine: grow L-systems on lattices, and evolve them.

The names below are the library, and keep working from release to release. Subpackages are internal.
Each is imported when it is first used, so that a command loads only what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from evolution.errors import InputError, ProblemError, RuleError, SettingsError

if TYPE_CHECKING:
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

_MODULES = {
    "Design": "search.designs",
    "Measure": "problems.measures",
    "Problem": "problems.base",
    "Result": "search.results",
    "evolve": "library",
    "grow": "library",
    "presets": "library",
    "register": "problems.registry",
}

if not TYPE_CHECKING:  # Type checkers would take any misspelt name for one of these.

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'evolution' has no attribute '{name}'")
        globals()[name] = getattr(import_module(f"evolution.{_MODULES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
