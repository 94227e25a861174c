"""Formgarden's engine: grow L-systems on lattices, and evolve them.

The names below are the library, and keep working from release to release. Subpackages are internal.
"""

from evolution.errors import InputError, RuleError, SettingsError
from evolution.library import Result, evolve, grow, presets
from evolution.search.designs import Design

__all__ = [
    "Design",
    "InputError",
    "Result",
    "RuleError",
    "SettingsError",
    "evolve",
    "grow",
    "presets",
]
