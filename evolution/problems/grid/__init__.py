"""Turtle paths mapped onto a grid (Zhang 2009): beam sections and target shapes."""

from evolution.problems.grid import beam, shape

__all__ = ["beam", "shape"]
