"""What a problem says to have its designs sorted into kinds, for the archive and the shortlist."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple, Protocol, Self

from evolution.arrays import FloatArray, IntArray
from evolution.geometry.form import Form


class Kinds(NamedTuple):
    """What the measures of some designs say of them. Each array has a row for each design."""

    kind: IntArray  # Designs of one kind are the same idea, such as a low table on six legs.
    variant: IntArray  # A finer division. Designs of two kinds are never of one variant.
    finish: FloatArray  # How well made it is in ways that its fitness overlooks, from 0 to 1.


class Outline(Protocol):
    """What a design is compared with others by."""

    def overlap(self, other: Self) -> float:
        """Return how much the two overlap, from 0 to 1."""


class HasKinds(ABC):
    """A problem whose good designs are so alike that the unlike ones must be sought out.

    A design's merit is its fitness times its finish times its tidiness. Merit decides which design
    stands for a variant, and has no part in selection.
    """

    @abstractmethod
    def kinds(self, column: Callable[[str], FloatArray]) -> Kinds:
        """Sort designs by their measures, which `column` gives by name."""

    @abstractmethod
    def tidiness(self, form: Form) -> float:
        """Return how free a form is of parts that do nothing, from 0 to 1."""

    @abstractmethod
    def outline(self, form: Form) -> Outline:
        """Return the part of a form in which good designs can differ."""
