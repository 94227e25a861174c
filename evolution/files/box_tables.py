"""Boxes from CSV: a row for each, with two opposite corners."""

import re
from itertools import chain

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
        zs = {name for word in chain(*_CORNERS) for name in ("z" + word, word + "z")}
        axes = "xyz" if zs.intersection(names) else "xy"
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


def _is_no_box(row: Row, header: list[str], is_first: bool) -> bool:
    """A comment, a row of units or of totals, or the header again."""
    has_digits = any(re.match(r"[-+.]?\d", field) for field in row.fields)
    is_remark = not has_digits and (is_first or row.fields[0].startswith("#"))
    return is_remark or row.fields == header or bool(_TOTAL.fullmatch(row.fields[0]))


def read_box_table(text: str) -> tuple[Box, ...]:
    table = read_table(text)
    header, rows = _after_header(table.rows)
    boxes, written, line = list[Box](), dict[int, list[str]](), 0
    try:
        for row in rows:
            if not _is_no_box(row, header, row is rows[0]):
                line = row.line
                written[line] = _coordinates(row.fields, header, table.delimiter)
        mark = decimal_mark(chain(*written.values()), table.delimiter)
        for line, fields in written.items():  # noqa: B007 (an error names the last line read)
            check_next(boxes, box := tidy_box([read_number(field, mark) for field in fields]))
            boxes.append(box)
    except InputError as error:
        raise InputError(f"line {line}: {error}") from None
    check_enough(boxes)
    return tuple(boxes)
