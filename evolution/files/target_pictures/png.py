"""What Pillow needs help with in a PNG: large metadata, and transparent colours."""

import struct
import zlib
from io import BytesIO

import numpy as np
from PIL import Image

from evolution.arrays import BoolArray
from evolution.errors import InputError

MAX_CHUNKS = 200_000

_SIGNATURE_BYTES = 8
_CHUNK_FRAME_BYTES = 12  # Its length, its type and its checksum.
_BIT_DEPTH_AT = 24
_NEEDED = {b"IHDR", b"PLTE", b"tRNS", b"IDAT", b"IEND", b"eXIf"}
_ORIENTATION_KEYWORDS = {b"XML:com.adobe.xmp", b"Raw profile type exif"}
_MAX_TEXT_BYTES = 1_000_000


def _may_hold_orientation(kind: bytes, body: bytes) -> bool:
    """Return whether a chunk is XMP or EXIF as text, of a size that Pillow accepts."""
    keyword, _, rest = body.partition(b"\0")
    if keyword not in _ORIENTATION_KEYWORDS:
        return False
    if kind == b"zTXt":
        try:
            text = zlib.decompressobj().decompress(rest[1:], _MAX_TEXT_BYTES)
        except zlib.error:
            return False
        return len(text) < _MAX_TEXT_BYTES
    return kind == b"tEXt" or (kind == b"iTXt" and rest.startswith(b"\0"))


def without_metadata(data: bytes) -> bytes:
    """Return a PNG with only its pixels and what says which way is up."""
    kept = [data[:_SIGNATURE_BYTES]]
    texts_left = len(_ORIENTATION_KEYWORDS)
    start = _SIGNATURE_BYTES
    for _ in range(MAX_CHUNKS):
        if start + _CHUNK_FRAME_BYTES > len(data) or kept[-1][4:8] == b"IEND":
            return b"".join(kept)
        length, kind = struct.unpack_from(">I4s", data, start)
        chunk = data[start : start + length + _CHUNK_FRAME_BYTES]
        start += len(chunk)
        if kind in _NEEDED:
            kept.append(chunk)
        elif texts_left and chunk[8:].partition(b"\0")[0] in _ORIENTATION_KEYWORDS:
            texts_left -= 1
            if _may_hold_orientation(kind, chunk[8:-4]):
                kept.append(chunk)
    raise InputError(f"a PNG may have at most {MAX_CHUNKS:,} chunks")


def _where_colour(image: Image.Image, colour: list[int]) -> BoolArray:
    matches = np.ones((image.height, image.width), bool)
    for band, value in enumerate(colour):
        matches &= np.asarray(image.getchannel(band)) == value
    return matches


def _where_16_bit_colour(data: bytes, colour: tuple[int, ...]) -> BoolArray:
    """Pillow keeps one byte of each sample, so decode once for the high and once for the low."""
    halves = []
    for raw_mode, shift in (("RGB;16B", 8), ("RGB;16L", 0)):
        image = Image.open(BytesIO(data), formats=["PNG"])
        image.tile = [tile._replace(args=raw_mode) for tile in image.tile]
        halves.append(_where_colour(image, [value >> shift & 255 for value in colour]))
        image.close()
    return np.asarray(halves[0] & halves[1])


def resolve_transparency(image: Image.Image, data: bytes) -> None:
    """Restate a transparent colour, which is in the file's bit depth, for the decoded image."""
    colour = image.info.get("transparency")
    bits = data[_BIT_DEPTH_AT]
    if colour is None:
        return
    if image.mode == "L" and bits in (2, 4):
        image.info["transparency"] = colour * 255 // (2**bits - 1)
    elif image.mode == "RGB" and bits == 16:
        is_opaque = ~_where_16_bit_colour(data, colour)
        del image.info["transparency"]
        image.putalpha(Image.fromarray(is_opaque))
