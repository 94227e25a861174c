"""The four lattices, as tables that say where a turtle steps and how it turns."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from evolution.arrays import FloatArray, Int64Array, IntArray, UInt8Array
from evolution.geometry.packing import pack

CellLatticeName = Literal["cubic", "isospatial", "square", "hex"]
# `continuous` is open space. It has no cells, and so is not among `LATTICES`.
LatticeName = Literal[CellLatticeName, "continuous"]

NAMED_TURNS = ("clockwise", "counterclockwise", "left", "right", "up", "down")
TURNS = (*NAMED_TURNS, "POS1", "POS2", "POS3", "POS4", "POS5", "POS6")
TURN_PERIOD = 12  # Twelve of any turn is no turn, with four headings in a circle or with six.
MAX_HEADINGS = 24


@dataclass(frozen=True, eq=False)
class Lattice:
    """How a turtle moves on one lattice. Its heading is a number, and starts as 0."""

    name: LatticeName
    dimensions: int
    steps: Int64Array  # (headings,): one step forward, packed.
    turns: UInt8Array  # At (turn × TURN_PERIOD + count) × MAX_HEADINGS + heading: the new heading.
    # At rotation × MAX_HEADINGS + heading: the new heading. Any series of turns is one rotation,
    # which is named by the heading that it leads to from heading 0.
    rotations: UInt8Array
    axes: Int64Array  # (axes, 3): of each two opposite steps, the one whose first nonzero is 1.

    @property
    def neighbours(self) -> Int64Array:
        """The steps to a cell's neighbours, of shape (2 × axes, 3): `axes`, then the opposites."""
        return np.concatenate([self.axes, -self.axes])


def _tabulate(
    name: LatticeName, dimensions: int, steps: list[list[int]], turned_once: list[list[int]]
) -> Lattice:
    """Return a lattice, given each heading's step and its new heading after each of `TURNS`."""
    turns = np.zeros((len(TURNS), TURN_PERIOD, MAX_HEADINGS), np.uint8)
    for turn, once in enumerate(np.array(turned_once).T):
        headings = np.arange(len(once))
        for count in range(TURN_PERIOD):
            turns[turn, count, : len(once)] = headings
            headings = once[headings]
    packed = np.array([pack(*step) for step in steps], np.int64)
    axes = sorted({tuple(step) for step in steps if step > [0, 0, 0]}, reverse=True)
    rotations = _rotations(np.array(turned_once))
    return Lattice(name, dimensions, packed, turns.ravel(), rotations, np.array(axes, np.int64))


def _rotations(turned_once: IntArray) -> UInt8Array:
    """Return a lattice's `rotations`, given the heading after each turn: (headings, turns)."""
    rotations = np.zeros((MAX_HEADINGS, MAX_HEADINGS), np.uint8)
    rotations[0, : len(turned_once)] = range(len(turned_once))
    reached = [0]
    for rotation in reached:  # The list grows until every heading has been reached.
        for turn, further in enumerate(turned_once[rotation].tolist()):
            if further not in reached:
                rotations[further] = turned_once[rotations[rotation], turn]
                reached.append(further)
    return rotations.ravel()


def centres(lattice: LatticeName, cells: IntArray) -> FloatArray:
    """Return where cells lie in space, of shape (cells, 3), from their first three columns."""
    points: FloatArray = np.asarray(cells)[:, :3].astype(float)
    if lattice == "hex":  # Its y axis lies at 60° to x. The other lattices are Cartesian.
        basis: FloatArray = np.array([[1, 0, 0], [0.5, 0.75**0.5, 0], [0, 0, 1]])
        return points @ basis
    return points


def _spatial(name: LatticeName, step: tuple[int, int, int]) -> Lattice:
    """Return a 3D lattice. A heading is one of 24 rotations, with the turtle's axes as columns."""
    about_x = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]])
    about_y = np.array([[0, 0, 1], [0, 1, 0], [-1, 0, 0]])
    about_z = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]])
    rotations = [about_x, about_x.T, about_y, about_y.T, about_z, about_z.T]
    frames = [np.eye(3, dtype=int).tolist()]
    turned_once = []
    for frame in frames:  # The list grows until every rotation has been reached.
        turned = [(np.array(frame) @ rotation).tolist() for rotation in rotations]
        frames.extend(new for new in turned if new not in frames)
        turned_once.append([frames.index(new) for new in turned] * 2)
    return _tabulate(name, 3, (np.array(frames) @ step).tolist(), turned_once)


def _planar(name: LatticeName, steps: list[tuple[int, int]]) -> Lattice:
    """Return a 2D lattice, given the step of each heading in anticlockwise order."""
    left_turns = {"left": 1, "right": -1, "POS1": 1, "POS2": -1, "POS3": 2, "POS4": -2}
    turned_once = [
        [(heading + left_turns.get(turn, 0)) % len(steps) for turn in TURNS]
        for heading in range(len(steps))
    ]
    return _tabulate(name, 2, [[x, y, 0] for x, y in steps], turned_once)


LATTICES: dict[str, Lattice] = {
    lattice.name: lattice
    for lattice in (
        _spatial("cubic", (1, 0, 0)),
        _spatial("isospatial", (1, 1, 0)),
        _planar("square", [(0, 1), (-1, 0), (0, -1), (1, 0)]),
        _planar("hex", [(1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1)]),
    )
}
