"""How rooms are linked by permeable cells, and how deep they lie (Hillier and Hanson's justified
graph, as Coates, Broughton and Jackson use it).

A door is a connected run of permeable cells. Rooms are reached through doors, and links between
rooms are never listed: one long door that touches a thousand rooms would make half a million.
"""

from typing import NamedTuple

import numpy as np

from evolution.analysis.rooms import DOOR, DOOR_SEEN, OUTSIDE, Floor, flood, place_of
from evolution.geometry.form import KIND, PERMEABLE
from evolution.kernels import Array, as_int64, helper

UNREACHED = _NONE = -1
_MOST_NEIGHBOURS = 12

# A door touches a room. A door's touches are consecutive, and a room's are chained by `next`.
_TOUCH = np.dtype([("door", "i4"), ("room", "i4"), ("next", "i4")])
_ROOM = np.dtype([("touch", "i4"), ("depth", "i4")])
_DOOR = np.dtype([("first", "i4"), ("end", "i4"), ("passed", "i4")])


class Access(NamedTuple):
    """Scratch space. Room 0 is the outside."""

    touches: Array
    rooms: Array
    doors: Array


def new_access(floor: Floor, most_cells: int) -> Access:
    touches = np.empty(_MOST_NEIGHBOURS * most_cells, _TOUCH)
    return Access(touches, np.empty(len(floor.room_sizes), _ROOM), np.empty(most_cells, _DOOR))


@helper
def find_doors(floor: Floor, access: Access, neighbours: int, cells: Array, rooms: int) -> int:
    """List what each door touches, and return the count of doors."""
    for room in access.rooms[: rooms + 1]:
        room["touch"] = _NONE
    doors = count = 0
    for cell in cells:
        if cell[KIND] != PERMEABLE or floor.grid[place_of(floor, cell)] != DOOR:
            continue
        first, size = count, flood(floor, neighbours, place_of(floor, cell), as_int64(DOOR_SEEN))
        for place in floor.queue[:size]:
            for step in floor.steps[:neighbours]:
                number = floor.grid[place + step]
                if number >= OUTSIDE and access.rooms[number]["touch"] < first:
                    touch, room = access.touches[count], access.rooms[number]
                    touch["door"], touch["room"], touch["next"] = doors, number, room["touch"]
                    room["touch"], count = count, count + 1
        access.doors[doors]["first"], access.doors[doors]["end"] = first, count
        doors += 1
    return doors


@helper
def forget_visits(access: Access, rooms: int, doors: int) -> None:
    for room in access.rooms[: rooms + 1]:
        room["depth"] = UNREACHED
    for door in access.doors[:doors]:
        door["passed"] = 0


@helper
def visit(access: Access, queue: Array, start: int) -> tuple[int, int]:
    """Give a depth to each room not yet visited that `start` leads to. Return how many nodes that
    is, with `start`, and the sum of their depths."""
    access.rooms[start]["depth"], queue[0] = 0, start
    done, count, total = 0, 1, 0
    while done < count:
        room, done = access.rooms[queue[done]], done + 1
        total, at = total + room["depth"], room["touch"]
        while at != _NONE:
            door, at = access.doors[access.touches[at]["door"]], access.touches[at]["next"]
            if not door["passed"]:
                door["passed"] = 1
                for touch in access.touches[door["first"] : door["end"]]:
                    if access.rooms[touch["room"]]["depth"] == UNREACHED:
                        access.rooms[touch["room"]]["depth"] = room["depth"] + 1
                        queue[count], count = touch["room"], count + 1
    return count, total


@helper
def largest_group(access: Access, queue: Array, rooms: int, doors: int) -> int:
    """The most rooms that are linked without passing outside."""
    forget_visits(access, rooms, doors)
    access.rooms[OUTSIDE]["depth"] = largest = 0
    for room in range(1, rooms + 1):
        if access.rooms[room]["depth"] == UNREACHED:
            largest = max(largest, visit(access, queue, room)[0])
    return largest
