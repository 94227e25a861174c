"""The shape that a grid in a spreadsheet shows, without its titles and labels."""

import re
from itertools import dropwhile, pairwise
from math import isclose
from string import digits

import numpy as np

from evolution.arrays import BoolArray
from evolution.errors import InputError, shorten
from evolution.files.tables import Row, Table
from evolution.files.truth_words import FALSE_WORDS, TRUE_WORDS
from evolution.files.workbooks import Reading
from evolution.numerals import is_number, read_number
from evolution.problems.grid.base import MAX_SIDE
from evolution.problems.grid.targets import read_target

_EMPTY = {"", ".", "-", "_", "·", "□", "☐", "⬜", "na", "nan", *FALSE_WORDS}
_KNOWN = _EMPTY | TRUE_WORDS
_MOST_SIDE = 2 * MAX_SIDE + 20  # Leaves room for titles, labels and blank rows.
_NOT_DRAWN = re.compile(r"[^#.01]")


def _number(field: str) -> float:
    return read_number(field, "." if "." in field else ",")


def _is_word(field: str) -> bool:
    """Whether a field is text that can be no cell."""
    return len(field) > 1 and field.lower() not in _KNOWN and not is_number(field)


def _value(field: str, line: int) -> float:
    if is_number(field):
        return _number(field)
    if _is_word(field):
        raise InputError(f"line {line}: expected 0, 1, a mark or nothing; got '{shorten(field)}'")
    return float(field.lower() not in _EMPTY)


def _is_heading(fields: list[str]) -> bool:
    """Whether a row has only words, and is no row of a drawing such as ##.."""
    words = [field for field in fields if field.lower() not in _KNOWN]
    return bool(words) and all(_is_word(word) and _NOT_DRAWN.search(word) for word in words)


def _is_title(fields: list[str], below: list[Row]) -> bool:
    """Whether a row begins with a word and is far emptier than the next, as `Scale, 100` is."""
    filled = list(filter(None, fields))
    has_words_below = any(_is_word(field) for row in below[-1:] for field in row.fields[:1])
    is_short = all(2 * len(filled) <= sum(map(bool, row.fields)) for row in below[-1:])
    return bool(filled) and _is_word(filled[0]) and is_short and not has_words_below


def _without_titles(rows: list[Row]) -> tuple[list[Row], list[str]]:
    """Return the rows below the titles, and notes on what else may have belonged to the grid."""
    first = 0
    last_filled = [row for row in rows if any(row.fields)][-1:]
    for at, (_, fields) in enumerate(rows):
        is_drawn = len(fields) == 1 and not _NOT_DRAWN.search(fields[0])
        if _is_heading(fields) or (not is_drawn and _is_title(fields, last_filled)):
            first = at + 1
        elif any(fields):
            break
    numbered = [line for line, fields in rows[:first] if any(map(is_number, fields))]
    notes = [f"line {line} is taken for a title" for line in numbered]
    below = rows[first:]
    if first and not any(rows[first - 1].fields[1:]):
        below = list(dropwhile(lambda row: not any(row.fields), below))
        if first + len(below) < len(rows):
            notes.append("the blank rows below the title are left out")
    return below, notes


def _are_labels(labels: list[str], inside: list[list[str]], has_corner: bool = False) -> bool:
    """Whether the fields along an edge label the grid `inside`, rather than belong to it.

    Labels all differ. Words and letters need no more, nor do numbers beside a grid of two tones.
    Beside other shades they must count, or step evenly from a corner that is no number.
    """
    if len(labels) < 2 or not all(labels) or len(set(labels)) < len(labels):
        return False
    if all(map(_is_word, labels)):
        return True
    if len(labels) == 2 and not has_corner:
        return False
    if all(len(label) == 1 and label.isalpha() for label in labels[:26]):
        return True
    if not all(map(is_number, labels)) or len(inside) < 2 or len(inside[0]) < 2:
        return False
    positions = list(map(_number, labels))
    if len(set(positions)) < len(positions):
        return False
    tones = {field.lower() for fields in inside for field in fields}
    if len(labels) == 2:
        return not tones.issuperset(labels) and len(tones - {""}) <= 2
    if len(tones) == 2 or ("" in tones and len(tones) == 3):
        return True
    steps = [after - before for before, after in pairwise(positions)]
    is_even = all(isclose(step, steps[0], rel_tol=0.02) for step in steps)
    is_count = abs(steps[0]) == 1 and min(positions) in (0, 1)
    return is_even and (is_count or has_corner)


def _filled_span(rows: list[Row]) -> slice:
    """Return the columns from the first to the last that hold anything."""
    used = [at for _, fields in rows for at, field in enumerate(fields) if field]
    return slice(min(used), max(used) + 1) if used else slice(0, 0)


def _row_of_labels(rows: list[Row]) -> Row | None:
    """Return the first or the last row with anything in it, if it labels the columns."""
    filled = [row for row in rows if any(row.fields)]
    span = _filled_span(filled)
    for row in filled[:1] + filled[-1:]:
        corner, *labels = row.fields[span]
        inside = [other.fields[span][1:] for other in filled if other is not row]
        has_corner = not corner or _is_word(corner)
        if inside and (
            _are_labels([corner, *labels], inside) or _are_labels(labels, inside, has_corner)
        ):
            return row
    return None


def _column_of_labels(rows: list[Row], column_labels: Row | None) -> int | None:
    """Return the first or the last column with anything in it, if it labels the rows."""
    grid = [fields for _, fields in rows if any(fields)]
    span = _filled_span(rows)
    edges: list[int] = [span.start, span.stop - 1] if grid else []
    for column in edges:
        inside = [fields[span.start : column] + fields[column + 1 : span.stop] for fields in grid]
        corner = column_labels.fields[column] if column_labels else "0"
        has_corner = not corner or _is_word(corner)
        if _are_labels([fields[column] for fields in grid], inside, has_corner):
            return column
    return None


def _without_labels(rows: list[Row]) -> tuple[list[Row], list[str]]:
    """Return a rectangle of rows without the labels along its edges, and a note for each edge."""
    notes = []
    start, stop = 0, len(rows[0].fields)
    column_labels = _row_of_labels(rows)
    if column_labels:
        notes.append(f"line {column_labels.line} is taken for the columns' labels")
        span = _filled_span(rows)
        start, stop = span.start, span.stop
        at = rows.index(column_labels)
        is_on_top = not any(any(row.fields) for row in rows[:at])
        rows = rows[at + 1 :] if is_on_top else rows[:at]
    column = _column_of_labels(rows, column_labels)
    if column is not None:
        is_first = column == _filled_span(rows).start
        notes.append(f"the {'first' if is_first else 'last'} column is taken for the rows' labels")
        start, stop = (column + 1, stop) if is_first else (start, column)
        rows = [row for row in rows if any(row.fields)]
    return [Row(line, fields[start:stop]) for line, fields in rows], notes


def _without_blank_margins(rows: list[Row]) -> list[Row]:
    """Return the rows without blank rows and margins, if empty cells are written out."""
    if not any(
        field == "0" or field.lower() in FALSE_WORDS for row in rows for field in row.fields
    ):
        return rows
    span = _filled_span(rows)
    return [Row(line, fields[span]) for line, fields in rows if any(fields)]


def _check_marks(rows: list[Row]) -> None:
    marks = {field.lower() for _, fields in rows for field in fields if len(field) == 1}
    marks -= _KNOWN | set(digits)
    if len(marks) > 1:
        raise InputError(f"only one mark can fill a cell; got {shorten(', '.join(sorted(marks)))}")


def _within_size(rows: list[Row]) -> list[Row]:
    """Return the rows, or raise `InputError` if they are far too many or too long for a target.

    Spreadsheets save cells that are only formatted as empty fields, so those beyond are cut.
    """
    filled = [row for row in rows if any(row.fields)]
    if len(filled) > _MOST_SIDE or any(any(row.fields[_MOST_SIDE:]) for row in filled):
        width = max(len(row.fields) for row in filled)
        raise InputError(f"should be 2 to {MAX_SIDE} cells a side; got {width:,} × {len(filled):,}")
    kept = rows if len(rows) <= _MOST_SIDE else filled
    return [Row(line, fields[:_MOST_SIDE]) for line, fields in kept]


def _shape_of(rows: list[Row]) -> BoolArray:
    """Return the cells with a mark, or with a number above half the largest."""
    _check_marks(rows)
    values = np.array([[_value(field, line) for field in fields] for line, fields in rows])
    if not values.size or not (values > 0).any():
        raise InputError("the target is empty: draw at least one cell")
    if not np.isfinite(values).all():
        raise InputError("a number in the grid is too large")
    if not all(2 <= side <= MAX_SIDE for side in values.shape):
        height, width = values.shape
        raise InputError(f"should be 2 to {MAX_SIDE} cells a side; got {width} × {height}")
    return np.asarray(values > values.max() / 2)


def shape_in(table: Table) -> Reading[BoolArray]:
    """Return a grid's cells, of shape (rows from the top, columns). Short rows are padded."""
    rows, notes = _without_titles(_within_size(table.rows))
    if all(len(fields) == 1 for _, fields in rows):
        return Reading(read_target("/".join(fields[0] for _, fields in rows))[::-1], tuple(notes))
    widths = [len(fields) for _, fields in rows]
    if widths[1:] and set(widths[1:]) == {widths[0] + 1}:
        inside = [fields[1:] for _, fields in rows[1:]]
        if _are_labels(rows[0].fields, inside):  # It has no corner, as R writes.
            rows[0] = Row(rows[0].line, ["", *rows[0].fields])
    if table.delimiter == " " and len({len(fields) for _, fields in rows}) > 1:
        raise InputError("its rows differ in length; write a dot or a 0 for each empty cell")
    rows = [Row(line, fields + [""] * (max(widths) - len(fields))) for line, fields in rows]
    rows, on_labels = _without_labels(rows)
    shape = _shape_of(_without_blank_margins(rows))
    return Reading(shape, (*notes, *on_labels))
