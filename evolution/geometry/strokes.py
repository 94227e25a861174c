"""A figure as a pen draws it: in elevation, in few polylines, and with no stroke twice."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from evolution.arrays import FloatArray, Int64Array, IntArray
from evolution.geometry.figure import END, START, Figure
from evolution.geometry.limbs import corner_owners, next_corners

_SAME_PLACE = 1e-8  # As a share of the figure's size.
_SAME_DIRECTION = 1e-7  # In radians.
_NO_PEN = -1


class Polylines(NamedTuple):
    """All that is drawn in one colour."""

    colour: int
    points: FloatArray  # (points, 2): those of one polyline after another.
    lengths: Int64Array  # (polylines,)
    is_closed: list[bool]  # A closed one does not repeat its first point.


def _clusters(values: FloatArray, tolerance: float, groups: IntArray | None = None) -> Int64Array:
    """Number values by group and then by size, with one number for those that are close."""
    if groups is None:
        groups = np.zeros(len(values), np.int64)
    order = np.lexsort((values, groups))
    is_new = (np.diff(values[order]) > tolerance) | (np.diff(groups[order]) != 0)
    numbers = np.zeros(len(values), np.int64)
    numbers[order[1:]] = is_new.cumsum()
    return numbers


def point_numbers(points: FloatArray) -> Int64Array:
    """Number points from 0, with one number for those that differ only by rounding."""
    tolerance = _SAME_PLACE * np.ptp(points, axis=0).max()
    numbers = np.zeros(len(points), np.int64)
    for coordinates in points.T:
        numbers = _clusters(coordinates, tolerance, numbers)
    return numbers


def _single_strokes(
    ends: FloatArray, pens: IntArray, tolerance: float
) -> tuple[Int64Array, IntArray, Int64Array]:
    """Cut strokes, (strokes, 2, 2), wherever one on the same line ends, and keep each stretch once.

    The highest pen draws a stretch, and none does if a stroke of _NO_PEN covers it. Return each
    stretch's two ends as indices into all the ends, its pen, and the number of its line.
    """
    along = ends[:, 1] - ends[:, 0]
    # Angles wrap round at 1 radian, which is no angle that people choose.
    angles = (np.arctan2(along[:, 1], along[:, 0]) - 1) % np.pi + 1
    directions = _clusters(angles, _SAME_DIRECTION)
    angles = (np.bincount(directions, angles) / np.bincount(directions))[directions]
    cosines = np.cos(angles)[:, None]
    sines = np.sin(angles)[:, None]
    offsets = (ends[..., 1] * cosines - ends[..., 0] * sines).mean(axis=1)
    lines = _clusters(offsets, tolerance, directions).repeat(2)
    distances = ends[..., 0] * cosines + ends[..., 1] * sines

    # A station is a place on a line where a stroke ends. Stretch n runs from station n to n + 1.
    stations = _clusters(distances.ravel(), tolerance, lines)
    _, end_at = np.unique(stations, return_index=True)
    spans = np.sort(stations.reshape(-1, 2), axis=1)
    stretch_pens = np.full(len(end_at), _NO_PEN)
    for pen in (*np.unique(pens[pens != _NO_PEN]), _NO_PEN):
        begun, ended = (np.bincount(side, minlength=len(end_at)) for side in spans[pens == pen].T)
        stretch_pens[(begun - ended).cumsum() > 0] = pen
    drawn = np.flatnonzero(stretch_pens != _NO_PEN)
    return np.c_[end_at[drawn], end_at[drawn + 1]], stretch_pens[drawn], lines[end_at[drawn]]


def _trails(links: IntArray) -> list[list[int]]:
    """Return the fewest trails that use each link of a graph, (links, 2), once.

    A trail lists half-links, where 2n runs along link n and 2n + 1 against it. Every node of odd
    degree is first linked to one more node, so that Hierholzer's algorithm finds circuits.
    """
    real_halves = links.size
    odd = np.flatnonzero(np.bincount(links.ravel()) % 2)
    hub = int(links.max()) + 1
    tails = np.concatenate([links, np.c_[np.full(len(odd), hub), odd]]).ravel()
    degrees = np.bincount(tails, minlength=hub + 1)
    leaving = tails.argsort(kind="stable").tolist()
    limits = degrees.cumsum().tolist()
    cursors = (degrees.cumsum() - degrees).tolist()
    tail_of = tails.tolist()
    is_used = [False] * (len(tails) // 2)
    trails: list[list[int]] = []
    for node in (hub, *range(hub)):
        if cursors[node] == limits[node]:
            continue
        path: list[int] = []
        trails.append([])
        while path or cursors[node] < limits[node]:
            if cursors[node] < limits[node]:
                half = leaving[cursors[node]]
                cursors[node] += 1
                if not is_used[half // 2]:
                    is_used[half // 2] = True
                    path.append(half)
                    node = tail_of[half ^ 1]
                continue
            half = path.pop()
            node = tail_of[half]
            if half < real_halves:
                trails[-1].append(half ^ 1)
            else:
                trails.append([])
    return [trail for trail in trails if trail]


def _joined(links: IntArray, lines: IntArray) -> list[tuple[list[int], bool]]:
    """Join links into polylines. Return the nodes at which each turns, and whether it is closed."""
    _, renumbered = np.unique(links, return_inverse=True)
    tail_of = links.ravel().tolist()
    line_of = lines.repeat(2).tolist()
    polylines = []
    for trail in _trails(renumbered.reshape(-1, 2)):
        turns = [tail_of[half] for past, half in pairwise(trail) if line_of[past] != line_of[half]]
        first = tail_of[trail[0]]
        last = tail_of[trail[-1] ^ 1]
        is_closed = first == last
        polylines.append(([first, *turns] if is_closed else [first, *turns, last], is_closed))
    return sorted(polylines)


def _outlines(figure: Figure, corner_nodes: IntArray, tolerance: float) -> dict[int, list[int]]:
    """Return the nodes of each polygon, by its number, without any that is edge-on or repeated."""
    owners = corner_owners(figure)
    following = next_corners(figure)
    x, y = (figure.corners - figure.corners[figure.polygon_starts[owners]])[:, :2].T
    swept = np.bincount(owners, abs(x * y[following] - y * x[following]))
    reach = np.bincount(owners, np.hypot(x, y))
    nodes = corner_nodes.tolist()
    starts = figure.polygon_starts.tolist()
    by_edges = {}
    for polygon in np.flatnonzero(swept > tolerance * reach).tolist():
        ring = nodes[starts[polygon] : starts[polygon + 1]]
        edges = [(one, other) for one, other in pairwise([*ring, ring[0]]) if one != other]
        by_edges[frozenset(map(frozenset, edges))] = polygon, [one for one, _ in edges]
    return dict(by_edges.values())


def polylines_of(figure: Figure) -> list[Polylines]:
    """Return a figure's x and y as polylines, by colour. It is empty if all of it is one point.

    A polygon is a closed outline, along which no segment is drawn again. One that is seen edge-on
    is a line. Where segments of two colours overlap, the later colour of the palette is drawn.
    """
    segment_ends = np.stack([figure.segments[:, START], figure.segments[:, END]], axis=1)
    edge_ends = np.stack([figure.corners, figure.corners[next_corners(figure)]], axis=1)
    ends = np.concatenate([segment_ends, edge_ends])[..., :2]
    low, high = figure.bounds()
    tolerance = _SAME_PLACE * (high - low).max()
    is_seen = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) > 4 * tolerance
    if not is_seen.any():
        return []
    nodes = point_numbers(ends.reshape(-1, 2)).reshape(-1, 2)
    places = np.empty((nodes.max() + 1, 2))
    places[nodes] = ends

    outlines = _outlines(figure, nodes[len(segment_ends) :, 0], tolerance)
    polygon_pens = figure.polygon_colours.copy()
    polygon_pens[list(outlines)] = _NO_PEN
    pens = np.concatenate([figure.colours, polygon_pens[corner_owners(figure)]])
    stretches, pens, lines = _single_strokes(ends[is_seen], pens[is_seen], tolerance)
    links = nodes[is_seen].ravel()[stretches]

    by_colour = {
        pen: _joined(links[pens == pen], lines[pens == pen]) for pen in np.unique(pens).tolist()
    }
    for polygon, ring in outlines.items():
        by_colour.setdefault(int(figure.polygon_colours[polygon]), []).append((ring, True))
    return [
        Polylines(
            colour=colour,
            points=places[[node for corners, _ in drawn for node in corners]],
            lengths=np.array([len(corners) for corners, _ in drawn]),
            is_closed=[is_closed for _, is_closed in drawn],
        )
        for colour, drawn in sorted(by_colour.items())
    ]
