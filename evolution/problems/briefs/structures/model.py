"""A structure's brief, once it has been read."""

from dataclasses import dataclass

from evolution.analysis.elasticity.brick import Material
from evolution.problems.briefs.goals import Goal
from evolution.problems.briefs.grid import Grid, Vector
from evolution.problems.briefs.zones import Zone
from evolution.problems.measures import Measure

MAX_CASES = 12

MEASURES = (
    Measure("cells", "Cells", "cells", "lower", "The solid cells, kept ones included."),
    Measure("mass_kg", "Mass", "kg", "lower", "Of the solid cells."),
    Measure("deflection_mm", "Deflection", "mm", "lower", "The farthest that any corner moves."),
    Measure(
        "compliance_j",
        "Compliance",
        "J",
        "lower",
        "Force times displacement, in the worst case. A stiff design has little.",
    ),
    Measure("stress_mpa", "Stress", "MPa", "lower", "The greatest von Mises stress."),
    Measure("utilisation", "Utilisation", "of 1", "lower", "The stress over the strength."),
    Measure(
        "tipping_margin_mm",
        "Tipping margin",
        "mm",
        "higher",
        "How far inside its feet the loads meet the ground, if it stands free.",
    ),
)


@dataclass(frozen=True)
class Load:
    zone: Zone
    force_n: Vector
    case: str  # Loads with the same case act together. Empty if the brief names none.


@dataclass(frozen=True, eq=False)
class StructureBrief:
    title: str
    grid: Grid
    mirror: tuple[int, ...]  # Axes, ascending: 0 for x, 1 for y, 2 for z.
    keep: tuple[Zone, ...]
    avoid: tuple[Zone, ...]
    material: Material
    supports: tuple[Zone, ...]
    free_standing: bool
    loads: tuple[Load, ...]
    goal: Goal

    @property
    def cases(self) -> list[str]:
        """The names of the load cases, in the order in which the brief first names them."""
        return list(dict.fromkeys(load.case for load in self.loads))
