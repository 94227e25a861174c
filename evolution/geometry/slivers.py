"""Ridding cells of the specks and slivers that lines cut where they nearly meet."""

from collections import defaultdict
from collections.abc import Callable
from itertools import chain

import numpy as np

from evolution.arrays import FloatArray
from evolution.geometry.rings import Point, signed_area

Edge = tuple[Point, Point]
# A cell's edges in order, anticlockwise, each with its weight in quarters.
Rim = dict[Edge, int]


def corners_of(rim: Rim) -> FloatArray:
    return np.array([start for start, _ in rim])


def _length(edge: Edge) -> float:
    (x0, y0), (x1, y1) = edge
    return float(np.hypot(x1 - x0, y1 - y0))


def without_short_edges(
    rims: list[Rim], tolerance: float, rank: Callable[[Point], float]
) -> list[Rim]:
    """Join the ends of every short edge, at the one of lower rank. Cells that collapse are lost."""
    joined_to: dict[Point, Point] = {}

    def final(point: Point) -> Point:
        while point in joined_to:
            point = joined_to[point]
        return point

    short = {edge for rim in rims for edge in rim if _length(edge) < tolerance}
    for edge in sorted(short):
        kept, lost = sorted(map(final, edge), key=lambda point: (rank(point), point))
        if kept != lost:
            joined_to[lost] = kept
    moved = [[((final(start), final(end)), rim[start, end]) for start, end in rim] for rim in rims]
    return [rim for each in _agreed(moved) for rim in _loops(each)]


def _agreed(rims: list[list[tuple[Edge, int]]]) -> list[Rim]:
    """Give edges that lie in one place the highest weight that any of them has."""
    highest: dict[frozenset[Point], int] = defaultdict(int)
    for edge, quarters in chain(*rims):
        highest[frozenset(edge)] = max(highest[frozenset(edge)], quarters)
    return [{edge: highest[frozenset(edge)] for edge, _ in rim} for rim in rims]


def _loops(edges: Rim) -> list[Rim]:
    """Return the loops that edges make, leaving out any two that run there and back."""
    leaving: dict[Point, list[Point]] = {}
    for start, end in edges:
        if (end, start) not in edges:
            leaving.setdefault(start, []).append(end)
    loops = []
    for first, ends in leaving.items():
        path = [first]
        while ends or len(path) > 1:
            end = leaving[path[-1]].pop()
            if end in path:
                loop = path[path.index(end) :]
                del path[path.index(end) + 1 :]
                pairs = zip(loop, [*loop[1:], end], strict=True)
                loops.append({edge: edges[edge] for edge in pairs})
            else:
                path.append(end)
    return loops


def _is_sliver(rim: Rim, tolerance: float) -> bool:
    """Whether a cell is thinner than a triangle as high as the tolerance, or is inside out."""
    half_perimeter = sum(map(_length, rim)) / 2
    return 2 * signed_area(corners_of(rim)) < tolerance * half_perimeter


def without_slivers(rims: list[Rim], tolerance: float) -> list[Rim]:
    """Join each sliver to the cell across its longest edge. One with no cell there is lost."""
    cells = dict(enumerate(rims))
    owners = {edge: number for number, rim in cells.items() for edge in rim}
    for number in range(len(rims)):
        while number in cells and _is_sliver(cells[number], tolerance):
            sliver = cells.pop(number)
            for start, end in sorted(sliver, key=_length, reverse=True):
                neighbour = owners.get((end, start), -1)
                if neighbour not in cells:
                    break
                # Its other edges take the place of the one that is lost.
                raised = {edge: max(sliver[edge], sliver[start, end]) for edge in sliver}
                loops = _loops(cells[neighbour] | raised)
                if len(loops) == 1:
                    del cells[neighbour]
                    [cells[number]] = loops
                    owners |= dict.fromkeys(cells[number], number)
                    break
    return _agreed([list(rim.items()) for rim in cells.values()])
