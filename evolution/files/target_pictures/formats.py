"""The formats of pictures: how each begins, and how large it may be."""

import re

from evolution.errors import InputError

# The formats with lower limits are those whose decoders hold several copies of a picture.
MAX_PIXELS = {
    "PNG": 50_000_000,
    "JPEG": 50_000_000,
    "GIF": 50_000_000,
    "BMP": 50_000_000,
    "HEIC": 50_000_000,
    "TIFF": 36_000_000,
    "WEBP": 25_000_000,
    "AVIF": 25_000_000,
}

# By Pillow's names. An AVIF file may also call itself HEIF, so it is tried first.
_SIGNATURES = {
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "GIF": rb"GIF8[79]a",
    "BMP": rb"BM.{12}[\x0c-\x7c]\0\0\0",
    "WEBP": rb"RIFF.{4}WEBP",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "AVIF": rb"\0\0\0.ftyp(?:.{4}){0,8}avi[fs]",
    "HEIC": rb"\0\0\0.ftyp(?:hei[cxms]|hev[cxms]|mif1|msf1)",
    "PDF": rb"%PDF",
    "EPS": rb"%!PS|\xc5\xd0\xd3\xc6",
    "PSD": rb"8BPS\0",
    "JPEG XL": rb"\xff\x0a|\0\0\0\x0cJXL ",
    "JPEG 2000": rb"\0\0\0\x0cjP  ",
}
# What may stand before the root: a declaration, comments and a document type.
_SVG = re.compile(rb"<(?:\w{1,20}:)?svg[\s>/]|<!DOCTYPE svg")
_SVG_PROLOGUE_BYTES = 100_000
_BLANKS_AND_ORDER_MARKS = b" \t\r\n\xef\xbb\xbf\xff\xfe"


def format_of(data: bytes) -> str | None:
    """Return the name of a picture's format, or None for a file that is no picture."""
    for name, signature in _SIGNATURES.items():
        if re.match(signature, data, re.DOTALL):
            return name
    # Without its zeros, markup in UTF-16 reads as ASCII.
    start = data[:_SVG_PROLOGUE_BYTES].replace(b"\0", b"").lstrip(_BLANKS_AND_ORDER_MARKS)
    return "SVG" if start.startswith(b"<") and _SVG.search(start) else None


def too_many_pixels(kind: str) -> InputError:
    return InputError(f"a picture may have at most {MAX_PIXELS[kind]:,} pixels as {kind}")
