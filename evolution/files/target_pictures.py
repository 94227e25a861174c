"""The shape that a picture shows, as a grid of cells."""

import warnings
from io import BytesIO

import numpy as np
from PIL import Image, ImageOps

from evolution.arrays import BoolArray, FloatArray
from evolution.errors import InputError, shorten

MAX_PIXELS = 50_000_000
SIDE = 30

_PICTURES = (b"\x89PNG", b"\xff\xd8\xff")
_OTHER_PICTURES = (b"GIF8", b"BM", b"RIFF", b"II*\0", b"MM\0*", b"<svg", b"%PDF", b"PK\3\4")
_WORKING_SIDE = 600
_CLEAR_SHARE = 0.05  # A picture with this much transparency has its shape in what is opaque.
_BACKGROUND_SHARE = 0.75
_LEAST_CONTRAST = 0.08


def _opened(data: bytes) -> Image.Image:
    """Upright, as grey and alpha, and small enough to work on."""
    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(BytesIO(data), formats=("PNG", "JPEG"))
            if image.width * image.height > MAX_PIXELS:
                raise Image.DecompressionBombError
            image.draft(None, (_WORKING_SIDE, _WORKING_SIDE))
            upright = ImageOps.exif_transpose(image)
            if upright.mode.startswith("I"):  # Converting 16 bits of grey would clip them.
                upright = Image.fromarray((np.asarray(upright) >> 8).astype(np.uint8))
            grey = upright.convert("RGBA").convert("LA")
    except Image.DecompressionBombError:
        raise InputError(f"a picture may have at most {MAX_PIXELS:,} pixels") from None
    except (OSError, ValueError, SyntaxError) as error:
        raise InputError(f"the picture is damaged: {shorten(str(error), 100)}") from None
    grey.thumbnail((_WORKING_SIDE, _WORKING_SIDE), Image.Resampling.BOX)
    return grey


def _darker(grey: FloatArray) -> BoolArray:
    """Split half-way between the means of both sides, found by repeating (Ridler and Calvard)."""
    if np.ptp(grey) < _LEAST_CONTRAST:
        raise InputError("the picture is all one shade, so it shows no shape")
    split = (grey.min() + grey.max()) / 2
    for _ in range(10):
        split = (grey[grey < split].mean() + grey[grey >= split].mean()) / 2
    return np.asarray(grey < split)


def _shape_in(grey: FloatArray) -> BoolArray:
    """The background is what most of the border shows, or failing that, most of the picture."""
    dark = _darker(grey)
    border = np.concatenate([dark[0], dark[-1], dark[:, 0], dark[:, -1]]).mean()
    is_clear = max(border, 1 - border) >= _BACKGROUND_SHARE
    return ~dark if (border if is_clear else dark.mean()) > 0.5 else dark


def is_picture(data: bytes) -> bool:
    return data.startswith(_PICTURES + _OTHER_PICTURES)


def shape_from_picture(data: bytes) -> BoolArray:
    """Return the shape's cells, of shape (rows from the top, columns)."""
    if data.startswith(_OTHER_PICTURES):
        raise InputError("a target should be a PNG, a JPEG or a CSV grid; save it as one of those")
    image = _opened(data)
    grey, alpha = np.moveaxis(np.asarray(image) / 255, 2, 0)
    is_cut_out = (alpha < 0.5).mean() >= _CLEAR_SHARE
    shape = alpha >= 0.5 if is_cut_out else _shape_in(grey * alpha + 1 - alpha)
    scale = min(SIDE / max(image.size), 1)
    width, height = (max(round(side * scale), 2) for side in image.size)
    cover = Image.fromarray(shape.astype(np.float32)).resize((width, height), Image.Resampling.BOX)
    return np.asarray(cover) >= 0.5
