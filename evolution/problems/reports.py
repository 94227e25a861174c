"""What a problem tells the pages beyond measures: its goal, and a design's stresses or sunlight.

Like a view, these are only data. Places and directions are those in which forms are drawn: Y is up.
"""

from collections.abc import Sequence
from typing import NamedTuple

from evolution.arrays import BoolArray, FloatArray, IntArray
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


class Extrusion(NamedTuple):
    """An outline in plan, between two heights."""

    outline: FloatArray  # (corners, 2): x and z.
    low: float
    high: float


class Surroundings(NamedTuple):
    """A building's site and its neighbours. The ground is at y = 0."""

    outline: FloatArray  # (corners, 2): x and z.
    north_deg: float  # How far north lies clockwise from -z, seen from above.
    extrusions: Sequence[Extrusion]
    triangles: FloatArray  # (triangles, 3, 3), of the neighbours that are meshes.


class SunPath(NamedTuple):
    """The sun every few minutes while it is up. Both arrays are empty if it does not rise."""

    day: str  # The date and the latitude, in words.
    hours: FloatArray  # (suns,), in solar time.
    directions: FloatArray  # (suns, 3), toward the sun.


class Patches(NamedTuple):
    """Flat boxes, each with the hours of sun at its middle."""

    middles: FloatArray  # (patches, 3)
    sides: FloatArray  # (patches, 3), of which one is 0.
    hours: FloatArray  # (patches,)


class ProtectedSun(NamedTuple):
    """The fewest hours of sun at any point of one protected place."""

    name: str
    least_h: float
    least_unbuilt_h: float  # With nothing on the site.


class Storey(NamedTuple):
    level_m: float  # Of its floor.
    floor_area_m2: float
    daylit_area_m2: float
    windows: int
    sunlit_windows: int


class SunlightReport(NamedTuple):
    view: View  # The bays that were analysed. Its cuts span the whole grid.
    unit_m: float  # The length of 1 in the view.
    daylit: BoolArray  # (cells,)
    windows: BoolArray  # (cells, 4), for the faces toward +x, -x, -z and +z.
    surroundings: Surroundings
    sun: SunPath
    day_h: float  # The most hours of sun that any point can have.
    facades: Patches
    protected_points: Patches
    protected: Sequence[ProtectedSun]
    storeys: Sequence[Storey]  # From the ground up.
    limits: Sequence[LimitCheck]
    caveats: Sequence[str]
