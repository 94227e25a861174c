"""Families of designs (Popovici 2005): one genome builds a table for whatever height is asked."""

from evolution.problems.family import flat, solid

__all__ = ["flat", "solid"]
