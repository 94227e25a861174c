"""Designs and results as HTML, for notebooks."""
