"""A plan as an architect draws it, in millimetres, with the street at the bottom and y up."""

from math import ceil
from typing import NamedTuple

import numpy as np

from evolution.arrays import FloatArray
from evolution.encodings.plan.layout import Rectangle, Stretch
from evolution.encodings.plan.plans import OUTSIDE, Plan, wall_for_a_door
from evolution.encodings.plan.programme import Programme, Room
from evolution.encodings.plan.trees import ROW
from evolution.geometry.form import KIND, WALL, Form
from evolution.geometry.outlines import outlines_of
from evolution.problems.house.assessment import area_m2

_HALL, _LIVING, _PRIVATE, _SERVICE = "#e9e4d8", "#f6dfae", "#cfe3ee", "#d3e6cf"
_SERVICE_M2 = 8  # A smaller room that is not walked through is coloured as a service room.
_WINDOW_SHARE = 0.5  # Of its wall.
_LETTER_MM = 340
_LETTER_WIDTH = 0.6  # Over its height, on the generous side.

Point = tuple[float, float]
Box = tuple[float, float, float, float]  # The least x and y, then the greatest.


class Floor(NamedTuple):
    name: str
    area: str  # With its unit.
    box: Box
    colour: str
    letter_mm: float  # The size at which its name fits.
    is_turned: bool  # Whether its name reads upward.


class Swing(NamedTuple):
    """A door, drawn open."""

    hinge: Point
    shut: Point  # Where its far edge is when it is shut.
    open: Point

    @property
    def is_anticlockwise(self) -> bool:
        """Whether it opens that way."""
        shut, opened = np.subtract([self.shut, self.open], self.hinge)
        return bool(shut[0] * opened[1] > shut[1] * opened[0])


class Drawing(NamedTuple):
    size: Point
    walls: list[FloatArray]  # Closed outlines, each (corners, 2), with gaps for the doors.
    floors: list[Floor]
    doors: list[Swing]
    windows: list[Box]
    entrances: list[list[Point]]  # A triangle that points at each outer door.


def colour_of(room: Room | None) -> str:
    if room is None or room.is_hall:
        return _HALL
    if room.is_through:
        return _LIVING
    return _SERVICE if room.area_m2 < _SERVICE_M2 else _PRIVATE


def windows_of(plan: Plan, programme: Programme) -> list[Stretch]:
    """Return a window in the longest outside wall of each room that needs one, clear of doors."""
    least = wall_for_a_door(plan.cell_m)
    with_doors = [plan.wall_for(door) for door in plan.openings if door.source == OUTSIDE]
    windows = []
    for room in programme.rooms:
        if room.needs_window and room.name in plan.layout.rooms:
            walls = []
            for wall in plan.layout.outside_walls(plan.layout.rooms[room.name]):
                beside_the_door = wall._replace(length=(wall.length - least) // 2)
                walls.append(beside_the_door if wall in with_doors else wall)
            longest = max(walls, key=lambda wall: wall.length, default=None)
            if longest and longest.length >= least / 2:
                windows.append(longest.middle(ceil(_WINDOW_SHARE * longest.length)))
    return windows


def _point(wall: Stretch, along: float, across: float, cell_mm: float) -> Point:
    """Return a point given in cells from the low corner of a stretch of wall."""
    one = (wall.first + along) * cell_mm
    other = (wall.line + across) * cell_mm
    return (one, other) if wall.axis == ROW else (other, one)


def _inward(opening: Stretch, room: Rectangle) -> int:
    """Return 1 if a room lies on the higher side of its door, and -1 if on the lower."""
    return 1 if opening.line == (room.front if opening.axis == ROW else room.left) else -1


def _swing(opening: Stretch, room: Rectangle, cell_mm: float) -> Swing:
    """Hinge a door on the side of the nearer corner, so that it opens toward a wall."""
    inward = _inward(opening, room)
    face = max(inward, 0)
    low, high = (room.left, room.right) if opening.axis == ROW else (room.front, room.back)
    hinge = 0 if 2 * opening.first + opening.length <= low + high + 1 else opening.length
    return Swing(
        hinge=_point(opening, hinge, face, cell_mm),
        shut=_point(opening, opening.length - hinge, face, cell_mm),
        open=_point(opening, hinge, face + inward * opening.length, cell_mm),
    )


def _arrow(opening: Stretch, room: Rectangle, cell_mm: float) -> list[Point]:
    inward = _inward(opening, room)
    middle = opening.length / 2
    half = opening.length / 4
    tip = 0.5 - inward * 0.8
    base = tip - inward * 1.6 * half
    corners = ((middle, tip), (middle - half, base), (middle + half, base))
    return [_point(opening, along, across, cell_mm) for along, across in corners]


def _floor(name: str, plan: Plan, programme: Programme) -> Floor:
    room = plan.layout.rooms[name]
    cell_mm = 1000 * plan.cell_m
    area = f"{area_m2(room, plan.cell_m):.1f} m²"
    letters = _LETTER_WIDTH * max(len(name), len(area)) + 0.5
    is_turned = room.width * cell_mm < 0.8 * letters * _LETTER_MM and room.depth > room.width
    along, across = (room.depth, room.width) if is_turned else (room.width, room.depth)
    letter_mm = min(_LETTER_MM, max(along, 1) * cell_mm / letters, max(across, 1) * cell_mm / 3)
    left = (room.left + 1) * cell_mm
    front = (room.front + 1) * cell_mm
    box = (left, front, left + room.width * cell_mm, front + room.depth * cell_mm)
    return Floor(name, area, box, colour_of(programme.by_name.get(name)), letter_mm, is_turned)


def drawing_of(plan: Plan, programme: Programme) -> Drawing:
    cell_mm = 1000 * plan.cell_m
    rooms = plan.layout.rooms
    solid = Form("square", plan.cells[plan.cells[:, KIND] == WALL])
    points, lengths = outlines_of(solid, np.eye(3, 2, dtype=int))
    openings = plan.openings.items()
    return Drawing(
        size=(plan.width * cell_mm, plan.depth * cell_mm),
        walls=np.split((points + 0.5) * cell_mm, lengths.cumsum()[:-1]),
        floors=[_floor(name, plan, programme) for name in rooms],
        doors=[_swing(opening, rooms[door.target], cell_mm) for door, opening in openings],
        windows=[
            (*_point(window, 0, 0, cell_mm), *_point(window, window.length, 1, cell_mm))
            for window in windows_of(plan, programme)
        ],
        entrances=[
            _arrow(opening, rooms[door.target], cell_mm)
            for door, opening in openings
            if door.source == OUTSIDE
        ],
    )
