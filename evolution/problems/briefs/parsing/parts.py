"""What the reader of one kind of brief returns."""

from dataclasses import dataclass, field

from evolution.arrays import BoolArray
from evolution.problems.briefs.buildings.model import BuildingBrief
from evolution.problems.briefs.grid import Grid
from evolution.problems.briefs.parsing.open_sun import OpenSun
from evolution.problems.briefs.parsing.soundness import Selections
from evolution.problems.briefs.structures.model import StructureBrief

Brief = StructureBrief | BuildingBrief


@dataclass(frozen=True)
class Parts:
    """A brief, and those of its parts that could be read in spite of mistakes."""

    brief: Brief | None = None  # None if there are mistakes, other than limits out of reach.
    grid: Grid | None = None
    selections: Selections = field(default_factory=dict)
    bays: BoolArray | None = None  # (x, y): where a building may stand on the ground.
    open_sun: OpenSun | None = None
