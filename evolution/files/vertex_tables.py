"""Polygons from a spreadsheet: a row for each corner, in order around its polygon."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from evolution.arrays import FloatArray
from evolution.errors import InputError, shorten
from evolution.files import box_tables
from evolution.files.box_headers import name_and_unit
from evolution.files.tables import Row, Table
from evolution.geometry.boxes import given_coordinate
from evolution.geometry.polygons import points_within
from evolution.geometry.rings import MAX_POINTS, MAX_SIDES, Point
from evolution.numerals import is_number, read_number

_AXIS = re.compile(r"(?:point|vertex|corner|position|pos|coord)?([xy])(?:coord|coordinate|pos)?")
_OTHER_AXIS_NAMES = {"easting": "x", "east": "x", "northing": "y", "north": "y"}
# Names of the column that says which polygon a corner is of, the likeliest first.
_OWNERS = ("poly", "shape", "figure", "outline", "object", "feature", "fid", "name", "group", "id")
_ORDER = re.compile(r"(vertex|corner|point|node)(index|id|no|nr|number|order)?|order|seq|sequence")
_SIZES = ("width", "w", "dx", "length")  # With one of these, x and y are not a polygon's corner.
_LONGEST_NAME = 60
_MOST_COLUMNS = 100


class Drawn(NamedTuple):
    """A polygon as a file has it, not checked yet."""

    label: str  # Where to find it in the file.
    rings: list[FloatArray]  # Its outline and any holes, each (points, 2).


class _Columns(NamedTuple):
    x: int
    y: int
    owner: int | None = None
    order: int | None = None


class _Corner(NamedTuple):
    line: int
    point: Point


def _names(header: list[str]) -> list[str]:
    return [name_and_unit(field[:_LONGEST_NAME])[0] for field in header]


def _axes(header: list[str]) -> list[str | None]:
    """Return which of x and y each column is named for, if either."""
    matches = ((name, _AXIS.fullmatch(name)) for name in _names(header))
    return [match[1] if match else _OTHER_AXIS_NAMES.get(name) for name, match in matches]


def _is_header(fields: list[str]) -> bool:
    if len(fields) < 2 or any(map(is_number, fields)):
        return False
    return {"x", "y"} <= set(_axes(fields)) and set(_SIZES).isdisjoint(_names(fields))


def _field(row: Row, place: int) -> str:
    return row.fields[place] if place < len(row.fields) else ""


def _groups_rows(rows: list[Row], place: int) -> bool:
    """Whether a column has some value, and does not have another one in every row."""
    values = [_field(row, place) for row in rows]
    return any(values) and len(set(values)) < len(values)


def _check_size(header: list[str], rows: list[Row]) -> None:
    if len(rows) > MAX_POINTS:
        raise InputError(f"at most {MAX_POINTS:,} corners can be read; got {len(rows):,}")
    if len(header) > _MOST_COLUMNS:
        raise InputError(
            f"a table of corners may have {_MOST_COLUMNS} columns; got {len(header):,}"
        )


def _named_columns(header: list[str], rows: list[Row]) -> _Columns:
    _check_size(header, rows)
    axes = _axes(header)
    for axis in "xy":
        if axes.count(axis) > 1:
            raise InputError(f"the header should have one column {axis}; it has {axes.count(axis)}")
    x, y = map(axes.index, "xy")
    units = {name_and_unit(header[place][:_LONGEST_NAME])[1] for place in (x, y)} - {""}
    if len(units) > 1:
        raise InputError(f"the columns should have one unit; got {' and '.join(sorted(units))}")

    names = _names(header)
    order = next((place for place, name in enumerate(names) if _ORDER.fullmatch(name)), None)
    others = [at for at, name in enumerate(names) if at not in (x, y, order) and name != "z"]
    likely = [place for word in _OWNERS for place in others if names[place].startswith(word)]
    if not likely and len(set(_owners(rows, None))) > 1:  # Empty rows tell the polygons apart.
        others = []
    owners = [place for place in likely or others if _groups_rows(rows, place)]
    if not likely and len(owners) > 1:
        choices = shorten(", ".join(header[place] for place in owners), 80)
        raise InputError(f"name the column that tells the polygons apart 'polygon'; got {choices}")
    if order is not None and not all(_field(row, order).isdecimal() for row in rows):
        order = None
    return _Columns(x, y, next(iter(owners), None), order)


def _header_and_columns(rows: list[Row]) -> tuple[list[str], _Columns, list[Row]] | None:
    """Return the header if any, the columns and the corners' rows; or None for other tables."""
    for at, (_, fields) in enumerate(rows):
        if _is_header(fields):
            rest = list(box_tables.data_rows(rows[at + 1 :], fields))
            return fields, _named_columns(fields, rest), rest
        if sum(map(is_number, fields)) >= 2:
            break
    rest = list(box_tables.data_rows(rows, []))
    widths = {len(list(filter(None, row.fields))) for row in rest}
    are_numbers = all(all(map(is_number, row.fields[1:2])) for row in rest)
    if len(rest) < 6 or not are_numbers or widths not in ({2}, {3}):
        return None
    return [], _Columns(0, 1) if widths == {2} else _Columns(1, 2, owner=0), rest


def _owners(rows: list[Row], place: int | None) -> list[str]:
    """Return each row's polygon: the last that was named, or else counted by the empty rows."""
    if place is None:
        steps = [below.line - above.line for above, below in pairwise(rows)]
        least = min(steps, default=1)
        return list(map(str, np.cumsum([1, *(step > least for step in steps)])))
    owners = [""]
    for row in rows:
        owners.append(_field(row, place) or owners[-1])
    return owners[1:]


def _closed_rings(corners: list[_Corner]) -> list[list[_Corner]]:
    """Split corners after each that returns to where its ring began."""
    rings: list[list[_Corner]] = [[]]
    for corner in corners:
        if len(rings[-1]) > 2 and corner.point == rings[-1][0].point:
            rings.append([])
        else:
            rings[-1].append(corner)
    return list(filter(None, rings))


def _lies_in(ring: FloatArray, outline: FloatArray) -> bool:
    return all(points_within(outline, x, y, 0).all() for x, y in ring[:, :, None])


def _drawn(corners: list[_Corner], is_named: bool) -> list[Drawn]:
    """Return the polygons that corners make. Under one name, a ring within another is a hole."""
    polygons: list[Drawn] = []
    for ring in _closed_rings(corners):
        points = np.array([corner.point for corner in ring])
        may_be_hole = is_named and polygons and len(corners) <= 3 * MAX_SIDES
        if may_be_hole and _lies_in(points, polygons[-1].rings[0]):
            polygons[-1].rings.append(points)
        else:
            lines = [corner.line for corner in ring]
            polygons.append(Drawn(f"lines {min(lines)} to {max(lines)}", [points]))
    return polygons


def polygons_in(table: Table) -> tuple[list[Drawn], list[str]] | None:
    """Return a table's polygons and notes on what is left out, or None if it lists no corners."""
    found = _header_and_columns([row for row in table.rows if any(row.fields)])
    if found is None:
        return None
    header, columns, rows = found
    _check_size(header, rows)
    if header and table.delimiter != "," and box_tables.has_unnamed_index(rows, header):
        header = ["", *header]
        columns = _named_columns(header, rows)
    written = [_field(row, place) for row in rows for place in (columns.x, columns.y)]
    mark = box_tables.mark_of(written, table.delimiter)

    owned = list(zip(_owners(rows, columns.owner), rows, strict=False))
    by_owner: dict[str, list[_Corner]] = {owner: [] for owner, _ in owned}
    if (order := columns.order) is not None and columns.owner is not None:
        owned.sort(key=lambda pair: float(pair[1].fields[order]))
    for owner, row in owned:
        try:
            box_tables.check_width(row, header, table.delimiter)
            x, y = (given_coordinate(read_number(_field(row, at), mark)) for at in columns[:2])
        except InputError as error:
            raise InputError(f"line {row.line}: {error}") from None
        by_owner[owner].append(_Corner(row.line, (x, y)))

    is_named = columns.owner is not None
    polygons = [each for corners in by_owner.values() for each in _drawn(corners, is_named)]
    if len(polygons) == 1 and not is_named:
        raise InputError("all corners are of one polygon; add a column 'polygon' that names each")
    used = [place for place in columns if place is not None]
    notes = box_tables.left_out(rows, [used] * len(rows), header)
    title = header[columns.owner] if header and columns.owner is not None else None
    if title is not None and not _names([title])[0].startswith(_OWNERS):
        notes.append(f"column '{shorten(title)}' is taken to name the polygons")
    return polygons, notes
