"""The outlines of one layer of a form, traced from cell to cell in time linear in the cells."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evolution.arrays import FloatArray, IntArray
from evolution.geometry.faces import FacedForm, boundary
from evolution.geometry.form import Form, extents
from evolution.geometry.lattices import LATTICES, centres
from evolution.geometry.solids import FUSING, RADII, neighbours, point_keys

_CIRCLE_POINTS = 48  # Every direction to a neighbour then passes through one of them.


class Outlines(NamedTuple):
    """Closed loops that never cross themselves. Outer ones run anticlockwise, holes clockwise."""

    points: FloatArray  # (points, 2): one loop after another.
    lengths: IntArray  # (loops,): the points in each.


def _cycles(following: IntArray) -> Iterator[list[int]]:
    """Yield the cycles of a permutation."""
    successors = following.tolist()
    is_seen = bytearray(len(successors))
    for start in range(len(successors)):
        cycle = []
        at = start
        while not is_seen[at]:
            is_seen[at] = True
            cycle.append(at)
            at = successors[at]
        if cycle:
            yield cycle


def _simple_loops(cycle: list[int], places: list[int]) -> Iterator[list[int]]:
    """Cut a cycle into loops wherever it comes back to one of its `places`."""
    loop: list[int] = []
    position_of: dict[int, int] = {}
    for item, place in zip(cycle, places, strict=True):
        position = position_of.setdefault(place, len(loop))
        if position < len(loop):
            yield loop[position:]
            del loop[position:]
        loop.append(item)
    yield loop


def _square_outlines(layer: Form, page: IntArray) -> Outlines:
    """Follow the exposed sides of squares, with the material on the left."""
    directions = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])
    beside = neighbours(layer.cells[:, :3], directions @ page.T)
    cells, sides = np.nonzero(beside < 0)
    numbers = (beside < 0).cumsum().reshape(-1, 4) - 1  # Of the exposed sides.

    onward = (sides + 1) % 4
    ahead = beside[cells, onward]
    diagonal = beside[ahead, sides]
    turns_left = ahead < 0
    turns_right = ~turns_left & (diagonal >= 0)
    following = numbers[ahead, sides]
    following[turns_left] = numbers[cells, onward][turns_left]
    following[turns_right] = numbers[diagonal, sides - 1][turns_right]

    to_end = directions + np.roll(directions, -1, axis=0)  # In half cells, by side.
    places = 2 * point_keys(layer.cells[:, :3])[cells] + point_keys(to_end @ page.T)[sides]
    is_corner = (turns_left | turns_right).tolist()
    order: list[int] = []
    lengths = []
    for cycle in _cycles(following):
        corners = [side for side in cycle if is_corner[side]]
        for loop in _simple_loops(corners, places[corners].tolist()):
            order += loop
            lengths.append(len(loop))

    middles, widths = extents(layer)
    cells = cells[order]
    points = (middles @ page)[cells] + to_end[sides[order]] / 2 * (widths @ abs(page))[cells]
    # Rounded, two cells' ways of working out the side that they share give the same number.
    return Outlines(points.round(7), np.array(lengths))


def _disc_outlines(layer: Form, page: IntArray) -> Outlines:
    """Follow the rims of fused discs, each of which overlaps only its neighbours.

    A rim is cut into arcs, from just past one neighbour's place to just past the next one's.
    If that next neighbour is there, the arc stops where their rims cross, and goes on in its rim.
    """
    steps = LATTICES[layer.lattice].neighbours
    steps = steps[steps @ np.cross(*page.T) == 0]
    offsets = centres(layer.lattice, steps) @ page @ np.array([1, 1j])
    anticlockwise = np.angle(offsets).argsort()
    offsets = offsets[anticlockwise]
    arcs = len(steps)

    # The arc that ends at a neighbour along +x, as complex numbers, and last where it may stop.
    turned = np.arange(-_CIRCLE_POINTS // 2, _CIRCLE_POINTS // 2)
    rim = FUSING * RADII[layer.lattice] * np.exp(2j * np.pi * turned / _CIRCLE_POINTS)
    halfway = abs(offsets[0]) / 2
    covered = np.flatnonzero(rim.real > halfway)
    either_side = rim[covered[0] - 1 : covered[0] + 1]
    crossing = np.interp(halfway, either_side.real, either_side)
    arc = np.r_[rim[: covered[-1] + 1][-_CIRCLE_POINTS // arcs :], crossing]
    is_drawn_if_open = np.arange(len(arc)) < len(arc) - 1
    is_drawn_if_joined = np.r_[arc[:-1].real <= halfway, True]

    beside = neighbours(layer.cells[:, :3], steps[anticlockwise]).ravel()
    cells, ends = np.divmod(np.arange(len(beside)), arcs)
    own_next = arcs * cells + (ends + 1) % arcs
    neighbours_next = arcs * beside + (ends + 1 + arcs // 2) % arcs
    cycles = list(_cycles(np.where(beside < 0, own_next, neighbours_next)))
    order = np.concatenate(cycles)
    is_drawn = np.where(beside[order, None] < 0, is_drawn_if_open, is_drawn_if_joined)

    middles = centres(layer.lattice, layer.cells) @ page @ np.array([1, 1j])
    arc_by_end = np.outer(offsets / abs(offsets), arc)
    points = (middles[cells[order], None] + arc_by_end[ends[order]])[is_drawn]
    first_arcs = np.cumsum([0, *map(len, cycles[:-1])])
    lengths = np.add.reduceat(is_drawn.sum(axis=1), first_arcs)
    return Outlines(np.c_[points.real, points.imag].round(7), lengths)


def _face_outlines(form: FacedForm) -> Outlines:
    loops = []
    for points in boundary(form):
        _, places = np.unique(points, axis=0, return_inverse=True)
        in_order = list(range(len(points)))
        loops += [points[loop] for loop in _simple_loops(in_order, places.ravel().tolist())]
    return Outlines(np.concatenate(loops), np.array(list(map(len, loops))))


def outlines_of(layer: Form, page: IntArray) -> Outlines:
    """Return the outlines of cells that lie in one plane across an axis.

    The columns of `page`, of shape (3, 2), are the unit steps that run right and up in that plane.
    Squares that meet only at a corner are not joined. Polygons are always seen from above.
    """
    if isinstance(layer, FacedForm):
        return _face_outlines(layer)
    return (_disc_outlines if layer.lattice in RADII else _square_outlines)(layer, page)
