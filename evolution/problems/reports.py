"""What a problem tells the pages beyond measures: its own goal, and how a design bears its loads.

Like a view, these are only data. Places and directions are those in which forms are drawn: Y is up.
"""

from collections.abc import Sequence
from typing import NamedTuple

from evolution.arrays import FloatArray, IntArray
from evolution.geometry.views import Guide, View
from evolution.problems.measures import Measure


class Headline(NamedTuple):
    """The measure that a feasible design's fitness stands for, and that is shown in its place."""

    measure: Measure
    is_reciprocal: bool  # Whether the fitness is 1 over the measure, rather than the measure.


class LimitCheck(NamedTuple):
    measure: Measure
    comparison: str
    bound: float
    value: float | None  # None if the design lacks the measure.
    margin: float | None  # In the measure's unit; negative if the limit is broken.
    is_met: bool


class CaseFields(NamedTuple):
    """What one load case does to a design."""

    stresses_mpa: FloatArray  # (cells,): the greatest von Mises stress at each cell's corners.
    displacements_mm: FloatArray  # (nodes, 3)
    peak_place: str  # Where the stress is greatest, in the user's own axes and unit.


class LoadCase(NamedTuple):
    name: str
    loads: Guide
    fields: CaseFields | None  # None if the design cannot carry its load.


class StressReport(NamedTuple):
    view: View  # The cells that were analysed, with the supports as guides.
    unit_mm: float  # The length of 1 in the view.
    size: str  # In the user's own axes and unit.
    # (cells, 8), or empty on failure: the node at corner c, at (c >> 2, c >> 1 & 1, c & 1).
    corners: IntArray
    cases: Sequence[LoadCase]
    strength_mpa: float
    limits: Sequence[LimitCheck]
    failure: str  # Why it cannot carry its load, if it cannot.
    caveats: Sequence[str]  # Sentences on what the figures leave out.
