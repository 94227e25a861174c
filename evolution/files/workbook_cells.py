"""A program that reads a workbook from standard input, and prints its cells as JSON.

calamine does the reading. It makes room for all that a sheet spans, and ends the whole process if
it cannot. So the workbook is measured first, and read in a process of its own. This file imports
nothing of the engine, which lets that process start in a few hundredths of a second.
"""

import json
import re
import sys
import zipfile
import zlib
from contextlib import suppress
from io import BytesIO
from typing import TypedDict
from xml.parsers import expat

MAX_PARTS = 2_000
MAX_UNPACKED_BYTES = 8_000_000
MAX_ELEMENTS = 400_000
MAX_CELLS = 250_000  # From A1 to the last row and column in use, summed over the sheets.
MAX_CHARACTERS = 2_000_000  # Text that cells share, or that is repeated, counts each time.
DAMAGED = "the workbook is damaged"

_MAX_MEMORY_BYTES = 700_000_000
_ZIP_ENTRY = b"PK\1\2"
_REFERENCE = re.compile(r"([A-Za-z]{1,3})([0-9]{1,7})")
_ODS_CELLS = ("table-cell", "covered-table-cell")
_ODS_VALUES = {"value-type", "value", "string-value", "boolean-value", "date-value", "time-value"}

Cell = str | float | bool


class Sheet(TypedDict):
    name: str
    is_hidden: bool
    first_row: int  # Counted from 1.
    rows: list[list[Cell]]


class Workbook(TypedDict):
    sheets: list[Sheet]
    valueless: list[str]  # The names of cells with an error, or a formula with no saved result.


class WorkbookError(Exception):
    """Why a workbook cannot be read, in words for its user."""


def column_name(column: int) -> str:
    """Return the letters of a column that is counted from 1."""
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def _column_number(letters: str) -> int:
    column = 0
    for letter in letters.upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return column


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 12):
        raise WorkbookError(f"{DAMAGED}: a count in it is not a number")
    return int(text)


class _Survey:
    """Follows a workbook's XML, and raises `WorkbookError` as soon as it holds too much."""

    def __init__(self) -> None:
        self.valueless: list[str] = []
        self._elements = 0
        self._characters = 0
        self._earlier_cells = 0  # That the sheets before this one span.
        self._last_row = self._last_column = 0  # In use on this sheet.
        self._row = self._column = 0  # Of the cell being read, or of its last repeat.
        self._row_repeats = self._column_repeats = 1
        self._cell_type = ""
        self._has_formula = False
        self._text: list[str] = []
        self._shared_lengths: list[int] = []

    def read(self, part: bytes) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._refuse_entities
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text.append
        self._begin_sheet()
        parser.Parse(part, True)

    def _refuse_entities(self, _: str, __: object, ___: object, has_own_entities: int) -> None:
        if has_own_entities:
            raise WorkbookError(f"{DAMAGED}: its XML declares entities")

    def _begin_sheet(self) -> None:
        self._earlier_cells += self._last_row * self._last_column
        self._last_row = self._last_column = self._row = self._column = 0

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._elements += 1
        if self._elements > MAX_ELEMENTS:
            raise WorkbookError(f"a workbook may have at most {MAX_ELEMENTS:,} XML elements")
        prefix, _, name = tag.rpartition(":")
        if prefix in ("table", "text"):
            self._start_in_ods(name, {key.rpartition(":")[2]: v for key, v in attributes.items()})
        elif name == "row":
            self._row = _count(attributes["r"]) if "r" in attributes else self._row + 1
            self._column = 0
        elif name == "c":
            self._start_xlsx_cell(attributes)
        elif name == "si":
            self._text.clear()
        elif name == "f":
            self._has_formula = True
        elif name in ("v", "is"):
            self._text.clear()
            self._use_cell()

    def _start_xlsx_cell(self, attributes: dict[str, str]) -> None:
        self._cell_type = attributes.get("t", "")
        self._has_formula = False
        if "r" not in attributes:
            self._column += 1
        elif reference := _REFERENCE.fullmatch(attributes["r"]):
            self._column = _column_number(reference[1])
            self._row = int(reference[2])
        else:
            raise WorkbookError(f"{DAMAGED}: a cell in it has no proper name")

    def _start_in_ods(self, name: str, attributes: dict[str, str]) -> None:
        if name == "table":
            self._begin_sheet()
        elif name == "table-row":
            self._row_repeats = _count(attributes.get("number-rows-repeated", "1"))
            self._row += self._row_repeats
            self._column = 0
        elif name in _ODS_CELLS:
            self._column_repeats = _count(attributes.get("number-columns-repeated", "1"))
            self._column += self._column_repeats
            self._text.clear()
            self._add_text(len(attributes.get("string-value", "") + attributes.get("formula", "")))
            has_value = not _ODS_VALUES.isdisjoint(attributes)
            if has_value or "formula" in attributes:
                self._use_cell()
            is_error = attributes.get("value-type") == "error"
            if is_error or ("formula" in attributes and not has_value):
                self._note_valueless()
        elif name == "s":  # So many spaces.
            self._add_text(_count(attributes.get("c", "1")))

    def _end(self, tag: str) -> None:
        name = tag.rpartition(":")[2]
        if name == "si":
            self._shared_lengths.append(sum(map(len, self._text)))
        elif name == "v":
            value = "".join(self._text).strip()
            if self._cell_type == "s" and value and _count(value) < len(self._shared_lengths):
                self._add_text(self._shared_lengths[int(value)])
            if value or self._cell_type == "str":
                self._has_formula = False
        elif name == "c":
            if self._has_formula or self._cell_type == "e":
                self._note_valueless()
            self._cell_type = ""  # Charts have values too, outside any cell.
        elif name == "is" or name in _ODS_CELLS:
            self._add_text(sum(map(len, self._text)))
        else:
            return
        self._text.clear()

    def _note_valueless(self) -> None:
        self.valueless.append(f"{column_name(self._column)}{self._row}")

    def _use_cell(self) -> None:
        self._last_row = max(self._last_row, self._row, 1)
        self._last_column = max(self._last_column, self._column, 1)
        if self._earlier_cells + self._last_row * self._last_column > MAX_CELLS:
            raise WorkbookError(
                f"a workbook may span at most {MAX_CELLS:,} cells; a sheet of this one reaches"
                f" {column_name(self._last_column)}{self._last_row}"
            )

    def _add_text(self, length: int) -> None:
        self._characters += length * max(self._row_repeats, 1) * max(self._column_repeats, 1)
        if self._characters > MAX_CHARACTERS:
            raise WorkbookError(f"a workbook may hold at most {MAX_CHARACTERS:,} characters")


def _parts_of(data: bytes) -> dict[str, bytes]:
    """Return the unpacked parts that may hold cells, by name, with shared text first."""
    if data.count(_ZIP_ENTRY) > MAX_PARTS:
        raise WorkbookError(f"a workbook may have at most {MAX_PARTS:,} parts")
    parts = {}
    room = MAX_UNPACKED_BYTES
    with zipfile.ZipFile(BytesIO(data)) as archive:
        for entry in archive.infolist():
            name = entry.filename.replace("\\", "/")
            if not name.lower().endswith((".xml", ".rels", "mimetype")):
                continue
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise WorkbookError(f"{DAMAGED}: it is packed as no spreadsheet packs it")
            with archive.open(entry) as file:
                parts[name] = file.read(room + 1)
            room -= len(parts[name])
            if room < 0:
                raise WorkbookError(
                    f"a workbook may unpack to at most {MAX_UNPACKED_BYTES:,} bytes"
                )
    is_ods = b"spreadsheet" in parts.get("mimetype", b"")
    if not is_ods and not any(name.lower().endswith("workbook.xml") for name in parts):
        raise WorkbookError("this zip file is no .xlsx or .ods workbook; save it as one, or as CSV")
    return dict(sorted(parts.items(), key=lambda part: "sharedstrings" not in part[0].lower()))


def _surveyed(data: bytes) -> tuple[BytesIO, list[str]]:
    """Return a workbook of only the parts that were measured, and its cells with no value."""
    survey = _Survey()
    packed = BytesIO()
    try:
        with zipfile.ZipFile(packed, "w") as archive:
            for name, part in _parts_of(data).items():
                if name != "mimetype" and part:
                    survey.read(part)
                archive.writestr(name, part)
    except (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OverflowError) as error:
        raise WorkbookError(f"{DAMAGED}: {str(error)[:100]}") from None
    except (ValueError, LookupError, RuntimeError) as error:  # Encodings, and zip's passwords.
        raise WorkbookError(f"the workbook cannot be read: {str(error)[:100]}") from None
    packed.seek(0)
    return packed, survey.valueless


def _sheets_of(packed: BytesIO) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(packed)
    if len(workbook.sheet_names) > MAX_PARTS:
        raise WorkbookError(f"a workbook may have at most {MAX_PARTS:,} sheets")
    sheets = []
    cells = 0
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        cells += sheet.height * sheet.width
        if cells > MAX_CELLS:  # Several sheets may name one part, which was measured once.
            raise WorkbookError(f"a workbook may span at most {MAX_CELLS:,} cells")
        rows: list[list[Cell]] = [
            [cell if isinstance(cell, str | float | int) else str(cell) for cell in row]
            for row in sheet.to_python()
        ]
        is_hidden = about.visible != SheetVisibleEnum.Visible
        first_row = sheet.start[0] + 1 if sheet.start else 1
        sheets.append(Sheet(name=about.name, is_hidden=is_hidden, first_row=first_row, rows=rows))
    return sheets


def read_cells(data: bytes) -> Workbook:
    """Return the cells of an .xlsx or .ods file, or raise `WorkbookError`. Dates become text."""
    packed, valueless = _surveyed(data)
    try:
        return Workbook(sheets=_sheets_of(packed), valueless=valueless)
    except (WorkbookError, ImportError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in Rust is no `Exception`.
        raise WorkbookError(f"{DAMAGED}: {str(error)[:100]}") from None


def _main() -> None:
    if sys.platform == "linux":  # Only there does the system keep to this limit.
        import resource

        with suppress(ValueError):  # It is lower already.
            resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY_BYTES, _MAX_MEMORY_BYTES))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        print(json.dumps(read_cells(sys.stdin.buffer.read())))
    except WorkbookError as error:
        print(json.dumps({"error": str(error)}))


if __name__ == "__main__":
    _main()
