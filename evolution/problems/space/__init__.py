"""Enclosures, rooms and co-evolution (Coates, Broughton and Jackson 1999, sections 4 to 7)."""

from evolution.problems.space import enclosure, symbiosis, multi_goal  # noqa: I001

__all__ = ["enclosure", "multi_goal", "symbiosis"]
