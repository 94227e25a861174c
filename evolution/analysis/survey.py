"""Surveying forms as buildings: walls, rooms, access, and how a space lies in them."""

import threading
from typing import NamedTuple

import numpy as np

from evolution.analysis import access as doors
from evolution.analysis import rooms
from evolution.analysis.access import UNREACHED, Access, new_access
from evolution.analysis.rooms import OUTSIDE, Floor, new_floor
from evolution.geometry.form import HIGH, KIND, LOW, SPACE, Form, Forms
from evolution.geometry.lattices import LATTICES
from evolution.kernels import Array, as_int64, helper, inlined, kernel

SURVEY = np.dtype(
    [
        ("walls", "i8"),
        ("inside", "i8"),
        ("rooms", "i8"),
        ("largest_room", "i8"),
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
    cells: Array
    offsets: Array


@inlined
def _is_in(box: Array, cell: Array) -> bool:
    within = True
    for axis in range(3):
        within &= (box[LOW, axis] <= cell[axis]) & (cell[axis] <= box[HIGH, axis])
    return within


@helper
def _survey_space(
    floor: Floor, box: Array, cells: Array, is_all_space: bool, survey: Array
) -> None:
    """Count the cells of a space, and those of them that are inside. The origin is not one."""
    for cell in cells[1:]:
        if is_all_space or cell[KIND] == SPACE:
            survey["space"] += 1
            survey["shared"] += _is_in(box, cell) and floor.grid[rooms.place_of(floor, cell)] > 0


@helper
def _survey_rooms(floor: Floor, axes: Array, cells: Array, survey: Array) -> None:
    survey["walls"] = rooms.raise_walls(floor, axes, cells)
    survey["inside"] = rooms.find_inside(floor, axes, cells)
    survey["rooms"] = rooms.number_rooms(floor, axes, as_int64(survey["inside"]))
    for size in floor.room_sizes[1 : survey["rooms"] + 1]:
        survey["largest_room"] = max(survey["largest_room"], size)
    for step in floor.steps[: 2 * len(axes)]:
        room = floor.grid[floor.strides[3] + step]
        if room > 0:
            survey["by_origin"] += floor.room_sizes[room]
            floor.room_sizes[room] = 0  # It may touch the origin more than once.


@helper
def _survey_access(floor: Floor, access: Access, axes: Array, cells: Array, survey: Array) -> None:
    count = as_int64(survey["rooms"])
    survey["doors"] = doors.find_doors(floor, access, 2 * len(axes), cells, count)
    survey["linked"] = doors.largest_group(access, floor.queue, count, as_int64(survey["doors"]))
    doors.forget_visits(access, count, as_int64(survey["doors"]))
    survey["reached"], survey["total_depth"] = doors.visit(access, floor.queue, as_int64(OUTSIDE))


@kernel
def _survey_all(
    floor: Floor,
    access: Access,
    axes: Array,
    forms: _Cells,
    boxes: Array,
    spaces: _Cells,
    is_all_space: bool,
    clears: bool,
    surveys: Array,
) -> None:
    for index in range(len(surveys)):
        cells, survey = forms.cells[forms.offsets[index] : forms.offsets[index + 1]], surveys[index]
        if len(cells):
            rooms.lay_out(floor, axes, boxes[index])
            _survey_rooms(floor, axes, cells, survey)
            _survey_access(floor, access, axes, cells, survey)
            space = spaces.cells[spaces.offsets[index] : spaces.offsets[index + 1]]
            _survey_space(floor, boxes[index], space, is_all_space, survey)
            if clears:
                rooms.clear(floor, axes, cells, as_int64(survey["inside"]))


class Layout(NamedTuple):
    """One form's rooms, numbered from 1. Node 0 of its graph is the outside."""

    inside: Array  # (cells, 3)
    room_of: Array  # For each cell inside.
    depths: list[int | None]  # For each node; None if the outside does not lead to it.
    doors: list[list[int]]  # The nodes that each door touches.


class Surveyor(threading.local):
    """Each thread has its own scratch space, which grows to hold the largest form yet."""

    def __init__(self) -> None:
        self._needs = np.zeros(4, np.int64)  # The sides, then the cells.

    def survey(self, forms: Forms, spaces: Forms | None = None, *, clears: bool = True) -> Array:
        """Return a `SURVEY` for each form.

        Each form's space is its own `space` cells, or else the same row of `spaces`.
        """
        counts = np.diff(forms.offsets)
        boxes = forms.boxes[counts > 0]
        sides = (boxes[:, HIGH] - boxes[:, LOW]).max(axis=0, initial=0) + 1
        needs = np.append(sides, counts.max() + 1)
        if (needs > self._needs).any():
            self._needs = np.maximum(self._needs, needs + needs // 8)
            self._floor = new_floor(self._needs[:3], int(self._needs[3]))
            self._access = new_access(self._floor, int(self._needs[3]))
        space, surveys = spaces or forms, np.zeros(len(forms), SURVEY)
        _survey_all(
            self._floor,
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
        """Of a form that has cells."""
        surveyor, cells = cls(), form.cells[form.cells[:, KIND] != SPACE]
        box = np.array([[cells[:, :3].min(axis=0), cells[:, :3].max(axis=0)]], np.int32)
        alone = Forms(form.lattice, cells, np.array([0, len(cells)], np.int64), box)
        [survey] = surveyor.survey(alone, clears=False)
        floor, access = surveyor._floor, surveyor._access
        places = floor.inside[: survey["inside"]]
        padded = box[0, HIGH] - box[0, LOW] + 3
        inside = np.column_stack(np.unravel_index(places, padded, order="F")) + box[0, LOW] - 1
        depths = access.rooms["depth"][: survey["rooms"] + 1].tolist()
        touched = access.touches["room"]
        return Layout(
            inside,
            floor.grid[places],
            [None if depth == UNREACHED else depth for depth in depths],
            [touched[first:end].tolist() for first, end, _ in access.doors[: survey["doors"]]],
        )
