"""The inside of a form and its rooms (Coates, Broughton and Jackson 1999).

A cell that is no wall is inside if a ray in every neighbour direction meets a wall. The work grows
with the walls and the cells between them, not with the bounding box: tables are cleared by going
over the cells that marked them.
"""

from typing import NamedTuple

import numpy as np

from evolution.analysis.rays import ALONG, NUMBERING_COLUMNS, line_of, most_lines, number_lines
from evolution.geometry.form import HIGH, KIND, LOW, PERMEABLE, SPACE, X, Y, Z
from evolution.kernels import Array, as_int64, helper, inlined

# What the grid holds, besides the numbers of rooms, which count from 1.
OUTSIDE, SOLID, DOOR, DOOR_SEEN, UNNUMBERED = 0, -1, -2, -3, -4

_MOST_AXES = 6
_FAR = 2**14  # Beyond any coordinate, so that a line with no walls can hold zeros.
_SPAN = np.dtype([("last", "i2"), ("first", "i2")])  # _FAR + the last wall's place, - the first's.


class Floor(NamedTuple):
    """Scratch space. The grid is a form's bounding box with a margin of one cell."""

    grid: Array
    spans: Array  # (axes, lines)
    numberings: Array
    strides: Array  # Of the grid along x, y and z, then the origin's place in it.
    steps: Array  # From a cell's place to each neighbour's.
    inside: Array  # Places in the grid, in the order found.
    queue: Array
    room_sizes: Array  # By a room's number.


def new_floor(sides: Array, cells: int) -> Floor:
    """For forms whose boxes have at most these sides, and that have at most so many cells."""
    volume = int((sides + 2).prod())
    most = min(volume, cells * int(sides.max())) + 2  # A line's inside lies between two walls.
    return Floor(
        grid=np.zeros(volume, np.int32),
        spans=np.zeros((_MOST_AXES, most_lines(sides)), _SPAN),
        numberings=np.empty((_MOST_AXES, NUMBERING_COLUMNS), np.int64),
        strides=np.empty(4, np.int64),
        steps=np.empty(2 * _MOST_AXES, np.int64),
        inside=np.empty(most, np.int32),
        queue=np.empty(most, np.int32),
        room_sizes=np.empty(most, np.int32),
    )


@inlined
def place_of(floor: Floor, cell: Array) -> int:
    strides = floor.strides
    return int(cell[X] * strides[X] + cell[Y] * strides[Y] + cell[Z] * strides[Z] + strides[3])


@helper
def lay_out(floor: Floor, axes: Array, box: Array) -> None:
    stride, floor.strides[3] = 1, 0
    for axis in range(3):
        floor.strides[axis] = stride
        floor.strides[3] += (1 - box[LOW, axis]) * stride
        stride *= box[HIGH, axis] - box[LOW, axis] + 3
    for number in range(len(axes)):
        number_lines(axes[number], box, floor.numberings[number])
        step = place_of(floor, axes[number]) - floor.strides[3]
        floor.steps[2 * number], floor.steps[2 * number + 1] = step, -step


@helper
def raise_walls(floor: Floor, axes: Array, cells: Array) -> int:
    """Mark the walls, and return how many there are."""
    walls = 0
    for cell in cells:
        if cell[KIND] != SPACE:
            walls += 1
            floor.grid[place_of(floor, cell)] = DOOR if cell[KIND] == PERMEABLE else SOLID
            for number in range(len(axes)):
                numbering = floor.numberings[number]
                span = floor.spans[number, line_of(numbering, cell[X], cell[Y], cell[Z])]
                span["last"] = max(span["last"], _FAR + cell[numbering[ALONG]])
                span["first"] = max(span["first"], _FAR - cell[numbering[ALONG]])
    return walls


@inlined
def _is_hidden(floor: Floor, axes: int, x: int, y: int, z: int) -> bool:
    """Whether walls lie both ways along every axis but the first."""
    for number in range(1, axes):
        numbering = floor.numberings[number]
        span = floor.spans[number, np.uintp(line_of(numbering, x, y, z))]
        at = x if numbering[ALONG] == X else y if numbering[ALONG] == Y else z
        if (span["last"] <= _FAR + at) | (span["first"] <= _FAR - at):
            return False
    return True


@helper
def find_inside(floor: Floor, axes: Array, cells: Array) -> int:
    """Go along the first axis from each line's first wall to its last. Return the cells found."""
    count, numbering, step = 0, floor.numberings[0], floor.steps[0]
    dy, dz = axes[0, Y], axes[0, Z]
    for cell in cells:
        span = floor.spans[0, line_of(numbering, cell[X], cell[Y], cell[Z])]
        if span["first"] == _FAR - cell[X] and cell[KIND] != SPACE:
            place, y, z = place_of(floor, cell), as_int64(cell[Y]), as_int64(cell[Z])
            for x in range(cell[X] + 1, span["last"] - _FAR):
                place, y, z = place + step, y + dy, z + dz
                if _is_hidden(floor, len(axes), x, y, z) and not floor.grid[np.uintp(place)]:
                    floor.grid[np.uintp(place)], floor.inside[count] = UNNUMBERED, place
                    count += 1
    return count


@helper
def flood(floor: Floor, neighbours: int, start: int, mark: int) -> int:
    """Mark all that is joined to `start` and marked as it is. Return how many are in the queue."""
    grid, queue, old = floor.grid, floor.queue, floor.grid[start]
    grid[start], queue[0], done, count = mark, start, 0, 1
    while done < count:
        for number in range(neighbours):
            place = np.uintp(queue[np.uintp(done)] + floor.steps[number])
            if grid[place] == old:
                grid[place], queue[np.uintp(count)] = mark, place
                count += 1
        done += 1
    return count


@helper
def number_rooms(floor: Floor, axes: Array, inside: int) -> int:
    rooms = 0
    for place in floor.inside[:inside]:
        if floor.grid[place] == UNNUMBERED:
            rooms += 1
            floor.room_sizes[rooms] = flood(floor, 2 * len(axes), as_int64(place), rooms)
    return rooms


@helper
def clear(floor: Floor, axes: Array, cells: Array, inside: int) -> None:
    for place in floor.inside[:inside]:
        floor.grid[place] = OUTSIDE
    for cell in cells:
        floor.grid[place_of(floor, cell)] = OUTSIDE
        for number in range(len(axes)):
            span = floor.spans[number, line_of(floor.numberings[number], cell[X], cell[Y], cell[Z])]
            span["last"] = span["first"] = 0
