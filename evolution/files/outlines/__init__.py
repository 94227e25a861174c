"""Outlines in plan, from DXF and GeoJSON files, as a building's site and its neighbours."""

import re

from evolution.errors import InputError
from evolution.files.outlines.dxf import BINARY_MARK, read_dxf
from evolution.files.outlines.geojson import read_geojson
from evolution.files.outlines.model import Plan
from evolution.files.text import decode

MAX_BYTES = 5_000_000

_SNIFFED_BYTES = 10_000
_BEGINNING = re.compile(rb'AutoCAD Binary DXF|\s*+(\{\s*+"|(999\s*+[^\r\n]*+\s++)*+0\s++SECTION)')


def is_plan(data: bytes) -> bool:
    """Whether a file begins as a DXF, DWG or GeoJSON file does."""
    start = data[:_SNIFFED_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
    is_dwg = data.startswith(b"AC10") and b"\0" in data[:12]
    return is_dwg or bool(_BEGINNING.match(start))


def read_plan(data: bytes) -> Plan:
    """Read a DXF or a GeoJSON file, whichever its content shows it to be."""
    if len(data) > MAX_BYTES:
        raise InputError(f"expected at most {MAX_BYTES:,} bytes; got {len(data):,}")
    if data.startswith(b"AC10"):
        raise InputError("this is a DWG file; save it as DXF")
    if data.startswith(BINARY_MARK):
        return read_dxf(data)
    text = decode(data).strip()
    if text.startswith(("{", "[")):
        return read_geojson(text)
    if "SECTION" in text[:10_000]:
        # Older files name their own code page, so bytes are passed on unless they have a mark.
        is_marked = not data.lstrip()[:1].isdigit() or b"\0" in data[:100]
        return read_dxf(text.encode() if is_marked else data.lstrip())
    raise InputError(
        "expected a DXF or GeoJSON file; got " + ("another kind" if text else "an empty one")
    )
