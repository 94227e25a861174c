"""Small .xlsx and .ods files, made from rows of cells or from their XML."""

import zipfile
from collections.abc import Collection, Mapping, Sequence
from io import BytesIO
from xml.sax.saxutils import escape

from evolution.files.workbook_cells import column_name

Rows = Sequence[Sequence[object]]

_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = 'xmlns="http://schemas.openxmlformats.org/package/2006/relationships"'
_ODF = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text", "manifest")
)


def zipped(parts: Mapping[str, str | bytes]) -> bytes:
    written = BytesIO()
    with zipfile.ZipFile(written, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return written.getvalue()


def _xlsx_cell(cell: object, name: str) -> str:
    if isinstance(cell, str):
        return f'<c r="{name}" t="inlineStr"><is><t>{escape(cell)}</t></is></c>' if cell else ""
    if isinstance(cell, bool):
        return f'<c r="{name}" t="b"><v>{int(cell)}</v></c>'
    return f'<c r="{name}"><v>{cell}</v></c>'


def xlsx_rows(rows: Rows) -> str:
    return "".join(
        f'<row r="{row}">'
        + "".join(_xlsx_cell(cell, f"{column_name(at)}{row}") for at, cell in enumerate(cells, 1))
        + "</row>"
        for row, cells in enumerate(rows, 1)
    )


def xlsx(
    sheets: Mapping[str, Rows | str], shared: str = f"<sst {_MAIN}/>", hidden: Collection[str] = ()
) -> bytes:
    """Each sheet, by its name, is rows of cells or the XML of its rows."""
    parts = {"xl/sharedStrings.xml": shared}
    listed = related = ""
    for number, (name, rows) in enumerate(sheets.items(), 1):
        state = "hidden" if name in hidden else "visible"
        part = f"worksheets/sheet{number}.xml"
        listed += f'<sheet name="{name}" sheetId="{number}" state="{state}" r:id="r{number}"/>'
        related += f'<Relationship Id="r{number}" Type="{_RELATIONS}/worksheet" Target="{part}"/>'
        data = rows if isinstance(rows, str) else xlsx_rows(rows)
        parts[f"xl/{part}"] = f"<worksheet {_MAIN}><sheetData>{data}</sheetData></worksheet>"
    book = f'<Relationship Id="r" Type="{_RELATIONS}/officeDocument" Target="xl/workbook.xml"/>'
    parts["_rels/.rels"] = f"<Relationships {_PACKAGE}>{book}</Relationships>"
    parts["xl/_rels/workbook.xml.rels"] = f"<Relationships {_PACKAGE}>{related}</Relationships>"
    parts["xl/workbook.xml"] = (
        f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><sheets>{listed}</sheets></workbook>'
    )
    return zipped(parts)


def ods_cell(cell: object, repeats: int = 1) -> str:
    start = "<table:table-cell"
    if repeats > 1:
        start += f' table:number-columns-repeated="{repeats}"'
    if cell == "":
        return start + "/>"
    if isinstance(cell, str):
        text = f"<text:p>{escape(cell)}</text:p>"
        return f'{start} office:value-type="string">{text}</table:table-cell>'
    if isinstance(cell, bool):
        return f'{start} office:value-type="boolean" office:boolean-value="{str(cell).lower()}"/>'
    return f'{start} office:value-type="float" office:value="{cell}"/>'


def ods_row(cells: str, repeats: int = 1) -> str:
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


def ods_rows(rows: Rows) -> str:
    return "".join(ods_row("".join(map(ods_cell, cells))) for cells in rows)


def ods(sheets: Mapping[str, Rows | str]) -> bytes:
    """Each sheet, by its name, is rows of cells or the XML of its rows."""
    tables = "".join(
        f'<table:table table:name="{name}">'
        f"{rows if isinstance(rows, str) else ods_rows(rows)}</table:table>"
        for name, rows in sheets.items()
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f"<manifest:manifest {_ODF}/>",
            "content.xml": f"<office:document-content {_ODF}>{body}</office:document-content>",
        }
    )
