"""Problems whose designs are figures in open space."""

from evolution.problems.plants import by_eye, tree

__all__ = ["by_eye", "tree"]
