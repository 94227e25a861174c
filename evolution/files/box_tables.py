"""Boxes from a spreadsheet: a row for each, with two opposite corners."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from evolution.errors import InputError, shorten
from evolution.files.box_headers import Columns, columns_named
from evolution.files.tables import Row, Table
from evolution.files.workbook_cells import column_name
from evolution.files.workbooks import Reading
from evolution.geometry.boxes import MAX_BOXES, Box, check_enough, check_next, tidy_box
from evolution.numerals import decimal_mark, is_number, looks_like_thousands, read_number

_TOTAL = re.compile(
    r"((grand |sub)?totals?|sum|summe|gesamt|totale|totaal|totalt"
    r"|somme|suma|soma|итого|合計|合计)\W*+",
    re.IGNORECASE,
)
_BEGINS_AS_A_NUMBER = re.compile(r"[-+.]?\d")
_NUMBERED_NAME = re.compile(r"(?:v|x|c|col|column|var|field|spalte|colonne) ?(\d{1,2})")
_CORNER_NAMES = ("", "name", "id", "index", "box", "unnamed: 0")
_WANTED = "x0, y0, x1, y1, with z0 and z1 in three dimensions"
_MOST_COLUMNS_NAMED = 12


def _is_a_count(fields: list[str]) -> bool:
    """Whether the fields are 0, 1, 2 and so on, or 1, 2, 3."""
    return any(fields == [str(first + at) for at in range(len(fields))] for first in (0, 1))


def _numbers_columns(fields: list[str]) -> bool:
    """Whether a header only numbers its columns, as V1, V2, V3 or Column1, Column2 do."""
    names = [_NUMBERED_NAME.fullmatch(field.lower()) for field in fields if field]
    return all(names) and _is_a_count([name[1] for name in names if name])


def _header_and_rest(rows: list[Row]) -> tuple[list[str], Columns | None, list[Row]]:
    """Return the header if there is one, the columns that it names, and the rows below it."""
    for at, (_, fields) in enumerate(rows):
        if len(fields) < 2:
            continue
        if columns := columns_named(fields):
            return fields, columns, rows[at + 1 :]
        if sum(map(is_number, filter(None, fields))) < 4:
            continue
        if at + 1 < len(rows) and (columns := columns_named(rows[at + 1].fields)):
            return rows[at + 1].fields, columns, rows[at + 2 :]
        first = at
        while first and sum(map(is_number, rows[first - 1].fields)) == 3:
            first -= 1  # It is no title, but a box with a mistake to report.
        above = rows[first - 1].fields if first else []
        if len(words := list(filter(None, above))) < 4:
            return [], None, rows[first:]
        if _numbers_columns(above):
            return above, None, rows[first:]
        raise InputError(f"the header should name {_WANTED}; got {shorten(', '.join(words), 80)}")
    raise InputError(
        "there are no boxes: expected a header x0,y0,x1,y1 and a row for each box,"
        " or polygon,x,y and a row for each corner"
    )


def _without_counting_row(rows: list[Row]) -> tuple[list[str], list[Row]]:
    """Return a header such as `,0,1,2,3` if the rows begin with one, and the rows below it.

    A first row of 0, 1, 2, 3 is a box as well. It is refused, unless the rest are too few or too
    many for one of the two readings, or have an index or names for which it leaves room.
    """
    (line, fields), *rest = rows
    numbers = list(filter(is_number, fields))
    if not _is_a_count(numbers) or len(rest) < 2:
        return [], rows
    if len(numbers) not in (4, 6):  # It may number a column of names too.
        are_named = all(any(map(str.isalpha, "".join(row.fields))) for row in rest)
        return [], rest if are_named else rows
    has_corner = fields[0].lower() in _CORNER_NAMES and all(row.fields[0] for row in rest)
    if has_corner or len(rest) == MAX_BOXES:
        return [field if is_number(field) else "" for field in fields], rest
    raise InputError(
        f"line {line}: {', '.join(numbers)} could be a header that numbers the columns, or a box;"
        f" write the header {'x0,y0,x1,y1' if len(numbers) == 4 else 'x0,y0,z0,x1,y1,z1'}"
        " in its place, or above it"
    )


def data_rows(rows: list[Row], header: list[str]) -> Iterator[Row]:
    """Yield the rows that are no comment, row of units or of totals, or the header again."""
    for row in rows:
        first = next(filter(None, row.fields))
        may_be_remark = row is rows[0] or first.startswith("#")
        if may_be_remark and not any(map(_BEGINS_AS_A_NUMBER.match, row.fields)):
            continue
        if row.fields != header and not _TOTAL.fullmatch(first):
            yield row


def _has_index(rows: list[Row]) -> bool:
    """Whether each row has one number too many for a box, and the first ones count the rows."""
    numbers = [list(filter(is_number, row.fields)) for row in rows]
    if len(rows) < 2 or not all(len(each) in (5, 7) for each in numbers):
        return False
    return _is_a_count([each[0] for each in numbers])


def has_unnamed_index(rows: list[Row], header: list[str]) -> bool:
    """Whether the rows are numbered in a column that the header has no field for, as R writes."""
    is_one_longer = all(len(row.fields) == len(header) + 1 and row.fields[-1] for row in rows)
    return len(rows) > 1 and is_one_longer and _is_a_count([row.fields[0] for row in rows])


def _places_in_order(row: Row, header: list[str], has_index: bool) -> list[int]:
    """Return where a row's coordinates are if no header names them. Names may stand beside them."""
    places = [at for at, field in enumerate(row.fields) if field]
    if header:
        return [at for at in places if at >= len(header) or header[at]]
    if has_index:
        return [at for at in places if is_number(row.fields[at])][1:]
    if not is_number(row.fields[places[0]]):
        places = places[1:]
    if len(places) in (5, 7) and not _BEGINS_AS_A_NUMBER.match(row.fields[places[-1]]):
        places.pop()
    return places


def left_out(rows: list[Row], places: list[list[int]], header: list[str]) -> list[str]:
    """Return a note that names the columns whose numbers are no coordinates, if there are any."""
    unused = {
        at
        for row, used in zip(rows, places, strict=True)
        for at, field in enumerate(row.fields)
        if at not in used and (is_number(field) or _BEGINS_AS_A_NUMBER.match(field))
    }
    names = [
        f"'{shorten(header[at])}'" if at < len(header) and header[at] else column_name(at + 1)
        for at in sorted(unused)[:_MOST_COLUMNS_NAMED]
    ]
    if not names:
        return []
    more = f" and {len(unused) - len(names):,} more" if len(unused) > len(names) else ""
    columns = "column" if len(unused) == 1 else "columns"
    return [f"the numbers in {columns} {', '.join(names)}{more} are left out"]


def mark_of(coordinates: list[str], delimiter: str) -> str | None:
    """Return the decimal mark that the numbers show or the delimiter implies, if either does.

    Semicolons go with decimal commas, so a point there is in doubt. With tabs or blanks it is so
    if 1.250 stands beside 500, or 2.000 beside any number that has no decimals.
    """
    if mark := decimal_mark(coordinates):
        return mark
    if delimiter == ",":
        return "."
    if delimiter == ";" and not all("." in each for each in coordinates):
        return None
    if any("," in each for each in coordinates):
        return None
    is_uneven = any(each.isdigit() for each in coordinates)
    is_large = any(each.isdigit() and len(each) == 3 for each in coordinates)
    return None if is_large or (is_uneven and any(map(looks_like_thousands, coordinates))) else "."


def boxes_in(table: Table) -> Reading[tuple[Box, ...]]:
    """Return a table's boxes, or raise `InputError` with the line of the first mistake."""
    header, columns, rows = _header_and_rest([row for row in table.rows if any(row.fields)])
    if not header:
        header, rows = _without_counting_row(rows)
    rows = list(islice(data_rows(rows, header), MAX_BOXES + 1))
    if header and table.delimiter != "," and has_unnamed_index(rows, header):
        header = ["", *header]
        columns = columns and columns_named(header)
    has_index = not header and _has_index(rows)
    places = [
        columns.places if columns else _places_in_order(row, header, has_index) for row in rows
    ]
    written = [
        [row.fields[at] if at < len(row.fields) else "" for at in used]
        for row, used in zip(rows, places, strict=True)
    ]
    mark = mark_of(list(chain(*written)), table.delimiter)
    boxes: list[Box] = []
    for row, coordinates in zip(rows, written, strict=True):
        try:
            check_width(row, header, table.delimiter)
            box = tidy_box([read_number(each, mark) for each in coordinates])
            check_next(boxes, box)
        except InputError as error:
            raise InputError(f"line {row.line}: {error}") from None
        boxes.append(box)
    check_enough(boxes)
    notes = (*(columns.notes if columns else ()), *left_out(rows, places, header))
    return Reading(tuple(boxes), notes)


def check_width(row: Row, header: list[str], delimiter: str) -> None:
    """Raise `InputError` if a row's fields may not stand under their names."""
    if header and delimiter in (",", " ") and any(map(is_number, row.fields[len(header) :])):
        hint = "are decimals written with commas?" if delimiter == "," else "name every column"
        raise InputError(f"it has more fields than the header; {hint}")
