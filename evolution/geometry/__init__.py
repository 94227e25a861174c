"""Lattices, forms and what can be measured on cells alone."""
