"""Telling a picture's ink from its paper."""

from math import ceil

import numpy as np
from PIL import Image
from scipy import ndimage

from evolution.arrays import BoolArray, FloatArray
from evolution.errors import InputError
from evolution.files.target_pictures import paper, pieces
from evolution.files.target_pictures.lighting import evenly_lit

_WORKING_SIDE_PX = 800
_CLEAR_SHARE = 0.05  # A picture with this much transparency has its shape in what is opaque.
_WHITE = 0.9
_LEAST_CONTRAST = 0.06
_HALO_PX = 3  # How far blur and JPEG's ripples reach from an edge.
_LEAST_PALE_PIXELS = 40
# Of the contrast of the main ink.
_PALE_AREA = 0.25
_FAINT_LINE = 0.1
_FAINT_LINE_IN_ALPHA = 0.03


def _no_shape() -> InputError:
    return InputError("the picture is all one shade, so it shows no shape")


def _split(values: FloatArray) -> float:
    """Return the level half-way between the means of both sides of it (Ridler and Calvard)."""
    if np.ptp(values) < _LEAST_CONTRAST:
        raise _no_shape()
    level = (values.min() + values.max()) / 2
    for _ in range(8):
        level = (values[values < level].mean() + values[values >= level].mean()) / 2
    return float(level)


def _darker(colours: FloatArray) -> BoolArray:
    """Return the darker of two tones, which may differ in hue more than in brightness."""
    samples = colours.reshape(3, -1)
    _, axes = np.linalg.eigh(np.cov(samples))
    widest = axes[:, -1] * np.copysign(1, axes[:, -1] @ (0.3, 0.59, 0.11))
    tones = np.tensordot(widest / np.abs(widest).sum(), colours, 1)
    return np.asarray(tones < _split(tones))


def _noise_in(values: FloatArray) -> float:
    """Return the standard deviation of the noise, from the steps between nearby pixels."""
    steps = np.abs(values[2:] - values[:-2])
    return float(np.median(steps)) if steps.size else 0


def _marked(contrast: FloatArray, faint_line: float = _FAINT_LINE) -> BoolArray:
    """Return the ink, given how far each pixel's colour is from the paper's.

    Pale areas and faint lines count as well, unless they run off the picture, as shadows and the
    lines of ruled paper do.
    """
    strong = contrast >= _split(contrast)
    full = np.median(contrast[strong])
    floor = np.median(contrast[~strong]) + 6 * _noise_in(contrast)
    lines = ndimage.white_tophat(contrast, 2 * _HALO_PX + 1)
    weak = (contrast > _PALE_AREA * full) | (lines > faint_line * full)
    weak &= contrast > floor
    labels, areas = pieces.labelled(weak & ~pieces.grown(strong, _HALO_PX))
    pale = (areas > _LEAST_PALE_PIXELS)[labels]
    of_paper = pieces.at_border(pale)
    if of_paper.sum() > pale.sum() / 2:  # The rest is then the same pattern, seen through holes.
        return np.asarray(strong)
    pale &= ~of_paper
    return np.asarray(strong | (weak & pieces.grown(pale, _HALO_PX + 1)))


def _without_surroundings(ink: BoolArray) -> BoolArray:
    """Return the ink without what reaches in from the border, if the shape stands clear of it.

    That is a finger, a pencil, the corner of a table, a scan's dark edge or a thin frame.
    """
    outer = pieces.at_border(ink)
    inner = ink & ~outer
    if not outer.any() or not inner.any():
        return ink
    middle = tuple(slice(side // 5, side - side // 5) for side in ink.shape)
    is_aside = outer[middle].sum() < 0.02 * outer.sum()
    is_wide = max(np.divide(ink[pieces.bounds_of(pieces.largest(inner))].shape, ink.shape)) > 0.2
    is_outer_wall = (pieces.holes_in(outer) & inner).any() and outer.sum() > inner.sum() / 2
    return inner if is_aside and is_wide and not is_outer_wall else ink


def _on_paper(colours: FloatArray) -> BoolArray:
    """Return the ink of an opaque picture, of shape (channel, row, column)."""
    grey = colours.mean(axis=0)
    if _noise_in(grey) > 0.01:
        colours = ndimage.gaussian_filter(colours, (0, 0.8, 0.8))
    if not _is_flat(grey):
        colours = evenly_lit(colours)
    dark = _darker(colours)
    sheet = paper.sheet_in(colours, dark)
    if sheet is not None and (sheet & ~dark).any():
        is_paper = sheet & ~dark
    else:
        sheet = np.ones_like(dark)
        is_paper = dark if paper.is_dark_paper(dark) else ~dark
    paper_colour = np.median(colours[:, is_paper], axis=1)
    contrast = np.abs(colours - paper_colour[:, None, None]).max(axis=0)
    return _without_surroundings(_marked(contrast * sheet))


def _is_flat(grey: FloatArray) -> bool:
    """Return whether a picture is made of two even shades, so that it has no light to even."""
    counts = np.bincount((grey * 255).round().astype(int).ravel())
    return bool(np.sort(counts)[-2:].sum() >= 0.95 * grey.size)


def _on_card(colours: FloatArray, opaque: BoolArray) -> BoolArray | None:
    """Return the ink, if what is opaque is a card of one colour with something drawn on it."""
    inner = ndimage.minimum_filter(opaque, 5, mode="constant")
    if not inner.any() or inner[pieces.bounds_of(inner)].mean() < 0.95:
        return None
    rim = inner & ~ndimage.minimum_filter(inner, 3, mode="constant")
    card_colour = np.median(colours[:, rim], axis=1)
    contrast = np.abs(colours - card_colour[:, None, None]).max(axis=0) * inner
    if contrast[rim].max() > _LEAST_CONTRAST or contrast.max() < 0.3:
        return None
    if card_colour.min() > _WHITE:
        return _marked(contrast)
    rows, columns = pieces.bounds_of(inner)
    ink = np.zeros_like(opaque)
    card = np.where(inner, colours, card_colour[:, None, None])
    ink[rows, columns] = _on_paper(card[:, rows, columns])
    return ink


def _cut_out(colours: FloatArray, alpha: FloatArray) -> BoolArray:
    """Return what is opaque, less a card behind the shape and holes that are painted in white."""
    opaque = _marked(alpha / alpha.max(), _FAINT_LINE_IN_ALPHA)
    on_card = _on_card(colours, opaque)
    if on_card is not None:
        return on_card
    white = colours.min(axis=0) > _WHITE
    painted_holes = pieces.holes_in(opaque & ~white) & (alpha > 0.99)
    is_fill_of_outline = painted_holes.sum() > 0.75 * opaque.sum()
    return opaque if is_fill_of_outline else opaque & ~painted_holes


def _layers(picture: Image.Image) -> tuple[FloatArray, FloatArray | None]:
    """Return the colours on white, of shape (channel, row, column), and a cut-out's alpha."""
    channels = np.stack([np.asarray(band) for band in picture.split()]) / 255
    alpha = channels[3]
    if not alpha.any():
        raise InputError("the picture is all transparent, so it shows no shape")
    is_cut_out = (alpha < alpha.max() / 2).mean() >= _CLEAR_SHARE
    return channels[:3] * alpha + (1 - alpha), alpha if is_cut_out else None


def pixel_art_in(picture: Image.Image) -> BoolArray:
    """Return the ink of a picture so small that every pixel counts."""
    colours, alpha = _layers(picture)
    if alpha is not None:
        return np.asarray(alpha >= alpha.max() / 2)
    if colours[0].size == 1:
        raise _no_shape()
    dark = _darker(colours)
    return ~dark if paper.is_dark_paper(dark) else dark


def _ink_at_scale(picture: Image.Image, factor: int) -> BoolArray:
    colours, alpha = _layers(picture.reduce(factor))
    ink = _on_paper(colours) if alpha is None else _cut_out(colours, alpha)
    if not ink.any():
        raise _no_shape()
    return pieces.without_specks(ink)


def ink_in(picture: Image.Image) -> BoolArray:
    """Return the pixels of the shape in an RGBA picture, cropped to it."""
    factor = ceil(max(picture.size) / _WORKING_SIDE_PX)
    ink = _ink_at_scale(picture, factor)
    rows, columns = pieces.bounds_of(ink)
    side = max(ink[rows, columns].shape)
    box = np.array([columns.start, rows.start, columns.stop, rows.stop])
    box += (side + 4) * np.array([-1, -1, 1, 1])
    left, top, right, bottom = (box * factor).clip(0, picture.size * 2).tolist()
    closer = ceil(max(right - left, bottom - top) / _WORKING_SIDE_PX)
    if closer < factor:  # A small shape on a large page deserves a closer look.
        ink = _ink_at_scale(picture.crop((left, top, right, bottom)), closer)
    return ink[pieces.bounds_of(ink)]
