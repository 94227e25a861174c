"""Decoding a raster picture, within bounds on memory."""

import re
import warnings
from collections.abc import Callable
from functools import partial
from io import BytesIO
from math import ceil

import numpy as np
from PIL import ExifTags, Image, UnidentifiedImageError

from evolution.errors import InputError, shorten
from evolution.files.target_pictures import png
from evolution.files.target_pictures.formats import MAX_PIXELS, format_of, too_many_pixels

MAX_SIDE_PX = 1_000_000
MAX_JPEG_SCANS = 100  # Each is a pass over the whole picture. Encoders write fewer than twenty.

_DECODED_SIDE_PX = 2400
_STRIP_PIXELS = 1_000_000
_JPEG_SCAN = re.compile(rb"\xff\xda\0(?:\x08\x01|\x0a\x02|\x0c\x03|\x0e\x04)")
_UPRIGHT_BY_ORIENTATION = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}

# Returns the rows from one up to another.
Rows = Callable[[int, int], Image.Image]


def _check_size(kind: str, width: int, height: int) -> None:
    if width * height > MAX_PIXELS[kind]:
        raise too_many_pixels(kind)
    if max(width, height) > MAX_SIDE_PX:
        raise InputError(f"a picture may have at most {MAX_SIDE_PX:,} pixels a side")


def _reduced(size: tuple[int, int], rows: Rows) -> Image.Image:
    """Return a picture as RGBA, scaled down a strip at a time so that it is never copied whole."""
    width, height = size
    factor = ceil(max(size) / _DECODED_SIDE_PX)
    step = factor * ceil(_STRIP_PIXELS / width / factor)
    small = Image.new("RGBA", (ceil(width / factor), ceil(height / factor)))
    for top in range(0, height, step):
        strip = rows(top, min(top + step, height)).convert("RGBA")
        small.paste(strip.reduce(factor), (0, top // factor))
    return small


def _rows_of(image: Image.Image, top: int, bottom: int) -> Image.Image:
    return image.crop((0, top, image.width, bottom))


def _deep_grey_rows_of(image: Image.Image, white: float, top: int, bottom: int) -> Image.Image:
    """Return grey of more than 8 bits as 8 bits and alpha. Pillow's conversion would clip it."""
    values = np.asarray(_rows_of(image, top, bottom))
    grey = np.nan_to_num(values / white).clip(0, 1)
    is_opaque = values != image.info.get("transparency", np.nan)
    return Image.fromarray((np.dstack([grey, is_opaque]) * 255).round().astype(np.uint8))


def _rows_in_8_bits(image: Image.Image) -> Rows:
    if not image.mode.startswith(("I", "F")):
        return partial(_rows_of, image)
    # Such files seldom use their whole range, so the lightest pixel stands for white.
    strips = range(0, image.height, step := ceil(_STRIP_PIXELS / image.width))
    lightest = (np.nanmax(np.asarray(_rows_of(image, top, top + step))) for top in strips)
    return partial(_deep_grey_rows_of, image, float(max(lightest)) or 1)


def _orientation(image: Image.Image) -> int:
    """Return the EXIF orientation. Metadata that cannot be read leaves a picture as it is."""
    try:
        value = image.getexif().get(ExifTags.Base.Orientation, 1)
        first = value[0] if isinstance(value, tuple | bytes) else value
        return int(first)
    except Exception:  # Pillow's parser raises errors of many kinds.
        return 1


def _decoded(data: bytes, kind: str) -> Image.Image:
    if kind == "PNG":
        data = png.without_metadata(data)
    if kind == "JPEG" and len(_JPEG_SCAN.findall(data)) > MAX_JPEG_SCANS:
        raise InputError(f"a JPEG may have at most {MAX_JPEG_SCANS} scans")
    image = Image.open(BytesIO(data), formats=[kind])
    _check_size(kind, *image.size)
    if kind == "TIFF":
        tags = image.getexif()
        _check_size(
            kind, tags.get(ExifTags.Base.TileWidth, 0), tags.get(ExifTags.Base.TileLength, 0)
        )
    if kind == "PNG":
        png.resolve_transparency(image, data)
    image.draft(None, (_DECODED_SIDE_PX // 2, _DECODED_SIDE_PX // 2))
    image.load()
    small = _reduced(image.size, _rows_in_8_bits(image))
    turn = _UPRIGHT_BY_ORIENTATION.get(_orientation(image))
    return small if turn is None else small.transpose(turn)


def decode(data: bytes) -> Image.Image:
    """Return a picture upright, as RGBA, and small enough to work on."""
    kind = format_of(data)
    if kind not in MAX_PIXELS:
        raise InputError(f"{kind} files cannot be read; save the picture as PNG, JPEG or SVG")
    try:
        with warnings.catch_warnings(action="ignore"):
            return _decoded(data, kind)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise too_many_pixels(kind) from None
    except UnidentifiedImageError:
        raise InputError(f"the picture is damaged, or is an unusual kind of {kind}") from None
    except Exception as error:  # Decoders raise errors of many kinds at a damaged file.
        raise InputError(f"the picture is damaged: {shorten(str(error), 100)}") from None
