"""What `benchmarks.fuzzing` feeds the workbook reader: .xlsx and .ods files, and the XML in them.

The cells are read in the fuzzer's own process, so that an abort in calamine is seen as a crash.
"""

import zipfile
from contextlib import suppress
from functools import cache
from io import BytesIO
from pathlib import Path

from evolution import InputError
from evolution.files import workbook_cells
from evolution.files.box_tables import boxes_in
from evolution.files.target_grids import shape_in
from evolution.files.workbooks import read_workbook
from tests.workbooks import Rows, ods, ods_cell, ods_row, xlsx, zipped

_FIXTURES = Path(__file__).parents[1] / "tests/fixtures/sheets"
_WHOLE_FILE = 255


@cache
def _files() -> list[bytes]:
    boxes: dict[str, Rows] = {"a": [["x0", "y0", "x1", "y1"], [0, 0, "2,5", 2], [1, 1, 3, 3.5]]}
    grid: dict[str, Rows] = {"b": [["", "A", "B", "C"], [1, True, "x", 0], [2, 0, 1, 0]]}
    repeated = {"c": ods_row(ods_cell("", 2) + ods_cell(1, 3), 2) + ods_row(ods_cell("", 99), 999)}
    saved = [path.read_bytes() for path in sorted(_FIXTURES.iterdir()) if path.suffix != ".csv"]
    return [xlsx(boxes | grid), ods(boxes | grid), ods(repeated), *saved]


@cache
def _parts() -> list[tuple[dict[str, bytes], str]]:
    """Return each part that calamine reads, by its name, with all the parts of its file."""
    found = []
    for file in _files():
        archive = zipfile.ZipFile(BytesIO(file))
        names = [name for name in archive.namelist() if "theme" not in name and "Props" not in name]
        parts = {name: archive.read(name) for name in names}
        found += [(parts, name) for name in names]
    return found


def read(data: bytes) -> None:
    """Read the rest as a whole file, or as the part of a sound one that the first byte chooses."""
    which = data[0] if data else _WHOLE_FILE
    file = data[1:]
    if which != _WHOLE_FILE:
        parts, name = _parts()[which % len(_parts())]
        file = zipped(parts | {name: file})
    with suppress(workbook_cells.WorkbookError):
        workbook = workbook_cells.read_cells(file)
        with suppress(InputError):
            read_workbook(workbook, boxes_in)
        read_workbook(workbook, shape_in)


def seeds() -> list[bytes]:
    whole = [bytes([_WHOLE_FILE]) + file for file in _files()]
    return whole + [bytes([at]) + parts[name] for at, (parts, name) in enumerate(_parts())]
