"""Choosing the doors of a plan, so that each room is reached as directly as the list allows."""

from collections import deque

from evolution.encodings.plan.plans import OUTSIDE, Door, Plan
from evolution.encodings.plan.programme import Programme


def doors_for(plan: Plan, programme: Programme) -> tuple[Door, ...]:
    """Return a door into each room that can be reached, and between living rooms that adjoin.

    A private room gets one door. Makeshift ways in are taken only when no proper one is left.
    """
    entrance = programme.entrance.name
    front_door = Door(OUTSIDE, entrance)
    doors = [front_door] if plan.wall_for(front_door) else []
    reached = {entrance}
    proper: deque[Door] = deque()
    makeshift: deque[Door] = deque()

    def look_from(source: str) -> None:
        for target in programme.by_name:
            if target not in reached and (source, target) in programme.ways_in:
                ways = proper if programme.ways_in[source, target] else makeshift
                ways.append(Door(source, target))

    look_from(entrance)
    while proper or makeshift:
        door = (proper or makeshift).popleft()
        if door.target not in reached and plan.wall_for(door):
            doors.append(door)
            reached.add(door.target)
            look_from(door.target)

    for one, other in programme.neighbours:
        door = Door(one, other)
        is_two_way = (one, other) in programme.ways_in and (other, one) in programme.ways_in
        is_new = door not in doors and Door(other, one) not in doors
        if is_two_way and is_new and plan.wall_for(door):
            doors.append(door)
    return tuple(doors)
