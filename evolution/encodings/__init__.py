"""Encodings: how genomes are made at random and varied."""
