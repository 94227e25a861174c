"""Tables from a file that is either text or an .xlsx or .ods workbook."""

import json
import subprocess
import sys
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from evolution.errors import InputError, shorten
from evolution.files import workbook_cells
from evolution.files.tables import Row, Table, plain_text, read_table
from evolution.files.text import decode
from evolution.files.workbook_cells import Cell, Sheet, Workbook
from evolution.garbage import collector_paused
from evolution.numerals import StoredNumber

MAX_BYTES = 20_000_000
MAX_TEXT_BYTES = 1_000_000

_ZIP = b"PK\3\4"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_PATIENCE_S = 30
_MOST_SHEETS_NAMED = 5

Content = TypeVar("Content")


class Reading(NamedTuple, Generic[Content]):
    """What a file holds, with notes for its user on what was left out."""

    content: Content
    notes: tuple[str, ...] = ()


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def _cells_of(data: bytes) -> Workbook:
    """Read a workbook in a process of its own, so that a crash there is an error here."""
    if data.startswith(_COMPOUND_FILE):
        raise InputError(
            "this is an .xls file, or a workbook with a password;"
            " save it as .xlsx, .ods or CSV, with no password"
        )
    command = [sys.executable, "-P", workbook_cells.__file__]
    try:
        done = subprocess.run(
            command, input=data, capture_output=True, timeout=_PATIENCE_S, check=False
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"the workbook was not read within {_PATIENCE_S} seconds") from None
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise InputError(f"the workbook cannot be read: {shorten(last_words, 100) or 'damaged'}")
    answer = json.loads(done.stdout)
    if "error" in answer:
        raise InputError(answer["error"])
    return Workbook(sheets=answer["sheets"], valueless=answer["valueless"])


def _field(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell and plain_text(cell).strip()
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    return StoredNumber(f"{cell:.15g}")


def _table_of(sheet: Sheet) -> Table:
    """Return a sheet as a table. A single column is taken for the lines of a CSV, never split."""
    rows = [
        Row(number, list(map(_field, cells)))
        for number, cells in enumerate(sheet["rows"], sheet["first_row"])
    ]
    if all(len(row.fields) == 1 for row in rows):
        lines = [""] * (sheet["first_row"] - 1) + [row.fields[0] for row in rows]
        return read_table("\n".join(lines))
    return Table(rows, delimiter="")


def _name(sheet: Sheet) -> str:
    printable = "".join(filter(str.isprintable, shorten(sheet["name"])))
    return f"sheet '{printable}'"


def read_workbook(
    workbook: Workbook, read: Callable[[Table], Reading[Content]]
) -> Reading[Content]:
    """Return what `read` makes of the first visible sheet that it accepts. Notes name the rest."""
    used = [sheet for sheet in workbook["sheets"] if any(map(_has_value, sheet["rows"]))]
    visible = [sheet for sheet in used if not sheet["is_hidden"]]
    notes = []
    if valueless := workbook["valueless"]:
        cells = shorten(", ".join(valueless[:20]))
        notes.append(f"cells with an error, or a formula never worked out, hold no value: {cells}")
    refusals = []
    for sheet in visible:
        try:
            reading = read(_table_of(sheet))
        except InputError as error:
            refusals.append(f"{_name(sheet)}: {error}")
            continue
        if others := [_name(other) for other in used if other is not sheet]:
            named = ", ".join(others[:_MOST_SHEETS_NAMED])
            named += " and more" * (len(others) > _MOST_SHEETS_NAMED)
            notes.append(f"{_name(sheet)} was read, and not {named}; to read another, put it first")
        notes += refusals[:_MOST_SHEETS_NAMED]
        return Reading(reading.content, (*notes, *reading.notes))
    if not visible:
        refusals = ["no visible sheet has a value in any cell; the colours of cells are not read"]
    raise InputError("; ".join(refusals[:_MOST_SHEETS_NAMED] + notes))


def _has_value(cells: list[Cell]) -> bool:
    return cells.count("") < len(cells)


def read_spreadsheet(data: bytes, read: Callable[[Table], Reading[Content]]) -> Reading[Content]:
    """Return what `read` makes of the table in a CSV file or a workbook."""
    if is_workbook(data):
        workbook = _cells_of(data)
        with collector_paused():
            return read_workbook(workbook, read)
    if len(data) > MAX_TEXT_BYTES:
        raise InputError(f"a CSV file may have at most {MAX_TEXT_BYTES:,} bytes")
    with collector_paused():
        return read(read_table(decode(data)))
