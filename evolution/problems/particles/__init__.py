"""Forms in a stream of particles (Coates, Broughton and Jackson 1999): wind, flies and sun."""

from evolution.problems.particles import experiments

__all__ = ["experiments"]
