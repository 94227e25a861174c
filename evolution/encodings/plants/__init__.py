"""Continuous systems: random plants, and operators on the syntax tree of any system."""
