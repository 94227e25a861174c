"""Tapered rods and polygons drawn in a parallel view, with a depth for each pixel.

Points are in pixels: rightward, downward and toward the viewer.
"""

from math import ceil, floor, sqrt

import numpy as np

from evolution.arrays import FloatArray, Int64Array, UInt8Array
from evolution.kernels import helper, kernel

_LIGHT = (-0.4, -0.7, 0.6)  # Toward the light, as in the front end's viewer.
_TINY = 1e-12


@helper
def _between(first: float, last: float, share: float) -> float:
    """Return the value a share of the way from one to another, but never beyond them."""
    return first + (last - first) * min(max(share, 0.0), 1.0)


@helper
def _paint(pixel: UInt8Array, colour: FloatArray, light: float) -> None:
    for channel in range(3):
        pixel[channel] = min(colour[channel] * light, 255.0)
    pixel[3] = 255


@kernel
def _draw_rods(
    pixels: UInt8Array, depths: FloatArray, rods: FloatArray, colours: FloatArray, shaded: bool
) -> None:
    height, width = depths.shape
    for index in range(len(rods)):
        x0, y0, z0, first_radius = rods[index, 0]
        x1, y1, z1, last_radius = rods[index, 1]
        run = x1 - x0
        rise = y1 - y0
        length = sqrt(run * run + rise * rise) + _TINY
        lean = (z1 - z0) / sqrt(length * length + (z1 - z0) ** 2)
        reach = max(first_radius, last_radius)
        top = max(floor(min(y0, y1) - reach), 0)
        for y in range(top, min(ceil(max(y0, y1) + reach), height)):
            # Only the part of the rod that is within reach of this row can cover any of it.
            one_x = x0
            other_x = x1
            if abs(rise) > _TINY:
                one_x = _between(x0, x1, (y + 0.5 - reach - y0) / rise)
                other_x = _between(x0, x1, (y + 0.5 + reach - y0) / rise)
            left = max(floor(min(one_x, other_x) - reach), 0)
            for x in range(left, min(ceil(max(one_x, other_x) + reach), width)):
                # Find the ball on the axis that touches the surface here. If the rod leans
                # toward the viewer, that ball is farther along than the pixel.
                along = ((x + 0.5 - x0) * run + (y + 0.5 - y0) * rise) / length
                across = ((x + 0.5 - x0) * rise - (y + 0.5 - y0) * run) / length
                radius = _between(first_radius, last_radius, along / length)
                bulge = sqrt(max(radius * radius - across * across, 0.0))
                share = _between(0.0, 1.0, (along + bulge * lean) / length)
                radius = _between(first_radius, last_radius, share)
                right = (x + 0.5 - x0 - share * run) / radius
                down = (y + 0.5 - y0 - share * rise) / radius
                inside = 1 - right * right - down * down
                if inside < 0:
                    continue
                toward = sqrt(inside)
                depth = z0 + share * (z1 - z0) + toward * radius if shaded else np.inf
                if depth >= depths[y, x]:
                    depths[y, x] = depth
                    lit = 0.5 + 0.5 * (right * _LIGHT[0] + down * _LIGHT[1] + toward * _LIGHT[2])
                    _paint(pixels[y, x], colours[index], 0.5 + 0.8 * lit * lit if shaded else 1.0)


@kernel
def _draw_polygons(
    pixels: UInt8Array,
    depths: FloatArray,
    corners: FloatArray,
    starts: Int64Array,
    normals: FloatArray,
    colours: FloatArray,
    windings: Int64Array,
) -> None:
    """Fill each polygon row by row. `windings` has a zero for each column, and one more."""
    height, width = depths.shape
    for index in range(len(normals)):
        own = corners[starts[index] : starts[index + 1]]
        top = farthest = np.inf
        bottom = nearest = -np.inf
        for corner in own:
            top = min(top, corner[1])
            bottom = max(bottom, corner[1])
            farthest = min(farthest, corner[2])
            nearest = max(nearest, corner[2])
        normal = normals[index]
        for y in range(max(floor(top), 0), min(ceil(bottom), height)):
            left = width
            right = 0
            for side in range(len(own)):
                x0, y0, _ = own[side - 1]
                x1, y1, _ = own[side]
                if (y0 <= y + 0.5) != (y1 <= y + 0.5):
                    crossing = x0 + (x1 - x0) * (y + 0.5 - y0) / (y1 - y0)
                    column = min(max(ceil(crossing - 0.5), 0), width)
                    windings[column] += 1 if y1 > y0 else -1
                    left = min(left, column)
                    right = max(right, column)
            winding = 0
            for x in range(left, right + 1):
                winding += windings[x]
                windings[x] = 0
                if winding == 0:
                    continue
                across = normal[0] * (x + 0.5 - own[0, 0]) + normal[1] * (y + 0.5 - own[0, 1])
                depth = min(max(own[0, 2] - across / (normal[2] + _TINY), farthest), nearest)
                if depth >= depths[y, x]:
                    depths[y, x] = depth
                    _paint(pixels[y, x], colours[index], 1.0)


def _facing_normals(corners: FloatArray, starts: Int64Array) -> FloatArray:
    """Return each polygon's mean unit normal, on the viewer's side, of shape (polygons, 3)."""
    following = np.arange(1, len(corners) + 1)
    following[starts[1:] - 1] = starts[:-1]
    areas = np.add.reduceat(np.cross(corners, corners[following]), starts[:-1])
    areas[areas[:, 2] < 0] *= -1
    return np.asarray(areas / (np.linalg.norm(areas, axis=1, keepdims=True) + _TINY))


class Raster:
    """RGBA pixels on a clear background. Unless it is `shaded`, rods lie on top of polygons."""

    def __init__(self, width: int, height: int, shaded: bool) -> None:
        self.pixels = np.zeros((height, width, 4), np.uint8)
        self._depths = np.full((height, width), -np.inf)
        self._shaded = shaded

    def draw_rods(self, rods: FloatArray, colours: FloatArray) -> None:
        """Draw rods with round ends. Their shape is (rods, 2, 4): each end's point and radius."""
        rods = np.ascontiguousarray(rods, np.float64)
        colours = np.ascontiguousarray(colours, np.float64)
        _draw_rods(self.pixels, self._depths, rods, colours, self._shaded)

    def draw_polygons(self, corners: FloatArray, starts: Int64Array, colours: FloatArray) -> None:
        """Draw polygons, which may be concave. One that is not planar gets a mean depth."""
        if not len(corners):
            return
        corners = np.ascontiguousarray(corners, np.float64)
        normals = _facing_normals(corners, starts)
        light = 0.68 + 0.5 * np.abs(normals @ _LIGHT) if self._shaded else np.ones(len(normals))
        windings = np.zeros(self.pixels.shape[1] + 1, np.int64)
        lit = colours * light[:, None]
        _draw_polygons(self.pixels, self._depths, corners, starts, normals, lit, windings)
