"""Branching genomes (Coates, Broughton and Jackson 1999): one rule, `F -> tree`, or two."""
