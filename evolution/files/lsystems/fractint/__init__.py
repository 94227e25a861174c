"""Fractint's .l files: named entries in braces, blind to case."""

from evolution.files.lsystems.fractint.drawing import draw
from evolution.files.lsystems.fractint.entries import entries_in
from evolution.files.lsystems.fractint.lattice import read

__all__ = ["draw", "entries_in", "read"]
