"""Evening out the light in a photograph.

Light changes slowly across a sheet, and ink changes it at once. So the steps between neighbouring
pixels are kept only at edges, and the picture is put together again from those (Horn's Retinex).
Unlike a threshold in a window, this leaves the middle of a large solid shape as dark as its rim.
"""

import numpy as np
from scipy import fft, ndimage

from evolution.arrays import BoolArray, FloatArray
from evolution.files.target_pictures.pieces import at_border, grown

_FLARE = 0.06  # Added to every shade, since the logarithm of a dark one is mostly noise.
_BLUR_PX = 1.5
_EDGE_REACH_PX = 3
_LINE_PX = 5
_EDGE_OVER_NOISE = 5.5
_EDGE_OF_STEEPEST = 0.12
_SHADOW_OF_STEEPEST = 0.65
_LEAST_LINE = 0.15  # A difference of logarithms.


def _summed(down: FloatArray, across: FloatArray) -> FloatArray:
    """Return the picture whose steps are nearest to these, by solving Poisson's equation."""
    divergence = np.diff(down, axis=0, prepend=0, append=0)
    divergence += np.diff(across, axis=1, prepend=0, append=0)
    rows, columns = (2 * np.cos(np.pi * np.arange(side) / side) - 2 for side in divergence.shape)
    eigenvalues = rows[:, None] + columns
    eigenvalues[0, 0] = np.inf
    return np.asarray(fft.idctn(fft.dctn(divergence) / eigenvalues))


def _shadow_edges(edges: BoolArray, slopes: FloatArray, brightness: FloatArray) -> BoolArray:
    """Return the edges that are weaker than the ink's, run off the picture, and are no lines."""
    size = 2 * _EDGE_REACH_PX + 1
    smoothed = np.pad(ndimage.gaussian_filter(brightness, 1, mode="nearest"), size, mode="edge")
    lines = ndimage.grey_closing(smoothed, size) - ndimage.grey_opening(smoothed, size)
    lines = lines[size:-size, size:-size]
    of_ink = (slopes > _SHADOW_OF_STEEPEST * slopes.max()) | (lines > _LEAST_LINE)
    return at_border(edges & ~grown(of_ink, _EDGE_REACH_PX + 1))


def evenly_lit(colours: FloatArray) -> FloatArray:
    """Return colours from 0 to 1, of shape (channel, row, column), as they are in even light."""
    logs = np.log(colours + _FLARE)
    slopes = np.max([ndimage.gaussian_gradient_magnitude(log, _BLUR_PX) for log in logs], axis=0)
    least = max(_EDGE_OVER_NOISE * np.quantile(slopes, 0.25), _EDGE_OF_STEEPEST * slopes.max())
    brightness = np.log(colours.mean(axis=0) + _FLARE)
    edges = slopes > least
    edges &= ~_shadow_edges(edges, slopes, brightness)
    is_smooth = ~grown(edges, _EDGE_REACH_PX)
    # A line that is too faint to be an edge is still no change in the light.
    unlined = ndimage.grey_opening(ndimage.grey_closing(brightness, _LINE_PX), _LINE_PX)
    light = _summed(
        np.diff(unlined, axis=0) * (is_smooth[1:] & is_smooth[:-1]),
        np.diff(unlined, axis=1) * (is_smooth[:, 1:] & is_smooth[:, :-1]),
    )
    return np.asarray(np.exp(logs - light) - _FLARE)
