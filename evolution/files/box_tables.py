"""Boxes from CSV: a row for each, with two opposite corners."""

import re

from evolution.errors import InputError, shorten
from evolution.files.tables import Row, decimal_mark, is_number, read_number, read_table
from evolution.geometry.boxes import Box, check_enough, check_next, tidy_box

MAX_BYTES = 1_000_000

# Pairs of words for the two corners, each before or after the axis: x0, x_min, "Min X (mm)".
_CORNERS = (
    ("0", "1"),
    ("1", "2"),
    ("min", "max"),
    ("low", "high"),
    ("from", "to"),
    ("start", "end"),
)
_TOTAL = re.compile(r"((grand |sub)?totals?|sum)\W*", re.IGNORECASE)


def _columns_named(fields: list[str]) -> list[int] | None:
    """Where the coordinates are, low corner first, if this row is a header."""
    names = [re.sub(r"[(\[].*|[\W_]", "", field.lower()) for field in fields]
    for words in _CORNERS:
        found = {
            (word, axis): [
                at for at, name in enumerate(names) if name in (axis + word, word + axis)
            ]
            for word in words
            for axis in "xyz"
        }
        if not all(found[word, "x"] for word in words):
            continue
        axes = "xyz" if any(found[word, "z"] for word in words) else "xy"
        for (word, axis), places in found.items():
            if axis in axes and len(places) != 1:
                raise InputError(
                    f"the header should have one column {axis}{word}; it has {len(places)}"
                )
        return [found[word, axis][0] for word in words for axis in axes]
    return None


def _after_header(rows: list[Row]) -> tuple[list[str], list[Row]]:
    """Without a header, rows are coordinates in order, and a row of words above them is a title."""
    for at, (_, fields) in enumerate(rows):
        if _columns_named(fields):
            return fields, rows[at + 1 :]
        if sum(map(is_number, fields)) >= 4:
            if at and len(words := list(filter(None, rows[at - 1].fields))) >= 4:
                wanted = "x0, y0, x1, y1, with z0 and z1 in three dimensions"
                got = shorten(", ".join(words), 80)
                raise InputError(f"the header should name {wanted}; got {got}")
            return [], rows[at:]
    raise InputError("there are no boxes: expected a header x0,y0,x1,y1 and a row for each box")


def _coordinates(fields: list[str], header: list[str], delimiter: str) -> list[str]:
    """Without a header, a row may begin with a name."""
    if not header:
        return [field for at, field in enumerate(fields) if field and (at or is_number(field))]
    if delimiter == "," and any(map(is_number, fields[len(header) :])):
        raise InputError("it has more fields than the header; are decimals written with commas?")
    return [fields[at] if at < len(fields) else "" for at in _columns_named(header) or ()]


def read_box_table(text: str) -> tuple[Box, ...]:
    """A row of units, a row of totals and a repeated header are passed over."""
    table = read_table(text)
    header, rows = _after_header([row for row in table.rows if not row.fields[0].startswith("# ")])
    boxes, mark = list[Box](), decimal_mark(table)
    for line, fields in rows:
        is_units = line == rows[0].line and not any(map(is_number, fields))
        if fields == header or is_units or _TOTAL.fullmatch(fields[0]):
            continue
        try:
            numbers = [
                read_number(each, mark) for each in _coordinates(fields, header, table.delimiter)
            ]
            check_next(boxes, box := tidy_box(numbers))
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
        boxes.append(box)
    check_enough(boxes)
    return tuple(boxes)
