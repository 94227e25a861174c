"""The inside of a form and its rooms (Coates, Broughton and Jackson 1999).

A cell that is no wall is inside if a ray in every neighbour direction meets a wall. The work grows
with the walls and the cells between them, not with the bounding box: tables are cleared by going
over the cells that marked them.
"""

from typing import NamedTuple

import numpy as np

from evolution.analysis.rays import (
    ALONG,
    NUMBERING_COLUMNS,
    ORIGIN,
    line_of,
    most_lines,
    number_lines,
)
from evolution.arrays import BoolArray, Int32Array, Int64Array, IntArray, RecordArray
from evolution.geometry.form import HIGH, KIND, LOW, PERMEABLE, SPACE, X, Y, Z
from evolution.kernels import as_int64, helper, inlined

# What the grid holds, besides the numbers of rooms, which count from 1.
OUTSIDE, SOLID, DOOR, DOOR_SEEN, UNNUMBERED = 0, -1, -2, -3, -4

_MOST_AXES = 6
_FAR = 2**14  # Beyond any coordinate, so that a line with no walls can hold zeros.
# The walls on a line: _FAR plus the last one's coordinate, and _FAR less the first one's.
_SPAN = np.dtype([("last", "i2"), ("first", "i2")])


class RoomGrid(NamedTuple):
    """Scratch space for finding one form's rooms.

    The grid is the form's bounding box with a margin of one cell. A place is an index into it.
    """

    labels: Int32Array  # (places,): a room's number, or one of the labels above.
    spans: RecordArray  # (axes, lines) of `_SPAN`.
    numberings: Int64Array  # (axes, NUMBERING_COLUMNS)
    strides: Int64Array  # (4,): along x, y and z, then at ORIGIN the origin's place.
    steps: Int64Array  # (2 × axes,): from a cell's place to each neighbour's.
    inside: Int32Array  # The places that are inside, in the order found.
    queue: Int32Array  # The places that the last flood fill reached.
    room_sizes: Int32Array  # In cells, by a room's number.
    is_sealed: BoolArray  # By a room's number.


def new_room_grid(sides: Int64Array, cells: int) -> RoomGrid:
    """Return a grid for forms whose boxes have at most these sides, and at most so many cells."""
    volume = int((sides + 2).prod())
    most = min(volume, cells * int(sides.max())) + 2  # A line's inside lies between two walls.
    return RoomGrid(
        labels=np.zeros(volume, np.int32),
        spans=np.zeros((_MOST_AXES, most_lines(sides)), _SPAN),
        numberings=np.empty((_MOST_AXES, NUMBERING_COLUMNS), np.int64),
        strides=np.empty(4, np.int64),
        steps=np.empty(2 * _MOST_AXES, np.int64),
        inside=np.empty(most, np.int32),
        queue=np.empty(most, np.int32),
        room_sizes=np.empty(most, np.int32),
        is_sealed=np.empty(most, bool),
    )


@inlined
def place_of(grid: RoomGrid, cell: IntArray) -> int:
    strides = grid.strides
    return int(cell[X] * strides[X] + cell[Y] * strides[Y] + cell[Z] * strides[Z] + strides[ORIGIN])


@helper
def lay_out(grid: RoomGrid, axes: Int64Array, box: Int32Array) -> None:
    """Set the grid's strides, steps and line numberings for a form with this bounding box."""
    stride = 1
    grid.strides[ORIGIN] = 0
    for axis in range(3):
        grid.strides[axis] = stride
        grid.strides[ORIGIN] += (1 - box[LOW, axis]) * stride
        stride *= box[HIGH, axis] - box[LOW, axis] + 3
    for number in range(len(axes)):
        number_lines(axes[number], box, grid.numberings[number])
        step = place_of(grid, axes[number]) - grid.strides[ORIGIN]
        grid.steps[2 * number] = step
        grid.steps[2 * number + 1] = -step


@helper
def mark_walls(grid: RoomGrid, axes: Int64Array, cells: Int32Array) -> int:
    """Label the walls, note the first and last on each line, and return how many there are."""
    walls = 0
    for cell in cells:
        if cell[KIND] != SPACE:
            walls += 1
            grid.labels[place_of(grid, cell)] = DOOR if cell[KIND] == PERMEABLE else SOLID
            for number in range(len(axes)):
                numbering = grid.numberings[number]
                span = grid.spans[number, line_of(numbering, cell[X], cell[Y], cell[Z])]
                span["last"] = max(span["last"], _FAR + cell[numbering[ALONG]])
                span["first"] = max(span["first"], _FAR - cell[numbering[ALONG]])
    return walls


@inlined
def _is_enclosed(grid: RoomGrid, axes: int, x: int, y: int, z: int) -> bool:
    """Whether walls lie both ways along every axis but the first."""
    for number in range(1, axes):
        numbering = grid.numberings[number]
        span = grid.spans[number, np.uintp(line_of(numbering, x, y, z))]
        at = x if numbering[ALONG] == X else y if numbering[ALONG] == Y else z
        if (span["last"] <= _FAR + at) | (span["first"] <= _FAR - at):
            return False
    return True


@helper
def find_inside(grid: RoomGrid, axes: Int64Array, cells: Int32Array) -> int:
    """List the cells that are inside, label them `UNNUMBERED`, and return how many there are.

    Only cells between the first and last wall of a line along the first axis are tried.
    """
    count = 0
    numbering = grid.numberings[0]
    step = grid.steps[0]
    dy, dz = axes[0, Y], axes[0, Z]
    for cell in cells:
        span = grid.spans[0, line_of(numbering, cell[X], cell[Y], cell[Z])]
        if span["first"] == _FAR - cell[X] and cell[KIND] != SPACE:  # The line's first wall.
            place = place_of(grid, cell)
            y, z = as_int64(cell[Y]), as_int64(cell[Z])
            for x in range(cell[X] + 1, span["last"] - _FAR):
                place += step
                y += dy
                z += dz
                if _is_enclosed(grid, len(axes), x, y, z) and not grid.labels[np.uintp(place)]:
                    grid.labels[np.uintp(place)] = UNNUMBERED
                    grid.inside[count] = place
                    count += 1
    return count


@helper
def flood_fill(grid: RoomGrid, neighbours: int, start: int, label: int) -> int:
    """Give `label` to the connected places that are labelled as `start` is.

    Return how many there are. They are left at the start of the queue.
    """
    labels = grid.labels
    queue = grid.queue
    old_label = labels[start]
    labels[start] = label
    queue[0] = start
    count = 1
    done = 0
    while done < count:
        for number in range(neighbours):
            place = np.uintp(queue[np.uintp(done)] + grid.steps[number])
            if labels[place] == old_label:
                labels[place] = label
                queue[np.uintp(count)] = place
                count += 1
        done += 1
    return count


@helper
def _is_sealed(grid: RoomGrid, neighbours: int, size: int) -> bool:
    """Whether no path leads outside from the room of `size` cells that was flooded last.

    Its neighbours are enough to tell: from a cell that is not inside, some ray leads straight out.
    """
    for place in grid.queue[:size]:
        for number in range(neighbours):
            if grid.labels[np.uintp(place + grid.steps[number])] == OUTSIDE:
                return False
    return True


@helper
def number_rooms(grid: RoomGrid, axes: Int64Array, inside: int) -> int:
    """Number the connected groups of the `inside` cells from 1, and return how many there are."""
    rooms = 0
    for place in grid.inside[:inside]:
        if grid.labels[place] == UNNUMBERED:
            rooms += 1
            size = flood_fill(grid, 2 * len(axes), as_int64(place), rooms)
            grid.room_sizes[rooms] = size
            grid.is_sealed[rooms] = _is_sealed(grid, 2 * len(axes), size)
    return rooms


@helper
def clear(grid: RoomGrid, axes: Int64Array, cells: Int32Array, inside: int) -> None:
    """Undo what one form marked, so that the grid is ready for the next."""
    for place in grid.inside[:inside]:
        grid.labels[place] = OUTSIDE
    for cell in cells:
        grid.labels[place_of(grid, cell)] = OUTSIDE
        for number in range(len(axes)):
            span = grid.spans[number, line_of(grid.numberings[number], cell[X], cell[Y], cell[Z])]
            span["last"] = span["first"] = 0
