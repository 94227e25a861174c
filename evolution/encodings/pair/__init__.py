"""Pairs (Coates, Broughton and Jackson 1999): an enclosure and a space that evolve together."""
