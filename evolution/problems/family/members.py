"""Measuring one member of a family, and telling a table from a block, a post or a wall."""

from collections.abc import Iterator
from math import floor
from typing import NamedTuple

import numpy as np

from evolution.analysis import supports
from evolution.arrays import BoolArray, FloatArray
from evolution.geometry.form import HIGH, LOW, Forms, X, Y, Z
from evolution.numerals import counted
from evolution.problems.measures import Measure, Measures

# The columns of a member's measures.
UTILITY = 0
HEIGHT = 1
SIZES = slice(1, 4)  # Height, width and depth, in cells.
SURFACE = 4
TRAITS = slice(5, None)  # As in `TRAIT_MEASURES`.

_WORST = "For the worst of the members that are checked."
TRAIT_MEASURES = (
    Measure(
        "stands",
        "Stands",
        "yes or no",
        "higher",
        "Whether each checked member is one piece, balanced on feet that span half of its top.",
    ),
    Measure("footing", "Footing", "of the top", "higher", f"What its feet span. {_WORST}"),
    Measure(
        "top_fill", "Top filled", "of 1", "higher", f"The top's share of its whole plan. {_WORST}"
    ),
    Measure("legs", "Legs", "legs", None, f"Uprights that span most of its height. {_WORST}"),
    Measure("openness", "Openness", "of 1", "higher", f"The free space under its top. {_WORST}"),
    Measure(
        "breadth", "Breadth", "of the height", None, f"Its narrower side over its height. {_WORST}"
    ),
)
# How much each trait counts toward being a table: the least share that it is credited with, so
# that the others still count, and the power of that share. A wide top that is patched stroke by
# stroke is a dead end, so a small full one must beat it.
_LEAST_SHARES = (0.7, 0, 0, 0.1, 0.3, 0)
_POWERS = (1, 0.3, 4, 2, 2, 2)


def measure_members(forms: Forms, tables: FloatArray, utilities: FloatArray) -> FloatArray:
    """Return the columns `UTILITY` to `TRAITS` for each form. They are all 0 for an empty one.

    `tables` holds the forms' rows of `supports.measure_tables`.
    """
    extents = forms.boxes[:, HIGH] - forms.boxes[:, LOW] + 1
    has_cells = np.diff(forms.offsets) > 0
    extents[~has_cells] = 1
    height = extents[:, Y]
    width = extents[:, X]
    depth = extents[:, Z]
    plan = width * depth
    space_below = np.maximum(plan * (height - 1), 1)
    narrower_side = width if forms.lattice == "square" else np.minimum(width, depth)
    columns = [
        utilities,
        height,
        width,
        depth,
        tables[:, supports.SURFACE],
        supports.stands(tables),
        tables[:, supports.FOOTING],
        tables[:, supports.SURFACE] / plan,
        tables[:, supports.LEGS],
        1 - tables[:, supports.EXCESS] / space_below,
        narrower_side / height,
    ]
    return np.where(has_cells[:, None], np.column_stack(columns), 0)


def _percent(share: float) -> str:
    return f"{floor(100 * share)}%"


class TableLimits(NamedTuple):
    """The least of each of `TRAIT_MEASURES` that makes a form a table."""

    stands: float = 1
    footing: float = 0.75  # Three legs at the corners of a top span half of it, and barely stand.
    top_fill: float = 0.9
    legs: float = 3
    openness: float = 0.9
    breadth: float = 0.25

    def are_met(self, traits: FloatArray) -> BoolArray:
        """Return for each row of traits whether it is a table's."""
        return np.asarray((traits >= self).all(axis=1))

    def credit(self, traits: FloatArray) -> FloatArray:
        """Return for each row of traits how near it is to a table's, from 0 to 1."""
        limits = np.array(self)
        shares = np.divide(traits, limits, out=np.ones_like(traits), where=traits < limits)
        return np.asarray((np.maximum(shares, _LEAST_SHARES) ** _POWERS).prod(axis=1))

    def faults(self, measures: Measures) -> Iterator[str]:
        """Yield a sentence for each limit that a family's worst member misses."""
        worst = TableLimits(*(measures[name] or 0 for name in self._fields))
        if worst.footing < self.footing:
            yield (
                f"A member's feet span {_percent(worst.footing)} of its top, "
                f"and must span {self.footing:.0%}."
            )
        elif not worst.stands:
            yield "A member would not stand: it is in pieces, or would tip over."
        if worst.top_fill < self.top_fill:
            yield (
                f"A member's top fills {_percent(worst.top_fill)} of its plan, "
                f"and must fill {self.top_fill:.0%}."
            )
        if worst.legs < self.legs:
            needed = counted(self.legs, "leg")
            yield f"A member has only {worst.legs:.0f} of the {needed} that it needs."
        if worst.openness < self.openness:
            yield (
                f"Under a member's top {_percent(worst.openness)} is free, "
                f"and {self.openness:.0%} must be."
            )
        if worst.breadth < self.breadth:
            yield (
                f"A member's narrower side is {_percent(worst.breadth)} of its height, "
                f"and must be {self.breadth:.0%}."
            )
