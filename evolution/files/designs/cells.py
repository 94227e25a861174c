"""Lists of cells: a table with the header x,y,z, or the `voxels` of a result in JSON."""

import json
import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from evolution.arrays import Int64Array
from evolution.errors import InputError, shorten
from evolution.files.tables import Row, Table, read_table
from evolution.files.text import decode
from evolution.files.workbooks import Reading, is_workbook, read_spreadsheet
from evolution.garbage import collector_paused
from evolution.numerals import is_number, read_number
from evolution.problems.briefs.grid import Grid

MAX_TEXT_BYTES = 10_000_000
MAX_LINES = 500_000
MAX_JSON_BYTES = 30_000_000

_COLUMN = re.compile(r"[#/ ]*+(?:cell[ _])?([xyzijk])(?: ?[(\[]cells?[)\]])?", re.IGNORECASE)


def check_in_grid(cell: Sequence[float], grid: Grid) -> None:
    """Raise `InputError` unless three numbers name a cell of the grid."""
    for axis, at, count in zip("xyz", cell, grid.shape, strict=True):
        if not 0 <= at < count:
            raise InputError(
                f"the cell {', '.join(f'{each:.12g}' for each in cell)} is outside the grid,"
                f" where {axis} counts cells from 0 to {count - 1}"
            )
        if at != int(at):
            raise InputError(f"{axis} counts cells, so it should be a whole number; got {at}")


def _columns_in(row: Row) -> list[int] | None:
    """Return where a header has x, y and z, or else i, j and k. None if the row is no header."""
    matches = map(_COLUMN.fullmatch, row.fields)
    names = [match[1].lower() if match else "" for match in matches]
    for axes in ("xyz", "ijk"):
        if set(axes) <= set(names):
            if repeated := [axis for axis in axes if names.count(axis) > 1]:
                raise InputError(f"line {row.line}: two columns are named {repeated[0]}")
            return [names.index(axis) for axis in axes]
    return None


def _header_and_rest(table: Table) -> tuple[Row, list[int], list[Row]]:
    """Return the header, its columns for x, y and z, and the rows below. Titles are passed over."""
    rows = [row for row in table.rows if any(row.fields)]
    for at, row in enumerate(rows):
        if columns := _columns_in(row):
            return row, columns, rows[at + 1 :]
        if sum(map(is_number, row.fields)) >= 3:
            break
    got = repr(shorten(",".join(rows[0].fields))) if rows else "an empty file"
    raise InputError(f"expected the header x,y,z and a row for each cell; got {got}")


def _coordinate(field: str) -> float:
    """Read a number of cells. Its point or comma is a decimal one, as in 3.0 or 3,000."""
    return read_number(field, "," if "," in field else ".")


def _cells_in(table: Table, grid: Grid) -> Reading[Int64Array]:
    header, columns, rows = _header_and_rest(table)
    notes = []
    if rows and not any(map(str.isdigit, "".join(rows[0].fields))):  # Such as a row of units.
        notes.append(f"line {rows.pop(0).line} has no numbers, and is passed over")
    cells = []
    for line, fields in rows:
        is_remark = fields[0].startswith("#") and not any(map(is_number, fields))
        if is_remark or fields == header.fields:
            continue
        try:
            if any(fields[len(header.fields) :]):
                raise InputError("it has more fields than the header")
            cell = [_coordinate(fields[at] if at < len(fields) else "") for at in columns]
            check_in_grid(cell, grid)
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
        cells.append(cell)
    if others := [name for at, name in enumerate(header.fields) if name and at not in columns]:
        names = shorten(", ".join(others), 80)
        notes.append(f"every row is a solid cell; columns not read: {names!r}")
    return Reading(np.array(cells, np.int64).reshape(-1, 3), tuple(notes))


def cells_from_table(data: bytes, grid: Grid) -> Reading[Int64Array]:
    """Return the cells, of shape (cells, 3), in a CSV file or a workbook."""
    if is_workbook(data):
        return read_spreadsheet(data, partial(_cells_in, grid=grid))
    if len(data) > MAX_TEXT_BYTES or max(data.count(b"\n"), data.count(b"\r")) > MAX_LINES:
        raise InputError(
            f"a table of cells may have at most {MAX_TEXT_BYTES:,} bytes and {MAX_LINES:,} lines"
        )
    with collector_paused():
        return _cells_in(read_table(decode(data)), grid)


def cells_from_json(data: bytes, grid: Grid) -> Reading[Int64Array]:
    """Return the cells of the best design in what `evolve --json` printed, or of one design."""
    if len(data) > MAX_JSON_BYTES:
        raise InputError(f"a JSON file may have at most {MAX_JSON_BYTES:,} bytes")
    try:
        content = json.loads(decode(data), parse_int=float)
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"this is not JSON: {error}") from None
    match content:
        case {"best": {"voxels": list(voxels)}}:
            notes: tuple[str, ...] = ("the run's best design is measured",)
        case {"voxels": list(voxels)}:
            notes = ()
        case _:
            raise InputError("expected what evolve --json prints for a brief; this has no voxels")
    for number, voxel in enumerate(voxels, 1):
        if not isinstance(voxel, list) or list(map(type, voxel)) != [float] * 3:
            raise InputError(f"voxel {number}: expected [i, j, k]; got {shorten(str(voxel))}")
        try:
            check_in_grid(voxel, grid)
        except InputError as error:
            raise InputError(f"voxel {number}: {error}") from None
    return Reading(np.array(voxels, np.int64).reshape(-1, 3), notes)
