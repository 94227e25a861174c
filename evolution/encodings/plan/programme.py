"""What a plan is asked for: a plot and a list of rooms, which architects call the programme."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

AREA_TOLERANCE = 0.15  # As a share of a room's listed area.


class Room(NamedTuple):
    name: str
    area_m2: float
    is_hall: bool = False  # It may be long, and other rooms should open off it.
    is_through: bool = False  # Whether people may walk through it, as they may through a hall.
    is_entrance: bool = False
    needs_window: bool = False
    next_to: tuple[str, ...] = ()
    off: str = ""  # The one room that it is entered from, if the list names one.


@dataclass(frozen=True)
class Programme:
    rooms: tuple[Room, ...]
    width: int  # Of the plot, in cells.
    depth: int
    cell_m: float
    least_width_m: float
    most_proportion: float

    @cached_property
    def by_name(self) -> dict[str, Room]:
        return {room.name: room for room in self.rooms}

    @cached_property
    def entrance(self) -> Room:
        """The room with the front door: the one so marked, a hall, or one to walk through."""
        return min(
            self.rooms,
            key=lambda room: (not room.is_entrance, not room.is_hall, not room.is_through),
        )

    @cached_property
    def neighbours(self) -> tuple[tuple[str, str], ...]:
        """Each pair of rooms that should adjoin, once."""
        pairs = (
            (min(room.name, other), max(room.name, other))
            for room in self.rooms
            for other in (*room.next_to, room.off)
            if other
        )
        return tuple(dict.fromkeys(pairs))

    @cached_property
    def ways_in(self) -> dict[tuple[str, str], bool]:
        """The rooms (from, into) that a door may join, and whether that is a proper way in.

        It is a makeshift to enter a private room from a living room that it was not listed next to.
        """
        has_hall = any(room.is_hall for room in self.rooms)
        ways = {}
        for source in self.rooms:
            for target in self.rooms:
                if target.off == source.name:
                    ways[source.name, target.name] = True
                elif source.is_through and not target.off and source is not target:
                    is_wanted = source.name in target.next_to or target.name in source.next_to
                    is_public = source.is_hall or target.is_through or not has_hall
                    ways[source.name, target.name] = is_wanted or is_public
        return ways
