"""Deciding which of a picture's two tones is the paper."""

import numpy as np
from scipy import ndimage

from evolution.arrays import BoolArray, FloatArray
from evolution.files.target_pictures import pieces

_MOST_OF_BORDER = 0.75
_MOST_FOR_A_FRAME = 0.25  # Of the picture.
# The share of its bounding box that a plain opening fills, within a shape or at its side.
_PLAIN_HOLE = 0.88
_PLAIN_NOTCH = 0.7
_MAX_OPENINGS = 12
_LEAST_SHEET = 0.3  # Of the picture.
_SAME_COLOUR = 0.08


def _spans(mask: BoolArray) -> bool:
    """Return whether one piece reaches all four sides, as a tightly cropped shape does."""
    if not mask.any():
        return False
    extent = mask[pieces.bounds_of(pieces.largest(mask))].shape
    return bool(np.divide(extent, mask.shape).min() > 0.97)


def _are_openings(light: BoolArray) -> bool:
    """Return whether the light parts are the bore of a tube or the notches of a channel.

    Read as the shape, they would be scraps along the border, or mere blocks.
    """
    _, at_border = pieces.labelled(pieces.at_border(light))
    if (at_border > light.size / 1000).sum() > 1:
        return True
    light = pieces.without_specks(light)
    labels, areas = pieces.labelled(light)
    if len(areas) - 1 > _MAX_OPENINGS:
        return False
    boxes = np.array([labels[window].size for window in ndimage.find_objects(labels)])
    plainness = (areas[1:] / boxes).min()
    if pieces.border_of(light).any():
        return bool(plainness >= _PLAIN_NOTCH)
    bore = light[pieces.bounds_of(light)]
    is_wide = min(np.divide(bore.shape, light.shape)) >= 1 / 4
    return bool(plainness >= _PLAIN_HOLE and bore.mean() >= _PLAIN_NOTCH and is_wide)


def is_dark_paper(dark: BoolArray) -> bool:
    """Return whether a picture is light on dark. In doubt it is dark on light."""
    border = pieces.border_of(dark).mean()
    if border >= _MOST_OF_BORDER:
        is_frame = dark.mean() < _MOST_FOR_A_FRAME
        return not (is_frame or (_spans(dark) and _are_openings(~dark)))
    if border <= 1 - _MOST_OF_BORDER:
        return False
    return bool(dark.mean() > 0.5) and not _spans(dark)


def sheet_in(colours: FloatArray, dark: BoolArray) -> BoolArray | None:
    """Return the sheet, if the picture shows a drawing on a sheet that lies on something darker.

    A light shape with a hole differs in that the hole shows the same colour as the surround.
    """
    light = pieces.largest(~dark)
    ink = pieces.holes_in(light) & dark
    sheet = light | pieces.holes_in(light)
    surround = dark & ~sheet
    if sheet.mean() < _LEAST_SHEET or pieces.border_of(surround).mean() < 0.2:
        return None
    if not 0.002 < ink.sum() / sheet.sum() < 0.6:
        return None
    difference = np.median(colours[:, ink], axis=1) - np.median(colours[:, surround], axis=1)
    if np.abs(difference).max() < _SAME_COLOUR:
        return None
    return ~pieces.grown(~sheet, max(sheet.shape) // 100)
