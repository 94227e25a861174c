"""The distance to a union of rods and thickened triangles, sampled only near them.

Lengths are in samples, and everything must lie at positive coordinates with room for its width.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from evolution.arrays import AnyArray, FloatArray, Int64Array, IntArray
from evolution.geometry.limbs import Rods, unit_vectors
from evolution.geometry.marching_cubes import BLOCK, TooFineError

MAX_BLOCKS = 600_000

_HALF_DIAGONAL = 0.87  # Of a cube of side 1, rounded up.
_SAMPLES_A_CHUNK = 50_000

# The x, y and z of a small grid of points for each part. They broadcast to (parts, n, n, n).
_Points = list[AnyArray]
_Distance = Callable[[IntArray, _Points], AnyArray]


def _columns(values: AnyArray) -> AnyArray:
    """Return values, (parts,) or (parts, 3), so that they or their coordinates fit `_Points`."""
    return values.T.astype(np.float32)[..., None, None, None]


def _dot(points: _Points, vectors: AnyArray) -> AnyArray:
    return np.asarray(points[0] * vectors[0] + points[1] * vectors[1] + points[2] * vectors[2])


def _from(origins: FloatArray, points: _Points) -> _Points:
    return [along - origin for along, origin in zip(points, _columns(origins), strict=True)]


def _to_line(along: FloatArray, offsets: _Points) -> tuple[AnyArray, AnyArray]:
    """Return the squared distance to segments from the origin, and how far along it is taken."""
    squared_lengths = (along**2).sum(axis=1, keepdims=True).clip(min=1e-12)
    shares = _dot(offsets, _columns(along / squared_lengths)).clip(0, 1)
    x, y, z = (
        offset - shares * side for offset, side in zip(offsets, _columns(along), strict=True)
    )
    return x * x + y * y + z * z, shares


def _to_rods(rods: Rods, chosen: IntArray, points: _Points) -> AnyArray:
    starts, ends, start_radii, end_radii = rods.take(chosen)
    squared, shares = _to_line(ends - starts, _from(starts, points))
    radii = _columns(start_radii) + shares * _columns(end_radii - start_radii)
    return np.asarray(np.sqrt(squared) - radii)


def _to_triangles(
    triangles: FloatArray, radius: float, chosen: IntArray, points: _Points
) -> AnyArray:
    corners = triangles[chosen]
    sides = np.roll(corners, -1, axis=1) - corners
    normals = np.cross(sides[:, 0], sides[:, 1])
    is_over = _columns(np.linalg.norm(normals, axis=1)) > 1e-3  # A sliver is only its sides.
    normals = unit_vectors(normals)
    to_sides = []
    for side in range(3):
        offsets = _from(corners[:, side], points)
        to_sides.append(_to_line(sides[:, side], offsets)[0])
        is_over = is_over & (_dot(offsets, _columns(np.cross(normals, sides[:, side]))) >= 0)
    heights = _dot(offsets, _columns(normals))
    squared = np.where(is_over, heights * heights, np.minimum.reduce(to_sides))
    return np.asarray(np.sqrt(squared) - np.float32(radius))


def _sampled(distance: _Distance, parts: IntArray, corners: AnyArray, steps: AnyArray) -> AnyArray:
    """Return each part's distance at a grid of points, which lie at `steps` from its corner."""
    x, y, z = (corners.T[..., None] + steps).astype(np.float32)
    return distance(parts, [x[:, :, None, None], y[:, None, :, None], z[:, None, None, :]])


def _blocks_near(distance: _Distance, lows: FloatArray, highs: FloatArray) -> Int64Array:
    """Return a row of part, x, y and z for each block that a part may reach into.

    Each part begins in a cube that holds its box. Cubes are cut in eight until they are blocks.
    """
    firsts = np.ceil(lows / BLOCK).astype(np.int64) - 1
    levels = np.ceil(np.log2((highs // BLOCK - firsts).max(axis=1) + 1)).clip(min=1)
    begun = np.c_[np.arange(len(firsts)), firsts]
    cubes: Int64Array = begun[:0]
    for level in range(int(levels.max(initial=0)), 0, -1):
        cubes = np.concatenate([cubes, begun[levels == level]])
        half = 2 ** (level - 1)
        middles = BLOCK * half * np.array([0.5, 1.5])
        kept = []
        for chunk in np.array_split(cubes, 1 + 8 * len(cubes) // _SAMPLES_A_CHUNK):
            distances = _sampled(distance, chunk[:, 0], BLOCK * chunk[:, 1:], middles)
            near = np.argwhere(distances <= _HALF_DIAGONAL * BLOCK * half)
            kept.append(chunk[near[:, 0]] + near * [0, half, half, half])
        cubes = np.concatenate(kept)
    return cubes


def estimate_visits(rods: Rods, triangles: FloatArray, radius: float) -> float:
    """Estimate the work of `field_of`: the blocks that parts reach into, counted for each part."""
    reach = rods.start_radii + _HALF_DIAGONAL * BLOCK
    lengths = np.linalg.norm(rods.ends - rods.starts, axis=1)
    around_rods = np.pi * reach**2 * (lengths + 4 / 3 * reach)
    depth = radius + _HALF_DIAGONAL * BLOCK
    sides = np.roll(triangles, -1, axis=1) - triangles
    doubled_areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1)
    perimeters = np.linalg.norm(sides, axis=2).sum(axis=1)
    around_triangles = depth * doubled_areas + np.pi * depth**2 * (perimeters / 2 + 4 / 3 * depth)
    return float(around_rods.sum() + around_triangles.sum()) / BLOCK**3


def field_of(rods: Rods, triangles: FloatArray, radius: float) -> tuple[Int64Array, AnyArray]:
    """Return blocks and their samples, which are negative inside, for `surface_of_field`.

    `triangles`, (triangles, 3, 3), are thickened by `radius` on every side.
    """
    widths = rods.start_radii[:, None]
    to_triangles = partial(_to_triangles, triangles, radius)
    near_rods = _blocks_near(
        partial(_to_rods, rods._replace(end_radii=rods.start_radii)),
        np.minimum(rods.starts, rods.ends) - widths,
        np.maximum(rods.starts, rods.ends) + widths,
    )
    near_triangles = _blocks_near(
        to_triangles, triangles.min(axis=1) - radius, triangles.max(axis=1) + radius
    )
    places = np.concatenate([near_rods, near_triangles])[:, 1:]
    shape = tuple(places.max(axis=0) + 1)
    names, numbers = np.unique(np.ravel_multi_index(tuple(places.T), shape), return_inverse=True)
    if len(names) > MAX_BLOCKS:
        raise TooFineError("this solid is too large for its least thickness. Make it thicker")

    steps = np.arange(BLOCK + 1)
    field = np.full((len(names), *[len(steps)] * 3), np.inf, np.float32)
    kinds = ((partial(_to_rods, rods), near_rods), (to_triangles, near_triangles))
    for (distance, near), own in zip(kinds, np.split(numbers, [len(near_rods)]), strict=True):
        for chunk in _without_repeats(own, _SAMPLES_A_CHUNK // field[0].size):
            samples = _sampled(distance, near[chunk, 0], BLOCK * near[chunk, 1:], steps)
            field[own[chunk]] = np.minimum(field[own[chunk]], samples)
    return np.column_stack(np.unravel_index(names, shape)), field


def _without_repeats(numbers: IntArray, size: int) -> list[Int64Array]:
    """Split the indices of some numbers into chunks of at most `size`, with no number twice."""
    order = numbers.argsort()
    ranks = np.arange(len(order)) - numbers[order].searchsorted(numbers[order])
    rounds = np.split(order[ranks.argsort(kind="stable")], np.bincount(ranks).cumsum()[:-1])
    return [each[first : first + size] for each in rounds for first in range(0, len(each), size)]
