"""Target shapes from pictures and from grids in spreadsheets."""

import re
import warnings
from io import BytesIO
from string import digits

import numpy as np
from PIL import Image, ImageOps

from evolution.arrays import BoolArray, FloatArray
from evolution.errors import InputError, shorten
from evolution.files.tables import Row, is_number, read_number, read_table
from evolution.files.text import decode
from evolution.problems.grid.targets import drawing_of, read_target

MAX_BYTES, MAX_GRID_BYTES, MAX_PIXELS = 20_000_000, 1_000_000, 50_000_000
SIDE = 30

_PICTURES = (b"\x89PNG", b"\xff\xd8\xff")
_OTHER_PICTURES = (b"GIF8", b"BM", b"RIFF", b"II*\0", b"MM\0*", b"<svg", b"%PDF", b"PK\3\4")
_WORKING_SIDE = 600
_CLEAR_SHARE = 0.05  # A picture with this much transparency has its shape in what is opaque.
_BACKGROUND_SHARE = 0.75
_LEAST_CONTRAST = 0.08
_EMPTY, _FILLED = {"", ".", "-", "_", "false", "no"}, {"true", "yes"}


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


def _from_picture(data: bytes) -> BoolArray:
    image = _opened(data)
    grey, alpha = np.moveaxis(np.asarray(image) / 255, 2, 0)
    is_cut_out = (alpha < 0.5).mean() >= _CLEAR_SHARE
    shape = alpha >= 0.5 if is_cut_out else _shape_in(grey * alpha + 1 - alpha)
    scale = min(SIDE / max(image.size), 1)
    width, height = (max(round(side * scale), 2) for side in image.size)
    cover = Image.fromarray(shape.astype(np.float32)).resize((width, height), Image.Resampling.BOX)
    return np.asarray(cover) >= 0.5


def _value(field: str, line: int) -> float:
    if is_number(field):
        return read_number(field, "," if "." not in field else ".")
    if len(field) > 1 and field.lower() not in _EMPTY | _FILLED:
        raise InputError(f"line {line}: expected 0, 1, a mark or nothing; got '{shorten(field)}'")
    return float(field.lower() not in _EMPTY)


def _is_heading(fields: list[str]) -> bool:
    words = [field for field in fields if field.lower() not in _EMPTY | _FILLED]
    return bool(words) and all(
        len(word) > 1 and not is_number(word) and re.search(r"[^#.01]", word) for word in words
    )


def _are_labels(fields: list[str]) -> bool:
    """Whether they count 0, 1, 2 or 1, 2, 3 or A, B, C, perhaps after an empty corner."""
    own = [field.upper() for field in fields[fields[:1] == [""] :]]
    counts = ([str(first + at) for at in range(len(own))] for first in (0, 1))
    return len(own) > 2 and (own in counts or own[:3] == ["A", "B", "C"])


def _without_margins(rows: list[Row]) -> list[Row]:
    """Titles and labels go. Where empty cells are written as 0, so do blank rows and columns."""
    while rows and _is_heading(rows[0].fields):
        rows = rows[1:]
    if rows and _are_labels(rows[0].fields):
        rows = rows[1:]
    if _are_labels([fields[0] for _, fields in rows]):
        rows = [Row(line, fields[1:]) for line, fields in rows]
    marks = {field.lower() for _, fields in rows for field in fields if len(field) == 1}
    if len(marks := marks - _EMPTY - set(digits)) > 1:
        raise InputError(f"only one mark can fill a cell; got {shorten(', '.join(sorted(marks)))}")
    if not any("0" in fields for _, fields in rows):
        return rows
    width = max(at + 1 for _, fields in rows for at, field in enumerate(fields) if field)
    return [Row(line, fields[:width]) for line, fields in rows if any(fields)]


def _from_grid(text: str) -> BoolArray:
    """Where rows are short, the rest is empty."""
    table = read_table(text, blank_rows=True)
    rows = _without_margins(table.rows)
    if table.delimiter == " " and len({len(fields) for _, fields in rows}) > 1:
        raise InputError("its rows differ in length; write a dot or a 0 for each empty cell")
    if all(len(fields) == 1 for _, fields in rows):
        return read_target("/".join(fields[0] for _, fields in rows))[::-1]
    width = max(len(fields) for _, fields in rows)
    if width * len(rows) > MAX_GRID_BYTES:
        raise InputError(f"the grid is far too large: {width:,} × {len(rows):,}")
    values = np.array(
        [[_value(f, line) for f in fields] + [0] * (width - len(fields)) for line, fields in rows]
    )
    return np.asarray(values > max(values.max(), 0) / 2)


def target_from(data: bytes, *, inverted: bool = False) -> str:
    """As the setting has it."""
    if data.startswith(_PICTURES):
        rows = _from_picture(data)
    elif data.startswith(_OTHER_PICTURES):
        raise InputError("a target should be a PNG, a JPEG or a CSV grid; save it as one of those")
    elif len(data) > MAX_GRID_BYTES:
        raise InputError(f"a grid may have at most {MAX_GRID_BYTES:,} bytes")
    else:
        rows = _from_grid(decode(data))
    read_target(drawing := drawing_of(rows[::-1] ^ inverted))
    return drawing
