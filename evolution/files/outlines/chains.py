"""Joining lines, arcs and open polylines, drawn in any order and direction, into outlines."""

import numpy as np

from evolution.arrays import FloatArray
from evolution.files.outlines.model import Outline

_WIDEST_OPENING = 0.55  # Of its length. A chain whose ends are farther apart was never an outline.


def _with_ends_met(strokes: list[FloatArray], gap: float) -> list[FloatArray]:
    """Return strokes in which ends that lie within `gap` of each other are the same point."""
    from scipy.spatial import KDTree

    all_ends = np.vstack([each[[0, -1]] for each in strokes])
    ends, places = np.unique(all_ends, axis=0, return_inverse=True)
    _, near = KDTree(ends).query(ends, k=8, distance_upper_bound=gap)
    met = ends[near.min(axis=1)][places.ravel()].reshape(-1, 2, 2)
    return [
        np.vstack([start, each[1:-1], end]) for each, (start, end) in zip(strokes, met, strict=True)
    ]


def join_strokes(strokes: list[FloatArray], gap: float, layer: str) -> tuple[list[Outline], int]:
    """Return the outlines that strokes make, and how many chains of them make none.

    A chain that nearly closes is returned too, as an outline that is not closed.
    """
    import shapely

    lines = [shapely.LineString(each).normalize() for each in _with_ends_met(strokes, gap)]
    distinct = [line for line in dict.fromkeys(lines) if line.length > 0]
    faces, bridges, loose, crossing = shapely.polygonize_full(distinct)
    rings = [*(face.exterior for face in faces.geoms), *crossing.geoms]
    distinct_rings = dict.fromkeys(shapely.LinearRing(ring.coords).normalize() for ring in rings)
    outlines = [Outline(np.array(ring.coords)[:-1], layer) for ring in distinct_rings]

    stray_count = 0
    left = shapely.MultiLineString([*bridges.geoms, *loose.geoms])
    for chain in shapely.get_parts(shapely.line_merge(left)):
        corners = np.array(chain.coords)
        if np.linalg.norm(corners[-1] - corners[0]) <= _WIDEST_OPENING * chain.length:
            outlines.append(Outline(corners, layer, is_closed=chain.is_closed))
        else:
            stray_count += 1
    return outlines, stray_count
