"""How well a plan meets its list of rooms: the limits that it breaks, and its qualities."""

from collections.abc import Iterator
from math import ceil, sqrt
from typing import NamedTuple

from evolution.encodings.plan.layout import Rectangle, gap, shared_wall
from evolution.encodings.plan.plans import OUTSIDE, Plan, door_cells, wall_for_a_door
from evolution.encodings.plan.programme import AREA_TOLERANCE, Programme, Room
from evolution.encodings.plan.trees import ROW
from evolution.problems.measures import Measure

LEAST_SIDE = 3  # In cells.

_MOST_DOOR_SHARE = 0.15  # Of the wall cells.
_LEAST_GARDEN_M = 1.5
_GOOD_PROPORTION = 1.4


def _count(name: str, label: str, description: str) -> Measure:
    return Measure(name, label, "", "lower", description)


# Each counts the breaches of one kind of limit.
LIMITS = (
    _count("wrong_areas", "Wrong areas", "Rooms over 15% off the list, missing or not listed."),
    _count("cramped", "Cramped rooms", "Rooms that are too narrow or too long."),
    _count("unreached", "Rooms with no way in", "From outside, by doors that the list allows."),
    _count("apart", "Neighbours apart", "Pairs that should adjoin, and share no door's width."),
    _count("windowless", "Windowless rooms", "Rooms that need an outside wall, and have none."),
    _count("misfits", "Other faults", "Off the plot, a shut-in garden, or too many doors."),
)
QUALITIES = (
    Measure("floor_area_m2", "Floor area", "m²", None, "Of all rooms, without walls."),
    Measure("area_error", "Area error", "%", "lower", "From the list, on average."),
    Measure("elongation", "Elongation", "%", "lower", "Length past 1.4 widths, on average."),
    Measure("outside_wall_m", "Outside wall", "m", "lower", "Along the rooms' insides."),
    Measure("sprawl", "Sprawl", "%", "lower", "Outside wall beyond that of a square house."),
    _count("makeshifts", "Makeshift doors", "Private rooms off living rooms; a side entrance."),
)


class Breach(NamedTuple):
    limit: str  # The name of one of `LIMITS`.
    size: float  # About 1 for a plain miss. It tells the search which of two bad plans is nearer.
    sentence: str


def area_m2(room: Rectangle, cell_m: float) -> float:
    return room.width * room.depth * cell_m * cell_m


def _proportion(room: Rectangle) -> float:
    return max(room.width, room.depth) / max(min(room.width, room.depth), 1)


def adjoin(plan: Plan, one: str, other: str) -> bool:
    """Whether two rooms share enough wall for a door."""
    wall = shared_wall(plan.layout.rooms[one], plan.layout.rooms[other])
    return wall is not None and wall.length >= wall_for_a_door(plan.cell_m)


def _room_breaches(plan: Plan, programme: Programme, room: Room) -> Iterator[Breach]:
    place = plan.layout.rooms[room.name]
    area = area_m2(place, plan.cell_m)
    error = abs(area / room.area_m2 - 1)
    if error >= AREA_TOLERANCE:
        sentence = f"{room.name} has {area:.1f} m², and should have {room.area_m2:g}."
        yield Breach("wrong_areas", 0.1 + 3 * (error - AREA_TOLERANCE), sentence)

    side = min(place.width, place.depth)
    # A cupboard cannot be as wide as the list asks of rooms, and is then held to a square.
    square = int(sqrt(room.area_m2) / plan.cell_m)
    least = max(min(ceil(programme.least_width_m / plan.cell_m - 1e-6), square), LEAST_SIDE)
    excess = _proportion(place) / programme.most_proportion
    if side < least:
        sentence = f"{room.name} is only {side * plan.cell_m:.1f} m wide."
        yield Breach("cramped", 0.2 + 2 * (1 - side / least), sentence)
    elif excess > 1 and not room.is_hall:
        sentence = f"{room.name} is {_proportion(place):.1f} times as long as it is wide."
        yield Breach("cramped", 0.1 + 2 * (1 - 1 / excess), sentence)

    if room.needs_window:
        longest = max((wall.length for wall in plan.layout.outside_walls(place)), default=0)
        if longest < wall_for_a_door(plan.cell_m):
            yield Breach("windowless", 1, f"{room.name} has no outside wall for a window.")


def _access_breaches(plan: Plan, programme: Programme) -> Iterator[Breach]:
    rooms = plan.layout.rooms
    entrance = programme.entrance.name
    ways = [way for door in plan.openings for way in (door, door[::-1]) if way in programme.ways_in]
    reached = [entrance]
    for source in reached:
        reached += [to for at, to in ways if at == source and to not in reached]
    if (OUTSIDE, entrance) not in plan.openings:
        yield Breach("unreached", 1.5, f"{entrance} has no front door.")
    for name in rooms:
        if name not in reached:
            yield Breach("unreached", 1, f"{name} has no way in that the list allows.")
    for one, other in programme.neighbours:
        if one in rooms and other in rooms and not adjoin(plan, one, other):
            distance_m = gap(rooms[one], rooms[other]) * plan.cell_m
            yield Breach("apart", 0.6 + distance_m / 10, f"{one} does not adjoin {other}.")


def _misfits(plan: Plan, programme: Programme) -> Iterator[Breach]:
    scale = plan.cell_m / programme.cell_m
    excess = scale * max(plan.width / programme.width, plan.depth / programme.depth)
    if excess > 1 + 1e-6:
        yield Breach("misfits", excess, "The house is larger than the plot.")
    for garden in plan.layout.gardens:
        if not plan.layout.edges_of(garden):
            yield Breach("misfits", 2, "A garden is shut in by rooms.")
        elif min(garden.width, garden.depth) * plan.cell_m < _LEAST_GARDEN_M:
            yield Breach("misfits", 1, f"A garden is less than {_LEAST_GARDEN_M} m wide.")
    doors = len(plan.openings) * door_cells(plan.cell_m)
    if doors > _MOST_DOOR_SHARE * (len(plan.cells) - doors):
        yield Breach("misfits", 0.5, f"Doors are over {_MOST_DOOR_SHARE:.0%} of the walls.")


def breaches(plan: Plan, programme: Programme) -> Iterator[Breach]:
    """Yield each way in which a plan breaks a limit."""
    for room in programme.rooms:
        if room.name in plan.layout.rooms:
            yield from _room_breaches(plan, programme, room)
        else:
            yield Breach("wrong_areas", 5, f"{room.name} is missing.")
    for name in plan.layout.rooms:
        if name not in programme.by_name:
            yield Breach("wrong_areas", 5, f"{name} is not in the list.")
    yield from _access_breaches(plan, programme)
    yield from _misfits(plan, programme)


def _makeshifts(plan: Plan, programme: Programme) -> int:
    count = 0
    for door, opening in plan.openings.items():
        if door.source == OUTSIDE:
            count += (opening.axis, opening.line) != (ROW, plan.layout.rooms[door.target].front)
        else:
            count += not programme.ways_in.get(door)
    return count


def qualities(plan: Plan, programme: Programme) -> dict[str, float]:
    """Return a value for each of `QUALITIES`."""
    layout = plan.layout
    errors = 0.0
    elongations = 0.0
    for room in programme.rooms:
        if place := layout.rooms.get(room.name):
            errors += abs(area_m2(place, plan.cell_m) / room.area_m2 - 1)
            if not room.is_hall:
                elongations += max(_proportion(place) / _GOOD_PROPORTION - 1, 0)
    places = layout.rooms.values()
    floor = sum(place.width * place.depth for place in places)
    outside_wall = sum(wall.length for place in places for wall in layout.outside_walls(place))
    return {
        "floor_area_m2": round(floor * plan.cell_m**2, 6),
        "area_error": 100 * errors / len(programme.rooms),
        "elongation": 100 * elongations / len(programme.rooms),
        "outside_wall_m": round(outside_wall * plan.cell_m, 6),
        "sprawl": 100 * max(outside_wall / (4 * sqrt(max(floor, 1))) - 1, 0),
        "makeshifts": _makeshifts(plan, programme),
    }
