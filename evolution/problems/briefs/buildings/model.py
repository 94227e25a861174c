"""A building's brief, once it has been read. A cell is a bay of one storey."""

from dataclasses import dataclass
from typing import NamedTuple

from evolution.problems.briefs.goals import Goal
from evolution.problems.briefs.grid import Grid, Vector
from evolution.problems.briefs.zones import Box, Zone
from evolution.problems.measures import Measure

MAX_POINTS = 2_000  # Protected ones, in all.
LEAST_STEP_MIN = 5

MEASURES = (
    Measure("cells", "Cells", "cells", None, "Bays of one storey."),
    Measure("floor_area_m2", "Floor area", "m²", "higher", "Of all storeys."),
    Measure("height_m", "Height", "m", "lower", "To the highest roof."),
    Measure("footprint_m2", "Footprint", "m²", "lower", "The area covered, seen from above."),
    Measure(
        "overhang_m", "Overhang", "m", "lower", "The farthest that a bay's load goes sideways."
    ),
    Measure(
        "envelope_ratio", "Envelope ratio", "m²/m²", "lower", "Walls and roofs over floor area."
    ),
    Measure(
        "corners_per_storey",
        "Corners per storey",
        "corners",
        "lower",
        "Turns of the storeys' outlines. A heap has many.",
    ),
    Measure("daylit_share", "Daylit share", "of 1", "higher", "Of bays, those behind a window."),
    Measure("sunlit_share", "Sunlit share", "of 1", "higher", "Of windows, those with enough sun."),
    Measure(
        "neighbour_sun_h",
        "Neighbours' sun",
        "h",
        "higher",
        "The fewest hours of sun at any protected point.",
    ),
)


class Sun(NamedTuple):
    latitude: float  # In degrees, negative in the south.
    day: int  # Of a year of 365, from 1.
    step_min: float = 30
    north_deg: float = 0  # How far north lies clockwise from +y.


class Daylight(NamedTuple):
    depth_m: float = 6  # How far behind a window a bay is daylit.
    gap_m: float = 6  # How much free space a window needs in front.
    sun_h: float = 2  # How much sun makes a window sunlit.


@dataclass(frozen=True)
class Protected:
    """A flat box whose sun matters. Its points are the middles of equal tiles."""

    name: str
    box: Box
    spacing: float  # The longest side of a tile.


@dataclass(frozen=True)
class Plot:
    """The part of the grid's ground that may be built on."""

    outline: tuple[tuple[float, float], ...]  # Empty for the grid's whole rectangle.
    setback: float = 0  # How far a bay keeps from the outline.


@dataclass(frozen=True, eq=False)
class BuildingBrief:
    """Lengths are in the grid's unit, from the grid's corner."""

    title: str
    grid: Grid
    mirror: tuple[int, ...]  # Axes, ascending: 0 for x and 1 for y.
    keep: tuple[Zone, ...]
    avoid: tuple[Zone, ...]
    plot: Plot
    origin: Vector  # Where the grid's corner lies in the site's own coordinates.
    sun: Sun
    daylight: Daylight
    context: tuple[Zone, ...]
    protect: tuple[Protected, ...]
    goal: Goal
