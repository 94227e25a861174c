"""Target shapes from pictures and from grids in spreadsheets."""

import re
from string import digits

import numpy as np

from evolution.arrays import BoolArray
from evolution.errors import InputError, shorten
from evolution.files.tables import Row, is_number, read_number, read_table
from evolution.files.target_pictures import is_picture, shape_from_picture
from evolution.files.text import decode
from evolution.problems.grid.targets import drawing_of, read_target

MAX_BYTES, MAX_GRID_BYTES = 20_000_000, 1_000_000
_EMPTY, _FILLED = {"", ".", "-", "_", "false", "no"}, {"true", "yes"}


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


def _drawing(rows: BoolArray) -> str:
    """Return rows from the top as the setting has them, if they make a valid target."""
    drawing = drawing_of(rows[::-1])
    read_target(drawing)
    return drawing


def target_from(data: bytes, *, inverted: bool = False, filled: bool = False) -> str:
    """Return a picture or a grid as the setting has it. `filled` fills a picture's outlines."""
    if is_picture(data):
        shape = shape_from_picture(data)
        rows = shape.filled if filled else shape.drawn
    elif filled:
        raise InputError("only a picture's outlines can be filled, and this is not a picture")
    elif len(data) > MAX_GRID_BYTES:
        raise InputError(f"a grid may have at most {MAX_GRID_BYTES:,} bytes")
    else:
        rows = _from_grid(decode(data))
    return _drawing(rows ^ inverted)


def target_and_filling(data: bytes) -> tuple[str, str | None]:
    """Return a file's target, and also the filled shape if it is a picture of an outline."""
    if not is_picture(data):
        return target_from(data), None
    drawn, filled = map(_drawing, shape_from_picture(data))
    return drawn, filled if filled != drawn else None
