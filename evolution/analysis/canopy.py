"""The light that a figure's polygons catch as leaves that shade each other. Units are metres."""

from math import ceil, cos, radians, sin

import numpy as np

from evolution.arrays import FloatArray, Int64Array
from evolution.geometry.figure import Figure
from evolution.kernels import kernel

RAY_SPACING = 0.1
_MOST_RAYS_A_SIDE = 400
# The sky in three bands of altitude, each with its two edges and its count of directions.
_BANDS = ((0, 36, 5), (36, 72, 5), (72, 90, 1))


def _sky() -> tuple[FloatArray, FloatArray]:
    """Return a frame for each direction, whose last row points at the sky, and each one's weight.

    The sky is evenly bright. The weights are such that a level leaf in the open catches its area.
    """
    frames = []
    weights = []
    for band, (low, high, count) in enumerate(_BANDS):
        altitude = radians((low + high) / 2 if count > 1 else 90)
        for step in range(count):
            azimuth = radians(360 * (step + band / 2) / count + 7)
            across = np.array([-sin(azimuth), 0, cos(azimuth)])
            level = cos(altitude)
            toward = np.array([level * cos(azimuth), sin(altitude), level * sin(azimuth)])
            frames.append([across, np.cross(toward, across), toward])
            weights.append((sin(radians(high)) - sin(radians(low))) / count)
    stacked = np.array(frames)
    return stacked, np.array(weights) / np.dot(weights, stacked[:, 2, 1])


SKY_FRAMES, SKY_WEIGHTS = _sky()


@kernel
def _cast_rays(
    corners: FloatArray,
    starts: Int64Array,
    brightness: FloatArray,
    nearest: FloatArray,
    caught: FloatArray,
) -> None:
    """Let each ray of a grid be caught by the polygon that it meets first.

    `corners` has rows of the grid's two coordinates, and of the height toward the sky. A polygon
    stands at the mean height of its corners. `caught` gets the brightness of each ray's polygon.
    """
    for polygon in range(len(starts) - 1):
        first = starts[polygon]
        end = starts[polygon + 1]
        height = 0.0
        low = np.inf
        high = -np.inf
        for corner in range(first, end):
            height += corners[2, corner] / (end - first)
            low = min(low, corners[0, corner])
            high = max(high, corners[0, corner])
        for row in range(int(np.ceil(low)), int(high) + 1):
            entry = np.inf
            leaving = -np.inf
            inside = 0.0
            before = end - 1
            for corner in range(first, end):
                from_row = corners[0, before]
                to_row = corners[0, corner]
                if (from_row <= row) != (to_row <= row):
                    slope = (corners[1, corner] - corners[1, before]) / (to_row - from_row)
                    crossing = corners[1, before] + slope * (row - from_row)
                    entry = min(entry, crossing)
                    leaving = max(leaving, crossing)
                    inside += crossing if to_row > from_row else -crossing
                before = corner
            if leaving <= entry:
                continue
            # Between the lobes of a leaf, some of the span is open.
            cover = min(abs(inside) / (leaving - entry), 1.0)
            for column in range(int(np.ceil(entry)), int(leaving) + 1):
                if height > nearest[row, column]:
                    nearest[row, column] = height
                    caught[row, column] = brightness[polygon] * cover


def light_caught(figure: Figure, brightness: FloatArray) -> float:
    """Return the light on the leaves, as the area of open, level ground that gets as much.

    `brightness`, of shape (polygons,), is the share of the sky's light at each one's place.
    """
    if not len(figure.corners):
        return 0.0
    total = 0.0
    for frame, weight in zip(SKY_FRAMES, SKY_WEIGHTS, strict=True):
        seen = frame @ figure.corners.T
        seen -= seen.min(axis=1, keepdims=True)
        sides = seen[:2].max(axis=1)
        spacing = max(RAY_SPACING, sides.max() / _MOST_RAYS_A_SIDE)
        seen /= spacing
        shape = tuple(ceil(side / spacing) + 2 for side in sides)
        caught = np.zeros(shape)
        _cast_rays(seen, figure.polygon_starts, brightness, np.full(shape, -1.0), caught)
        total += weight * spacing**2 * caught.sum()
    return float(total)
