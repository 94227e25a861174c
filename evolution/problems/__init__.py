"""Design problems. Importing a problem's module here is what registers it."""

# ruff: noqa: I001 (the Home page shows them in this order)
from evolution.problems import table, free, subshapes, grid, family, particles, space
from evolution.problems.briefs import structure
from evolution.problems.briefs import building
from evolution.problems.house import problem as house
from evolution.problems import plants

__all__ = [
    "building",
    "family",
    "free",
    "grid",
    "house",
    "particles",
    "plants",
    "space",
    "structure",
    "subshapes",
    "table",
]
