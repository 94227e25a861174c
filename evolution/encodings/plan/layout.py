"""Where a slicing tree's rooms lie. Coordinates count cells, and a wall is one cell thick."""

from math import sqrt
from typing import NamedTuple

from evolution.encodings.plan.trees import COLUMN, GARDEN, ROW, Leaf, Tree, leaves


class Rectangle(NamedTuple):
    """The cells in which a room's four walls stand. Neighbours share a wall."""

    left: int
    front: int
    right: int
    back: int

    @property
    def width(self) -> int:
        """The clear cells from left to right."""
        return max(self.right - self.left - 1, 0)

    @property
    def depth(self) -> int:
        """The clear cells from front to back."""
        return max(self.back - self.front - 1, 0)


class Stretch(NamedTuple):
    """A straight run of wall cells."""

    axis: int  # ROW if it runs along x.
    line: int  # Its other coordinate.
    first: int
    length: int

    def middle(self, length: int) -> "Stretch":
        return Stretch(self.axis, self.line, self.first + (self.length - length) // 2, length)


def shared_wall(one: Rectangle, other: Rectangle) -> Stretch | None:
    """Return the wall that has the inside of one rectangle on each side, if there is any."""
    if one.right == other.left or one.left == other.right:
        first = max(one.front, other.front) + 1
        length = min(one.back, other.back) - first
        return Stretch(COLUMN, max(one.left, other.left), first, length) if length > 0 else None
    if one.back == other.front or one.front == other.back:
        first = max(one.left, other.left) + 1
        length = min(one.right, other.right) - first
        return Stretch(ROW, max(one.front, other.front), first, length) if length > 0 else None
    return None


def gap(one: Rectangle, other: Rectangle) -> int:
    """Return how many cells lie between two rectangles, along x and y together."""
    across = max(one.left - other.right, other.left - one.right, 0)
    along = max(one.front - other.back, other.front - one.back, 0)
    return across + along


def gross_cells(area_m2: float, cell_m: float) -> float:
    """Return the cells that a square room takes, with half of each of its walls."""
    side = sqrt(area_m2) / cell_m + 1
    return side * side


def gross_cells_of(tree: Tree, cell_m: float) -> float:
    total = 0.0
    for leaf in leaves(tree):  # `sum` rounds differently in different versions of Python.
        total += gross_cells(leaf.area_m2, cell_m)
    return total


class Layout:
    """Shares a rectangle of `width` by `depth` cells among a tree's leaves, by their areas."""

    def __init__(self, tree: Tree, width: int, depth: int, cell_m: float) -> None:
        self.bounds = Rectangle(0, 0, width - 1, depth - 1)
        self.rooms: dict[str, Rectangle] = {}
        self.gardens: list[Rectangle] = []
        self._cell_m = cell_m
        self._share(tree, self.bounds)

    def _share(self, tree: Tree, whole: Rectangle) -> None:
        if isinstance(tree, Leaf):
            if tree.name == GARDEN:
                self.gardens.append(whole)
            else:
                self.rooms[tree.name] = whole
            return
        left, front, right, back = whole
        low, high = (left, right) if tree.axis == ROW else (front, back)
        running = [0.0]
        for part in tree.parts:
            running.append(running[-1] + gross_cells_of(part, self._cell_m))
        start = low
        for part, so_far in zip(tree.parts, running[1:], strict=True):
            end = low + round((high - low) * so_far / running[-1])
            if tree.axis == ROW:
                self._share(part, Rectangle(start, front, end, back))
            else:
                self._share(part, Rectangle(left, start, right, end))
            start = end

    def edges_of(self, room: Rectangle) -> list[Stretch]:
        """Return those of a rectangle's sides that lie on the bounds."""
        edges = []
        if room.front == 0:
            edges.append(Stretch(ROW, 0, room.left + 1, room.width))
        if room.back == self.bounds.back:
            edges.append(Stretch(ROW, room.back, room.left + 1, room.width))
        if room.left == 0:
            edges.append(Stretch(COLUMN, 0, room.front + 1, room.depth))
        if room.right == self.bounds.right:
            edges.append(Stretch(COLUMN, room.right, room.front + 1, room.depth))
        return edges

    def outside_walls(self, room: Rectangle) -> list[Stretch]:
        """Return a room's walls that lie on the bounds or face a garden."""
        to_gardens = (shared_wall(room, garden) for garden in self.gardens)
        return [*self.edges_of(room), *filter(None, to_gardens)]
