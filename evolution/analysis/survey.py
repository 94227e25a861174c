"""Surveying forms as buildings: walls, rooms, access, and how a space lies in them."""

import threading
from typing import NamedTuple

import numpy as np

from evolution.analysis import rooms
from evolution.analysis.access import (
    UNREACHED,
    Access,
    find_doors,
    forget_visits,
    largest_group,
    new_access,
    visit,
)
from evolution.analysis.rays import ORIGIN
from evolution.analysis.rooms import OUTSIDE, RoomGrid, new_room_grid
from evolution.arrays import Int32Array, Int64Array, Record, RecordArray
from evolution.geometry.form import HIGH, KIND, LOW, PERMEABLE, SPACE, Form, Forms
from evolution.geometry.lattices import LATTICES
from evolution.kernels import as_int64, helper, inlined, kernel

SURVEY = np.dtype(
    [
        ("walls", "i8"),
        ("inside", "i8"),
        ("rooms", "i8"),
        ("largest_room", "i8"),
        ("smallest_room", "i8"),
        ("sealed", "i8"),  # Rooms from which no path leads outside.
        ("door_cells", "i8"),
        ("doors", "i8"),
        ("linked", "i8"),  # Rooms in the largest group.
        ("reached", "i8"),  # Nodes of the justified graph, the outside included.
        ("total_depth", "i8"),
        ("space", "i8"),
        ("shared", "i8"),  # Cells of the space that are inside.
        ("by_origin", "i8"),  # Cells in the rooms that touch the origin, where a space begins.
    ]
)


class _Cells(NamedTuple):
    """The part of `Forms` that a kernel can take."""

    cells: Int32Array
    offsets: Int64Array


@inlined
def _is_in(box: Int32Array, cell: Int32Array) -> bool:
    within = True
    for axis in range(3):
        within &= (box[LOW, axis] <= cell[axis]) & (cell[axis] <= box[HIGH, axis])
    return within


@helper
def _survey_space(
    grid: RoomGrid, box: Int32Array, cells: Int32Array, is_all_space: bool, survey: Record
) -> None:
    """Count the cells of a space, and those of them that are inside. The origin is not one."""
    for cell in cells[1:]:
        if is_all_space or cell[KIND] == SPACE:
            survey["space"] += 1
            survey["shared"] += _is_in(box, cell) and grid.labels[rooms.place_of(grid, cell)] > 0


@helper
def _survey_rooms(grid: RoomGrid, axes: Int64Array, cells: Int32Array, survey: Record) -> None:
    survey["walls"] = rooms.mark_walls(grid, axes, cells)
    survey["inside"] = rooms.find_inside(grid, axes, cells)
    survey["rooms"] = rooms.number_rooms(grid, axes, as_int64(survey["inside"]))
    survey["smallest_room"] = survey["inside"]
    for number in range(1, survey["rooms"] + 1):
        survey["largest_room"] = max(survey["largest_room"], grid.room_sizes[number])
        survey["smallest_room"] = min(survey["smallest_room"], grid.room_sizes[number])
        survey["sealed"] += grid.is_sealed[number]
    for step in grid.steps[: 2 * len(axes)]:
        room = grid.labels[grid.strides[ORIGIN] + step]
        if room > 0:
            survey["by_origin"] += grid.room_sizes[room]
            grid.room_sizes[room] = 0  # It may touch the origin more than once.


@helper
def _survey_access(
    grid: RoomGrid, access: Access, axes: Int64Array, cells: Int32Array, survey: Record
) -> None:
    for cell in cells:
        survey["door_cells"] += cell[KIND] == PERMEABLE
    room_count = as_int64(survey["rooms"])
    door_count = find_doors(grid, access, 2 * len(axes), cells, room_count)
    survey["doors"] = door_count
    survey["linked"] = largest_group(access, grid.queue, room_count, door_count)
    forget_visits(access, room_count, door_count)
    survey["reached"], survey["total_depth"] = visit(access, grid.queue, as_int64(OUTSIDE))


@kernel
def _survey_all(
    grid: RoomGrid,
    access: Access,
    axes: Int64Array,
    forms: _Cells,
    boxes: Int32Array,
    spaces: _Cells,
    is_all_space: bool,
    clears: bool,
    surveys: RecordArray,
) -> None:
    for index in range(len(surveys)):
        cells = forms.cells[forms.offsets[index] : forms.offsets[index + 1]]
        survey = surveys[index]
        if len(cells):
            rooms.lay_out(grid, axes, boxes[index])
            _survey_rooms(grid, axes, cells, survey)
            _survey_access(grid, access, axes, cells, survey)
            space = spaces.cells[spaces.offsets[index] : spaces.offsets[index + 1]]
            _survey_space(grid, boxes[index], space, is_all_space, survey)
            if clears:
                rooms.clear(grid, axes, cells, as_int64(survey["inside"]))


class Layout(NamedTuple):
    """One form's rooms, numbered from 1. Node 0 of its graph is the outside."""

    inside: Int64Array  # (cells, 3)
    room_of: Int32Array  # (cells,): the room of each cell inside.
    depths: list[int | None]  # For each node; None if the outside does not lead to it.
    doors: list[list[int]]  # The nodes that each door touches.


class Surveyor(threading.local):
    """Surveys forms. Each thread has its own scratch space, which grows with the largest form."""

    def __init__(self) -> None:
        self._capacity = np.zeros(4, np.int64)  # The sides along x, y and z, then the cells.

    def _reserve(self, forms: Forms) -> None:
        needed = np.append(forms.longest_sides(), np.diff(forms.offsets).max() + 1)
        if (needed > self._capacity).any():
            # An eighth to spare, since forms tend to grow a little in each generation.
            self._capacity = np.maximum(self._capacity, needed + needed // 8)
            most_cells = int(self._capacity[3])
            self._grid = new_room_grid(self._capacity[:3], most_cells)
            self._access = new_access(self._grid, most_cells)

    def survey(
        self, forms: Forms, spaces: Forms | None = None, *, clears: bool = True
    ) -> RecordArray:
        """Return a `SURVEY` for each form.

        Each form's space is the same row of `spaces` if that is given, or else its `space` cells.
        Without `clears`, the rooms stay in the scratch space, so only one form can be surveyed.
        """
        self._reserve(forms)
        space = spaces or forms
        surveys = np.zeros(len(forms), SURVEY)
        _survey_all(
            self._grid,
            self._access,
            LATTICES[forms.lattice].axes,
            _Cells(forms.cells, forms.offsets),
            forms.boxes,
            _Cells(space.cells, space.offsets),
            spaces is not None,
            clears,
            surveys,
        )
        return surveys

    @classmethod
    def layout(cls, form: Form) -> Layout:
        """Return the rooms and doors of one form, which must have walls."""
        walls = form.cells[form.cells[:, KIND] != SPACE]
        low = walls[:, :3].min(axis=0)
        high = walls[:, :3].max(axis=0)
        offsets = np.array([0, len(walls)], np.int64)
        batch = Forms(form.lattice, walls, offsets, np.array([[low, high]], np.int32))
        surveyor = cls()
        [survey] = surveyor.survey(batch, clears=False)

        places = surveyor._grid.inside[: survey["inside"]]
        grid_shape = high - low + 3  # The box, with a margin of one cell.
        inside = np.column_stack(np.unravel_index(places, grid_shape, order="F")) + low - 1
        access = surveyor._access
        depths = access.rooms["depth"][: survey["rooms"] + 1].tolist()
        touched = access.touches["room"]
        return Layout(
            inside=inside,
            room_of=surveyor._grid.labels[places],
            depths=[None if depth == UNREACHED else depth for depth in depths],
            doors=[
                touched[first:end].tolist() for first, end, _ in access.doors[: survey["doors"]]
            ],
        )
