"""A figure as pixels: shaded branches and leaves, or fine lines if it is a line drawing."""

import numpy as np

from evolution.arrays import FloatArray, UInt8Array
from evolution.files.figure_raster import Raster
from evolution.geometry.figure import END, RADIUS, START, Figure
from evolution.geometry.figure_style import is_line_drawing, typical_length

# Radii, in the pixels of a picture that is yet to be halved.
_LEAST_RADIUS = 0.7
_PEN_RADIUS = 2.2
_PEN_SHARE = 0.15  # Of the typical length, so that neighbouring lines stay apart.

_LIGHTEST_PEN = 150  # The luma of a line that still shows on a light ground.
_LUMA = (0.3, 0.59, 0.11)
_FARTHEST_LIGHT = 0.78  # What lies at the back is darker, which gives a crown its depth.


def _depth_light(depths: FloatArray, every_depth: FloatArray) -> FloatArray:
    """Return the share of the light that reaches each of some depths, of shape (depths, 1)."""
    behind = (every_depth.max() - depths) / max(np.ptp(every_depth), 1.0)
    return np.asarray(1 - (1 - _FARTHEST_LIGHT) * behind[:, None])


def figure_pixels(
    figure: Figure, view: FloatArray, size: tuple[int, int], margin: float
) -> UInt8Array:
    """Return RGBA pixels in which a figure fills the share `margin` of the width or the height.

    `view` has the rows rightward, downward and toward the viewer.
    """
    from PIL import ImageColor

    is_lines = is_line_drawing(figure)
    raster = Raster(*size, shaded=not is_lines)
    if figure.is_empty:
        return raster.pixels

    ends = np.stack([figure.segments[:, START], figure.segments[:, END]], axis=1) @ view.T
    corners = figure.corners @ view.T
    radii = np.column_stack([figure.segments[:, RADIUS], figure.end_radii()])[..., None]
    reach = 0 if is_lines else radii
    low = np.concatenate([(ends - reach).reshape(-1, 3), corners]).min(axis=0)
    high = np.concatenate([(ends + reach).reshape(-1, 3), corners]).max(axis=0)
    scale = margin / (((high - low)[:2] / size).max() or 1)
    offset = np.array([*size, 0]) / 2 - scale * (low + high) / 2
    ends = scale * ends + offset
    corners = scale * corners + offset

    palette = np.array([ImageColor.getrgb(colour) for colour in figure.palette], np.float64)
    rod_colours = palette[figure.colours]
    polygon_colours = palette[figure.polygon_colours]
    if is_lines:
        pen = min(_PEN_SHARE * typical_length(figure) * scale, _PEN_RADIUS)
        radii = np.full_like(radii, pen)
        rod_colours *= _LIGHTEST_PEN / np.maximum(rod_colours @ _LUMA, _LIGHTEST_PEN)[:, None]
    else:
        radii = scale * radii
        every_depth = np.concatenate([ends[..., 2].ravel(), corners[:, 2]])
        rod_colours *= _depth_light(ends[:, 0, 2], every_depth)
        polygon_colours *= _depth_light(corners[figure.polygon_starts[:-1], 2], every_depth)

    raster.draw_polygons(corners, figure.polygon_starts, polygon_colours)
    raster.draw_rods(np.dstack([ends, np.maximum(radii, _LEAST_RADIUS)]), rod_colours)
    return raster.pixels
