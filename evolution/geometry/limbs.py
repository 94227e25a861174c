"""The parts that give a figure a body: tapered rods, and leaves cut into triangles."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evolution.arrays import BoolArray, FloatArray, Int64Array, IntArray
from evolution.geometry.figure import END, NO_SEGMENT, RADIUS, START, Figure

_STRAIGHT = 1e-9  # The most by which unit vectors differ if they point the same way.


class Rods(NamedTuple):
    """Tapered rods with rounded ends."""

    starts: FloatArray  # (rods, 3), as are the ends.
    ends: FloatArray
    start_radii: FloatArray  # (rods,), as are the end radii.
    end_radii: FloatArray

    def take(self, chosen: IntArray | BoolArray) -> "Rods":
        return Rods(*(column[chosen] for column in self))

    def joined(self, others: "Rods") -> "Rods":
        return Rods(*(np.concatenate(columns) for columns in zip(self, others, strict=True)))

    def thickened(self, least_radius: float) -> "Rods":
        start_radii = np.maximum(self.start_radii, least_radius)
        return Rods(self.starts, self.ends, start_radii, np.maximum(self.end_radii, least_radius))


def rods_of(figure: Figure) -> Rods:
    """Return a rod for each segment."""
    segments = figure.segments
    return Rods(segments[:, START], segments[:, END], segments[:, RADIUS], figure.end_radii())


def unit_vectors(vectors: NDArray[np.floating[Any]]) -> FloatArray:
    """Return vectors, (count, 3), at length 1. One of no length points up."""
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    upward = np.tile([0.0, 1.0, 0.0], (len(vectors), 1))
    return np.asarray(np.divide(vectors, lengths, out=upward, where=lengths > 0))


def frames_along(axes: FloatArray) -> FloatArray:
    """Return a right-handed frame for each unit vector, which is its last row: (count, 3, 3)."""
    across = unit_vectors(np.cross(axes, np.eye(3)[abs(axes).round(6).argmin(axis=1)]))
    return np.stack([across, np.cross(axes, across), axes], axis=1)


def merged_rods(rods: Rods, parents: IntArray) -> Rods:
    """Return rods that fill the same space: one for a straight run of one width, and none twice."""
    if not len(parents):
        return rods
    axes = unit_vectors(rods.ends - rods.starts)
    is_even = rods.start_radii == rods.end_radii
    continues = (
        (parents != NO_SEGMENT)
        & (rods.starts == rods.ends[parents]).all(axis=1)
        & (abs(axes - axes[parents]) < _STRAIGHT).all(axis=1)
        & (rods.start_radii == rods.start_radii[parents])
        & is_even
        & is_even[parents]
    )
    firsts = np.where(continues, parents, np.arange(len(parents)))
    while (firsts[firsts] != firsts).any():
        firsts = firsts[firsts]
    is_last = np.ones(len(parents), bool)
    is_last[parents[continues]] = False
    runs = rods._replace(starts=rods.starts[firsts]).take(is_last)

    # A turtle may come back over a rod in either direction.
    grain = 1e-7 * (np.ptp(np.concatenate([runs.starts, runs.ends])) or 1)
    first_ends = np.rint(np.c_[runs.starts, runs.start_radii] / grain)
    last_ends = np.rint(np.c_[runs.ends, runs.end_radii] / grain)
    differences = last_ends - first_ends
    leading = differences[np.arange(len(differences)), (differences != 0).argmax(axis=1)]
    keys = np.where(
        leading[:, None] < 0, np.c_[last_ends, first_ends], np.c_[first_ends, last_ends]
    )
    return runs.take(np.sort(np.unique(keys, axis=0, return_index=True)[1]))


def capsules(rods: Rods, sides: int, *, is_rounded: bool) -> tuple[FloatArray, FloatArray]:
    """Return the vertices and normals of each rod's surface, both of shape (rods, vertices, 3).

    They are the start's pole, rings of `sides` points, and the end's pole. An end that is not
    rounded is a cone.
    """
    latitudes = np.radians([-50, 0, 0, 50] if is_rounded else [0, 0])[:, None]
    longitudes = 2 * np.pi * np.arange(sides) / sides
    rings = np.broadcast_arrays(
        np.cos(latitudes) * np.cos(longitudes),
        np.cos(latitudes) * np.sin(longitudes),
        np.sin(latitudes),
    )
    outward = np.vstack([[0, 0, -1], np.stack(rings, axis=-1).reshape(-1, 3), [0, 0, 1]])
    normals = outward @ frames_along(unit_vectors(rods.ends - rods.starts))
    half = len(outward) // 2
    at_start = rods.starts[:, None] + rods.start_radii[:, None, None] * normals[:, :half]
    at_end = rods.ends[:, None] + rods.end_radii[:, None, None] * normals[:, half:]
    return np.concatenate([at_start, at_end], axis=1), normals


def capsule_triangles(vertex_count: int, sides: int) -> Int64Array:
    """Return the triangles of one of `capsules`, anticlockwise from outside: (triangles, 3)."""
    rings = np.arange(1, vertex_count - 1).reshape(-1, sides)
    onward = np.roll(rings, -1, axis=1)
    bands = [
        (np.zeros(sides, np.int64), onward[0], rings[0]),
        (rings[:-1], onward[:-1], onward[1:]),
        (rings[:-1], onward[1:], rings[1:]),
        (np.full(sides, vertex_count - 1), rings[-1], onward[-1]),
    ]
    return np.concatenate([np.stack(band, axis=-1).reshape(-1, 3) for band in bands])


def corner_owners(figure: Figure) -> Int64Array:
    """Return the polygon that each corner belongs to."""
    counts = np.diff(figure.polygon_starts)
    return np.arange(len(counts)).repeat(counts)


def next_corners(figure: Figure) -> Int64Array:
    """Return the corner that follows each one around its polygon."""
    owners = corner_owners(figure)
    following = np.arange(len(owners)) + 1
    is_last = following == figure.polygon_starts[owners + 1]
    return np.where(is_last, figure.polygon_starts[owners], following)


def polygon_normals(figure: Figure) -> FloatArray:
    """Return each polygon's unit normal, from which its corners run anticlockwise."""
    owners = corner_owners(figure)
    from_first = figure.corners - figure.corners[figure.polygon_starts[owners]]
    areas = np.zeros((len(figure.polygon_parents), 3))
    np.add.at(areas, owners, np.cross(from_first, from_first[next_corners(figure)]))
    return unit_vectors(areas)


def convex_polygons(figure: Figure, normals: FloatArray) -> BoolArray:
    """Return which polygons turn only one way, seen along their normals."""
    owners = corner_owners(figure)
    following = next_corners(figure)
    edges = unit_vectors(figure.corners[following] - figure.corners)
    turns = (np.cross(edges, edges[following]) * normals[owners]).sum(axis=1)
    return np.asarray(np.bincount(owners[turns < -1e-6], minlength=len(normals)) == 0)


def leaf_triangles(figure: Figure) -> Int64Array:
    """Return triangles that cover the polygons, as indices of corners: (triangles, 3)."""
    from manifold3d import triangulate

    owners = corner_owners(figure)
    firsts = figure.polygon_starts[owners]
    following = next_corners(figure)
    normals = polygon_normals(figure)
    is_convex = convex_polygons(figure, normals)
    corners = np.arange(len(owners))
    fans = np.c_[firsts, corners, following]
    triangles = [fans[is_convex[owners] & (corners != firsts) & (following != firsts)]]
    frames = frames_along(normals)
    for polygon in np.flatnonzero(~is_convex):
        first, end = figure.polygon_starts[polygon : polygon + 2]
        outline = figure.corners[first:end] @ frames[polygon, :2].T
        triangles.append(first + triangulate([outline], allow_convex=False))
    return np.asarray(np.concatenate(triangles), np.int64)


def stalks_of(figure: Figure) -> tuple[Int64Array, Rods]:
    """Return the polygons that are leaves of a twig, and a rod of no width from the twig to each.

    The twig is the polygon's parent, unless that is further off than the two are long together.
    A stalk has no length if its leaf has a corner on the twig's centre line.
    """
    owners = corner_owners(figure)
    has_parent = figure.polygon_parents[owners] != NO_SEGMENT
    owners = owners[has_parent]
    corners = figure.corners[has_parent]
    twigs = figure.segments[figure.polygon_parents[owners]]
    along = twigs[:, END] - twigs[:, START]
    twig_lengths = np.linalg.norm(along, axis=1)
    axes = unit_vectors(along)
    reach = ((corners - twigs[:, START]) * axes).sum(axis=1).clip(0, twig_lengths)
    feet = twigs[:, START] + reach[:, None] * axes
    gaps = np.linalg.norm(corners - feet, axis=1)

    leaf_lengths = np.zeros(len(figure.polygon_parents))
    from_first = corners - figure.corners[figure.polygon_starts[owners]]
    np.maximum.at(leaf_lengths, owners, np.linalg.norm(from_first, axis=1))
    by_gap = np.lexsort((gaps, owners))
    nearest = by_gap[np.unique(owners[by_gap], return_index=True)[1]]
    nearest = nearest[gaps[nearest] <= leaf_lengths[owners[nearest]] + twig_lengths[nearest]]
    no_width = np.zeros(len(nearest))
    return owners[nearest], Rods(feet[nearest], corners[nearest], no_width, no_width)
