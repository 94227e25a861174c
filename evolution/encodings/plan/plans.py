"""A plan: a slicing tree at a size, with its doors, and the cells that these make."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from evolution.arrays import Int32Array
from evolution.encodings.plan.layout import Layout, Stretch, shared_wall
from evolution.encodings.plan.trees import ROW, Tree
from evolution.geometry.form import CELL_COLUMNS, KIND, PERMEABLE, WALL, X, Y

OUTSIDE = ""  # In place of a room's name, for the far side of the front door.
DOOR_M = 0.85
MAX_SIDE = 500  # In cells.
MAX_ROOMS = 30
LEAST_CELL_M, MOST_CELL_M = 0.1, 0.5

_EMPTY = -1


class Door(NamedTuple):
    """A door from one room into another, into which it swings."""

    source: str
    target: str


def door_cells(cell_m: float) -> int:
    return round(DOOR_M / cell_m)


def wall_for_a_door(cell_m: float) -> int:
    """Return the cells of the shortest wall that takes a door clear of both corners."""
    return door_cells(cell_m) + 2


layout_of = lru_cache(maxsize=256)(Layout)  # A layout is needed for the doors, then for the plan.


@dataclass(frozen=True)
class Plan:
    tree: Tree
    width: int  # In cells, with the outer walls.
    depth: int
    cell_m: float
    doors: tuple[Door, ...] = ()

    @cached_property
    def layout(self) -> Layout:
        return layout_of(self.tree, self.width, self.depth, self.cell_m)

    def wall_for(self, door: Door) -> Stretch | None:
        """Return the wall that a door goes in, or None if no wall is long enough.

        A front door faces the street if it can.
        """
        room = self.layout.rooms[door.target]
        if door.source == OUTSIDE:
            walls = self.layout.outside_walls(room)
            walls.sort(key=lambda wall: (wall[:2] != (ROW, room.front), wall.axis == ROW))
        else:
            shared = shared_wall(self.layout.rooms[door.source], room)
            walls = [shared] if shared else []
        least = wall_for_a_door(self.cell_m)
        return next((wall for wall in walls if wall.length >= least), None)

    @cached_property
    def openings(self) -> dict[Door, Stretch]:
        """The cells of each door that has a wall to go in."""
        length = door_cells(self.cell_m)
        walls = {door: self.wall_for(door) for door in self.doors}
        return {door: wall.middle(length) for door, wall in walls.items() if wall}

    @cached_property
    def cells(self) -> Int32Array:
        """The walls and doors, of shape (cells, CELL_COLUMNS)."""
        kinds = np.full((self.width, self.depth), _EMPTY, np.int8)
        for left, front, right, back in self.layout.rooms.values():
            kinds[left : right + 1, front : back + 1] = WALL
            kinds[left + 1 : right, front + 1 : back] = _EMPTY
        for axis, line, first, length in self.openings.values():
            (kinds if axis == ROW else kinds.T)[first : first + length, line] = PERMEABLE
        x, y = np.nonzero(kinds != _EMPTY)
        cells = np.zeros((len(x), CELL_COLUMNS), np.int32)
        cells[:, X] = x
        cells[:, Y] = y
        cells[:, KIND] = kinds[x, y]
        return cells
