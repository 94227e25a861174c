"""How rooms are linked by permeable cells, and how deep they lie (Hillier and Hanson's justified
graph, as Coates, Broughton and Jackson use it).

A door is a connected run of permeable cells. Rooms are reached through doors, and links between
rooms are never listed: one long door that touches a thousand rooms would make half a million.
"""

from typing import NamedTuple

import numpy as np

from evolution.analysis.rooms import DOOR, DOOR_SEEN, OUTSIDE, RoomGrid, flood_fill, place_of
from evolution.arrays import Int32Array, RecordArray
from evolution.geometry.form import KIND, PERMEABLE
from evolution.kernels import as_int64, helper

UNREACHED = _NONE = -1
_MOST_NEIGHBOURS = 12

# A door touches a room. A door's touches are consecutive, and a room's are chained by `next`.
_TOUCH = np.dtype([("door", "i4"), ("room", "i4"), ("next", "i4")])
_ROOM = np.dtype([("touch", "i4"), ("depth", "i4")])
_DOOR = np.dtype([("first", "i4"), ("end", "i4"), ("passed", "i4")])


class Access(NamedTuple):
    """Scratch space for one form's graph of rooms and doors. Room 0 is the outside."""

    touches: RecordArray  # Of `_TOUCH`.
    rooms: RecordArray  # Of `_ROOM`: the room's latest touch, and its depth.
    doors: RecordArray  # Of `_DOOR`: its range of touches, and whether a search has passed it.


def new_access(grid: RoomGrid, most_cells: int) -> Access:
    touches = np.empty(_MOST_NEIGHBOURS * most_cells, _TOUCH)
    return Access(touches, np.empty(len(grid.room_sizes), _ROOM), np.empty(most_cells, _DOOR))


@helper
def find_doors(
    grid: RoomGrid, access: Access, neighbours: int, cells: Int32Array, rooms: int
) -> int:
    """List the rooms that each door touches, and return how many doors there are."""
    for room in access.rooms[: rooms + 1]:
        room["touch"] = _NONE
    doors = 0
    touches = 0
    for cell in cells:
        if cell[KIND] != PERMEABLE or grid.labels[place_of(grid, cell)] != DOOR:
            continue
        first_touch = touches
        door_size = flood_fill(grid, neighbours, place_of(grid, cell), as_int64(DOOR_SEEN))
        for place in grid.queue[:door_size]:
            for step in grid.steps[:neighbours]:
                label = grid.labels[place + step]
                # If a room's latest touch is this door's, it is listed already.
                if label >= OUTSIDE and access.rooms[label]["touch"] < first_touch:
                    room = access.rooms[label]
                    touch = access.touches[touches]
                    touch["door"] = doors
                    touch["room"] = label
                    touch["next"] = room["touch"]
                    room["touch"] = touches
                    touches += 1
        access.doors[doors]["first"] = first_touch
        access.doors[doors]["end"] = touches
        doors += 1
    return doors


@helper
def forget_visits(access: Access, rooms: int, doors: int) -> None:
    for room in access.rooms[: rooms + 1]:
        room["depth"] = UNREACHED
    for door in access.doors[:doors]:
        door["passed"] = 0


@helper
def visit(access: Access, queue: Int32Array, start: int) -> tuple[int, int]:
    """Search breadth first from the room `start`, and give a depth to each room not yet visited.

    Return how many rooms were reached, with `start`, and the sum of their depths.
    """
    access.rooms[start]["depth"] = 0
    queue[0] = start
    reached = 1
    done = 0
    total_depth = 0
    while done < reached:
        room = access.rooms[queue[done]]
        done += 1
        total_depth += room["depth"]
        next_touch = room["touch"]
        while next_touch != _NONE:
            door = access.doors[access.touches[next_touch]["door"]]
            next_touch = access.touches[next_touch]["next"]
            if door["passed"]:
                continue
            door["passed"] = 1
            for touch in access.touches[door["first"] : door["end"]]:
                beyond = access.rooms[touch["room"]]
                if beyond["depth"] == UNREACHED:
                    beyond["depth"] = room["depth"] + 1
                    queue[reached] = touch["room"]
                    reached += 1
    return reached, total_depth


@helper
def largest_group(access: Access, queue: Int32Array, rooms: int, doors: int) -> int:
    """Return the most rooms that are linked without passing outside."""
    forget_visits(access, rooms, doors)
    access.rooms[OUTSIDE]["depth"] = 0  # As if visited, so that no search goes through it.
    largest = 0
    for room in range(1, rooms + 1):
        if access.rooms[room]["depth"] == UNREACHED:
            reached, _ = visit(access, queue, room)
            largest = max(largest, reached)
    return largest
