"""Families of designs (Popovici 2005): one genome builds a table for whatever size is asked."""

from evolution.problems.family import flat, sizes, solid

__all__ = ["flat", "sizes", "solid"]
