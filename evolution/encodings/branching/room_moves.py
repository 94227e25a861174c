"""Mutations that change one of a form's rooms or doors, at a random place and by a random amount.

A room is here a connected group of cells from which no path leads outside. After each move the
walls are drawn afresh as the outline of the rooms, so walls that bound no room are dropped. The
moves know nothing of a problem's site, requirements or fitness.
"""

from collections.abc import Callable
from functools import lru_cache
from random import Random
from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray, Int64Array
from evolution.encodings.branching.cell_grid import LARGEST_GRID, CellGrid, random_place
from evolution.encodings.branching.redrawing import (
    PERMEABLE_BALL,
    SPACE_BALL,
    balls_of,
    moves_on,
    redrawn,
)
from evolution.encodings.branching.trees import Chromosome, Tree
from evolution.geometry.lattices import LATTICES, LatticeName

_REACH = 4  # In cells: the most that a new room extends from its first cell, or a wall moves.
_CLOSING_CHANCE = 0.25


class _Plan(NamedTuple):
    """A form as two masks. Its walls are the outline of its inside."""

    grid: CellGrid
    inside: BoolArray
    doors: BoolArray


@lru_cache(maxsize=8)
def _plan_of(chromosome: Chromosome, lattice: LatticeName) -> _Plan | None:
    balls = balls_of(chromosome, lattice)
    if balls is None:
        return None
    grid = CellGrid(lattice, balls.cells.min(axis=0), balls.cells.max(axis=0))
    if grid.size > LARGEST_GRID:
        return None
    moves = moves_on(grid, balls)
    # The empty cells of a box around the walls, less those that connect to its rim.
    levels = grid.normals @ balls.cells.T
    inside = grid.box(levels.min(axis=1) - 2, levels.max(axis=1) + 2) & (moves == SPACE_BALL)
    on_rim = int(inside.argmax())
    inside[grid.cluster(on_rim, inside)] = False
    return _Plan(grid, inside, moves == PERMEABLE_BALL)


def _walls(plan: _Plan) -> BoolArray:
    return plan.grid.with_outline(plan.inside) & ~plan.inside


def _doorways(plan: _Plan, walls: BoolArray, candidates: BoolArray) -> BoolArray:
    """Return the candidates that are walls with a room on one side, and no wall on the other."""
    places = np.flatnonzero(candidates & walls)[:, np.newaxis]
    leads_through = plan.inside[places + plan.grid.steps] & ~walls[places - plan.grid.steps]
    return plan.grid.mask(places[leads_through.any(axis=1), 0])


def _random_room(plan: _Plan, random: Random) -> Int64Array:
    """Return the places of one room, a large one more often. The plan must have a room."""
    start = random_place(plan.inside, random)
    assert start is not None
    return plan.grid.cluster(start, plan.inside)


def _without(plan: _Plan, places: Int64Array) -> _Plan:
    return plan._replace(inside=plan.inside & ~plan.grid.mask(places))


def _add_room(plan: _Plan, random: Random) -> _Plan:
    """Make a room of what is free of a random box, which begins beside a wall."""
    grid = plan.grid
    taken = grid.with_outline(plan.inside)
    # Only walls that connect to the origin are drawn, so the first room must lie there.
    is_first = not taken[grid.origin]
    built = grid.mask([grid.origin]) if is_first else taken
    start = random_place(grid.with_neighbours(built) & ~built & ~taken, random)
    if start is None:
        return plan
    levels = grid.normals @ grid.cells(np.array([start]))[0]
    behind = np.array([random.randint(0, _REACH) for _ in levels])
    ahead = np.array([random.randint(0, _REACH) for _ in levels])
    if is_first:  # It must not cover the origin.
        behind[levels > 0] = 0
        ahead[levels < 0] = 0
    room = grid.cluster(start, grid.box(levels - behind, levels + ahead) & ~taken)
    return plan._replace(inside=plan.inside | grid.mask(room))


def _remove_room(plan: _Plan, random: Random) -> _Plan:
    return _without(plan, _random_room(plan, random))


def _split_room(plan: _Plan, random: Random) -> _Plan:
    """Put a straight wall across a room."""
    room = _random_room(plan, random)
    levels = plan.grid.cells(room) @ random.choice(list(plan.grid.normals))
    return _without(plan, room[levels == levels[random.randrange(len(room))]])


def _push_wall(plan: _Plan, random: Random) -> _Plan:
    """Extend one layer of a room to one side. Any other room in the way gives up its cells."""
    grid = plan.grid
    room = _random_room(plan, random)
    levels = grid.normals @ grid.cells(room).T
    normal = random.randrange(len(levels))
    sign = random.choice((-1, 1))
    heights = sign * levels[normal]
    # The outermost layer moves a whole wall. Any other can fill a recess.
    height = heights.max() if random.random() < 0.5 else heights[random.randrange(len(room))]
    layer = levels[:, heights == height]
    least = layer.min(axis=1)
    most = layer.max(axis=1)
    moved_bounds = most if sign > 0 else least
    moved_bounds[normal] += sign * random.randint(1, _REACH)
    larger = grid.box(least, most) | grid.mask(room)
    return plan._replace(inside=plan.inside & ~grid.with_outline(larger) | larger)


def _pull_wall(plan: _Plan, random: Random) -> _Plan:
    """Take a room's outermost layers on one side, or in a direction of the lattice."""
    room = _random_room(plan, random)
    directions = [*plan.grid.normals, *LATTICES[plan.grid.lattice].axes]
    heights = plan.grid.cells(room) @ (random.choice((-1, 1)) * random.choice(directions))
    return _without(plan, room[heights > heights.max() - random.randint(1, _REACH)])


def _change_door(plan: _Plan, random: Random) -> _Plan:
    """Close a door, or open one of one cell wherever a wall can be passed."""
    walls = _walls(plan)
    closes = plan.doors.any() and random.random() < _CLOSING_CHANCE
    may_open = ~plan.doors & ~plan.grid.mask([plan.grid.origin])  # That cell is always solid.
    candidates = plan.doors if closes else _doorways(plan, walls, may_open)
    place = random_place(candidates, random)
    if place is None:
        return plan
    return plan._replace(doors=plan.doors ^ plan.grid.mask([place]))


ROOM_MOVES: dict[str, Callable[[_Plan, Random], _Plan]] = {
    "add_room": _add_room,
    "remove_room": _remove_room,
    "split_room": _split_room,
    "push_wall": _push_wall,
    "pull_wall": _pull_wall,
    "change_door": _change_door,
}


def has_room(chromosome: Chromosome, lattice: LatticeName) -> bool:
    plan = _plan_of(chromosome, lattice)
    return plan is not None and bool(plan.inside.any())


def with_rooms_changed(
    move: str, parent: Chromosome, allowed_turns: bytes, lattice: LatticeName, random: Random
) -> Tree | None:
    """Return a tree that draws, in one rewrite, the parent's form after one of `ROOM_MOVES`.

    Return None if the move changes nothing or leaves the origin off the walls, or if the form is
    too large.
    """
    plan = _plan_of(parent, lattice)
    if plan is None or not (move == "add_room" or plan.inside.any()):
        return None
    changed = ROOM_MOVES[move](plan, random)
    if np.array_equal(changed.inside, plan.inside) and np.array_equal(changed.doors, plan.doors):
        return None
    walls = _walls(changed)
    if not walls[plan.grid.origin]:  # The turtle fills its first cell, whatever the rule.
        return None
    doors = _doorways(changed, walls, changed.doors)
    return redrawn(plan.grid, walls, doors, allowed_turns)
