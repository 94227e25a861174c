"""A figure as wooden cantilevers that carry leaves. Units are metres, newtons and pascals."""

from typing import NamedTuple

import numpy as np

from evolution.arrays import FloatArray, Int32Array
from evolution.geometry.figure import END, NO_SEGMENT, RADIUS, START, Figure
from evolution.kernels import kernel

WOOD_WEIGHT = 9000.0  # Of a cubic metre of green wood.
LEAF_WEIGHT = 5.0  # Of a square metre, with its stalks and the rain on it.

_TOUCHING = 1e-6


class Leaves(NamedTuple):
    """Each array has a row for each polygon."""

    areas: FloatArray
    centres: FloatArray  # (polygons, 3)
    lengths: FloatArray  # From the first corner to the farthest.


def leaves_of(figure: Figure) -> Leaves:
    """Measure each polygon as a fan of triangles from its first corner."""
    firsts = figure.polygon_starts[:-1]
    if not len(firsts):
        return Leaves(np.empty(0), np.empty((0, 3)), np.empty(0))
    counts = np.diff(figure.polygon_starts)
    x, y, z = spokes = (figure.corners - figure.corners[firsts].repeat(counts, axis=0)).T.copy()
    # After a polygon's last spoke comes the next one's first, which has no length.
    next_x, next_y, next_z = np.roll(spokes, -1, axis=1)
    squares = (y * next_z - z * next_y) ** 2 + (z * next_x - x * next_z) ** 2
    squares += (x * next_y - y * next_x) ** 2
    return Leaves(
        areas=np.add.reduceat(np.sqrt(squares), firsts) / 2,
        centres=np.add.reduceat(figure.corners, firsts) / counts[:, None],
        lengths=np.sqrt(np.maximum.reduceat(x * x + y * y + z * z, firsts)),
    )


def _lengths(figure: Figure) -> FloatArray:
    spans = figure.segments[:, END] - figure.segments[:, START]
    return np.asarray(np.linalg.norm(spans, axis=1))


def volumes(figure: Figure) -> FloatArray:
    """Return each segment's volume as a cylinder."""
    return np.asarray(np.pi * figure.segments[:, RADIUS] ** 2 * _lengths(figure))


def loose_parts(figure: Figure) -> int:
    """Count the segments and polygons that do not begin where the segment that bears them ends.

    A segment that none bears must begin at the origin, and a polygon must have one that does.
    """
    ends = np.concatenate([figure.segments[:, END], np.zeros((1, 3))])  # NO_SEGMENT is the last.
    segment_gaps = abs(figure.segments[:, START] - ends[figure.parents])
    leaf_gaps = abs(figure.corners[figure.polygon_starts[:-1]] - ends[figure.polygon_parents])
    loose_leaves = (leaf_gaps.sum(axis=1) > _TOUCHING) | (figure.polygon_parents == NO_SEGMENT)
    return int((segment_gaps.sum(axis=1) > _TOUCHING).sum() + loose_leaves.sum())


@kernel
def _pass_down(parents: Int32Array, loads: FloatArray) -> None:
    """Add each segment's row to those of all the segments that bear it."""
    for segment in range(len(parents) - 1, -1, -1):
        if parents[segment] != NO_SEGMENT:
            for column in range(loads.shape[1]):
                loads[parents[segment], column] += loads[segment, column]


def _carried(
    figure: Figure, on_wood: FloatArray, on_leaves: FloatArray, leaves: Leaves
) -> tuple[FloatArray, FloatArray]:
    """Return the force that each segment carries, and the sum of each force times its place."""
    middles = (figure.segments[:, START] + figure.segments[:, END]) / 2
    loads = np.column_stack([on_wood, on_wood[:, None] * middles])
    leaf_loads = np.column_stack([on_leaves, on_leaves[:, None] * leaves.centres])
    for column, values in enumerate(leaf_loads.T):
        by_parent = np.bincount(figure.polygon_parents + 1, values, len(loads) + 1)
        loads[:, column] += by_parent[1:]
    _pass_down(np.ascontiguousarray(figure.parents), loads)
    return loads[:, 0], loads[:, 1:]


def stresses(figure: Figure, leaves: Leaves, wind: float, least_radius: float) -> FloatArray:
    """Return the greatest stress in each segment, from weight and from wind of the worst direction.

    `wind` is a pressure on the leaves' area and on the wood's side. A thinner segment is reckoned
    as one of `least_radius`.
    """
    radii = np.maximum(figure.segments[:, RADIUS], least_radius)
    weights, weight_places = _carried(
        figure, WOOD_WEIGHT * volumes(figure), LEAF_WEIGHT * leaves.areas, leaves
    )
    drags, drag_places = _carried(
        figure, wind * 2 * radii * _lengths(figure), wind * leaves.areas, leaves
    )
    moments = np.zeros(len(radii))
    for end in (START, END):
        place = figure.segments[:, end]
        from_weight = (weight_places - weights[:, None] * place)[:, ::2]
        from_wind = drag_places - drags[:, None] * place
        moment = np.linalg.norm(from_weight, axis=1) + np.linalg.norm(from_wind, axis=1)
        moments = np.maximum(moments, moment)
    return np.asarray(4 * moments / (np.pi * radii**3) + weights / (np.pi * radii**2))
