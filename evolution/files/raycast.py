"""Boxes and balls drawn by parallel rays, with a depth for each pixel."""

from math import sqrt

import numpy as np

from evolution.arrays import FloatArray, UInt8Array
from evolution.kernels import helper, kernel

_FACE_LIGHT = (0.68, 1.0, 0.85)  # By the axis that a face looks along.
_EDGE_LIGHT = 0.88
_SMALLEST_EDGED = 4  # Half a side, in pixels.
_MISS = -np.inf


@helper
def _hit_box(view: FloatArray, half: FloatArray, right: float, down: float) -> tuple[float, float]:
    """Return how far toward the viewer a ray meets a box about the origin, and the light there."""
    front = np.inf  # Where the ray enters the box.
    behind = np.inf  # Where it crosses the next face's plane, which is close by at an edge.
    back = -np.inf  # Where it leaves.
    face = 0
    for axis in range(3):
        offset = right * view[0, axis] + down * view[1, axis]
        along = view[2, axis] if abs(view[2, axis]) > 1e-9 else 1e-9
        middle = -offset / along
        reach = half[axis] / abs(along)
        back = max(back, middle - reach)
        behind = min(behind, max(front, middle + reach))
        if middle + reach < front:
            front = middle + reach
            face = axis
    if back > front:
        return _MISS, 0.0
    is_edge = behind - front < 1.5 and half[face] >= _SMALLEST_EDGED
    return front, _FACE_LIGHT[face] * (_EDGE_LIGHT if is_edge else 1.0)


@helper
def _hit_ball(radius: float, right: float, down: float) -> tuple[float, float]:
    squared = radius**2 - right**2 - down**2
    if squared < 0:
        return _MISS, 0.0
    facing = (0.8 * sqrt(squared) - 0.33 * right - 0.5 * down) / radius
    return sqrt(squared), 0.55 + 0.55 * max(facing, 0.0)


@kernel
def _cast(
    pixels: UInt8Array,
    depths: FloatArray,
    view: FloatArray,
    centres: FloatArray,
    halves: FloatArray,
    colours: FloatArray,
    balls: bool,
) -> None:
    for cell in range(len(centres)):
        centre, half = centres[cell], halves[cell]
        wide = tall = half[0] if balls else 0.0
        for axis in range(0 if balls else 3):
            wide += half[axis] * abs(view[0, axis])
            tall += half[axis] * abs(view[1, axis])
        left, right = max(int(centre[0] - wide), 0), min(int(centre[0] + wide) + 1, pixels.shape[1])
        for y in range(max(int(centre[1] - tall), 0), min(int(centre[1] + tall) + 1, len(pixels))):
            for x in range(left, right):
                across, down = x + 0.5 - centre[0], y + 0.5 - centre[1]
                near, light = (
                    _hit_ball(half[0], across, down)
                    if balls
                    else _hit_box(view, half, across, down)
                )
                if centre[2] + near > depths[y, x]:
                    depths[y, x] = centre[2] + near
                    pixels[y, x, 3] = 255
                    for channel in range(3):
                        pixels[y, x, channel] = min(colours[cell, channel] * light, 255.0)


def cast(
    pixels: UInt8Array,
    view: FloatArray,
    centres: FloatArray,
    halves: FloatArray,
    colours: FloatArray,
    balls: bool,
) -> None:
    """Draw into RGBA pixels. `view` has the rows rightward, downward and toward the viewer;
    `centres` are along those, and `halves` are half sides or radii, both in pixels."""
    numbers = (np.ascontiguousarray(each, np.float64) for each in (view, centres, halves, colours))
    view, centres, halves, colours = numbers
    _cast(pixels, np.full(pixels.shape[:2], _MISS), view, centres, halves, colours, balls)
