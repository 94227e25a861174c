from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest
import python_calamine

from evolution import InputError
from evolution.files import workbook_cells
from evolution.files.box_tables import boxes_in
from evolution.files.originals import originals_from
from evolution.files.target_grids import shape_in
from evolution.files.workbook_cells import WorkbookError, read_cells
from evolution.files.workbooks import read_workbook
from tests.workbooks import ods, ods_cell, ods_row, ods_rows, xlsx, xlsx_rows, zipped

SAVED = Path(__file__).parents[2] / "fixtures/sheets"
HEADER = ["x0", "y0", "x1", "y1"]
ROWS = [HEADER, [0, 0, 2, 2], [1, 1, 3, 3]]
BOXES = ((0, 0, 2, 2), (1, 1, 3, 3))


def boxes_of(data):
    return read_workbook(read_cells(data), boxes_in)


@pytest.mark.parametrize("name", ["boxes.xlsx", "boxes.ods"])
def test_a_saved_workbook_with_a_cover_sheet_and_numbers_as_text(name):
    boxes, notes = originals_from((SAVED / name).read_bytes())
    assert boxes == ((0, 0, 2.125, 2.5), (1, -1, 1250, 3))
    assert "sheet 'Boxes' was read, and not sheet 'About'" in notes[0]
    assert "'storeys' are left out" in notes[-1]


@pytest.mark.parametrize("saved", [xlsx, ods])
def test_only_text_can_be_ambiguous(saved):
    assert boxes_of(saved({"a": [HEADER, [0, 0, 1.125, 500], ROWS[2]]})).content[0][2] == 1.125
    with pytest.raises(InputError, match=r"sheet 'a': line 2: '1\.125' could be"):
        boxes_of(saved({"a": [HEADER, [0, 0, "1.125", 500], ROWS[2]]}))


@pytest.mark.parametrize("saved", [xlsx, ods])
def test_a_csv_that_was_opened_into_one_column_is_split(saved):
    assert boxes_of(saved({"a": [["x0,y0,x1,y1"], ["0,0,2,2"], ["1,1,3,3"]]})).content == BOXES


def test_the_first_visible_sheet_is_read_and_the_others_are_named():
    other = [HEADER, [0, 0, 5, 5], [1, 1, 9, 9]]
    boxes, [note] = boxes_of(xlsx({"old": other, "a": ROWS, "b": other, "c": []}, hidden=["old"]))
    assert boxes == BOXES
    assert note.startswith("sheet 'a' was read, and not sheet 'old', sheet 'b';")


@pytest.mark.parametrize("cell", ['t="e"><v>#DIV/0!</v>', "><f>A1</f><v/>"])
def test_a_cell_with_an_error_or_no_result_gets_a_note(cell):
    rows = (
        xlsx_rows([[1, 1], [1, 0]]) + f'<row r="3"><c r="A3"><v>1</v></c><c r="B3" {cell}</c></row>'
    )
    _, [note] = read_workbook(read_cells(xlsx({"a": rows})), shape_in)
    assert note.endswith("hold no value: B3")


def test_cells_that_are_only_formatted_do_not_count():
    far = '<row r="1048576"><c r="XFD1048576" s="0"/></row>'
    assert boxes_of(xlsx({"a": xlsx_rows(ROWS) + far})).content == BOXES
    far = ods_row(ods_cell("", 16_384), 1_048_573)
    assert boxes_of(ods({"a": ods_rows(ROWS) + far})).content == BOXES


def test_a_charts_values_are_no_cells():
    rows = xlsx_rows(ROWS) + '<row r="4"><c r="A4" t="s"><v>0</v></c></row>'
    archive = ZipFile(BytesIO(xlsx({"a": rows}, shared="<sst><si><t>Total</t></si></sst>")))
    parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/charts/chart1.xml"] = "<c:numRef><c:f>a!A2</c:f><c:v>2.5</c:v></c:numRef>"
    assert boxes_of(zipped(parts)) == (BOXES, ())


def shared_by_many():
    rows = "<row>" + '<c t="s"><v>0</v></c>' * 100 + "</row>"
    return xlsx({"a": rows}, shared=f"<sst><si><t>{'a' * 30_000}</t></si></sst>")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (
            lambda: xlsx({"a": xlsx_rows(ROWS) + '<row><c r="XFD1048576"><v>1</v></c></row>'}),
            "at most 250,000 cells; a sheet of this one reaches XFD1048576",
        ),
        (lambda: ods({"a": ods_row(ods_cell(1, 16_384), 1_048_576)}), "reaches XFD1048576"),
        (lambda: ods(dict.fromkeys("ab", ods_row(ods_cell(1, 400), 400))), "250,000 cells"),
        (lambda: ods({"a": ods_row(ods_cell("a" * 999, 99), 99)}), "2,000,000 characters"),
        (shared_by_many, "2,000,000 characters"),
        (lambda: xlsx({"a": " " * 8_000_000}), "unpack to at most 8,000,000 bytes"),
        (lambda: xlsx({}, shared='<!DOCTYPE a [<!ENTITY b "c">]><a/>'), "declares entities"),
        (lambda: xlsx({"a": "<row>"}), "damaged"),
        (lambda: xlsx({"a": ROWS})[:-40], "damaged"),
        (lambda: zipped({"word/document.xml": "<a/>"}), "no .xlsx or .ods workbook"),
    ],
)
def test_what_is_too_large_or_damaged_never_reaches_calamine(data, cause, monkeypatch):
    monkeypatch.delattr(python_calamine, "CalamineWorkbook")
    with pytest.raises(WorkbookError, match=cause):
        read_cells(data())


def test_a_workbook_of_colours_or_of_the_old_kind_is_explained():
    with pytest.raises(InputError, match="the colours of cells are not read"):
        boxes_of(xlsx({"a": '<row><c s="0"/></row>'}))
    with pytest.raises(InputError, match=r"an \.xls file, or a workbook with a password"):
        originals_from(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500))


def test_a_crash_of_the_reader_is_an_error_in_the_input(monkeypatch, tmp_path):
    (tmp_path / "crash.py").write_text("import os\nos._exit(134)")
    monkeypatch.setattr(workbook_cells, "__file__", str(tmp_path / "crash.py"))
    with pytest.raises(InputError, match="the workbook cannot be read"):
        originals_from(xlsx({"a": ROWS}))
