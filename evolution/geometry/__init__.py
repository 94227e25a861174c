"""Lattices, forms, and their surfaces and views."""
