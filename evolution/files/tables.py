"""Rows and numbers as spreadsheets save them."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from evolution.errors import InputError, shorten

_DELIMITERS = "\t;,|"
_TYPOGRAPHY = str.maketrans("−–", "--", "\ufeff\u200b\x1a")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,. '’])\d{3}(\1\d{3})*((?!\1)[,.]\d+)?", re.ASCII)


class Row(NamedTuple):
    line: int
    fields: list[str]


class Table(NamedTuple):
    """Its rows have their fields stripped."""

    rows: list[Row]
    delimiter: str


def _split(text: str, delimiter: str, blank_rows: bool) -> list[Row]:
    if delimiter == " ":
        return [
            Row(number, line.split())
            for number, line in enumerate(text.splitlines(), 1)
            if line.strip()
        ]
    reader = csv.reader(
        io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=delimiter != "\t"
    )
    try:
        rows = [Row(reader.line_num, [field.strip() for field in fields]) for fields in reader]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    return [row for row in rows if any(row.fields) or (blank_rows and len(row.fields) > 1)]


def read_table(text: str, *, blank_rows: bool = False) -> Table:
    """The delimiter is the one that a `sep=` line names, or else the one that splits most lines.

    A comma goes last among equals, since it may be a decimal mark. Rows of empty fields are left
    out, unless `blank_rows`.
    """
    text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)
    if named := re.match(r'\s*"?sep=(.)"?[^\S\r\n]*(?=[\r\n])', text, re.IGNORECASE):
        return Table(_split(text[named.end() :], named[1], blank_rows), named[1])
    lines = Counter(
        mark for line in text.splitlines() for mark in _DELIMITERS if mark in line.strip(" ")
    )
    delimiter = (
        max(_DELIMITERS, key=lambda mark: (lines[mark] - (mark == ","), mark != ","))
        if lines
        else " "
    )
    delimiter = delimiter if lines[delimiter] or not lines else ","
    return Table(_split(text, delimiter, blank_rows), delimiter)


def is_number(field: str) -> bool:
    return bool(_PLAIN.fullmatch(field.replace(",", ".")) or _GROUPED.fullmatch(field))


def decimal_mark(fields: Iterable[str], delimiter: str) -> str | None:
    """The mark that some number shows to be the decimal one, or that the delimiter implies."""
    for field in filter(is_number, fields):
        marks, grouped = re.findall("[,.]", field), _GROUPED.fullmatch(field)
        if marks and not (grouped and grouped[1] == marks[-1]):
            return str(marks[-1])
    return "." if delimiter == "," else None


def read_number(field: str, mark: str | None) -> float:
    """1,250 is refused unless the decimal mark is known. 1.250 is then one and a quarter."""
    grouped = _GROUPED.fullmatch(field)
    if grouped and grouped[1] == "," and mark is None and not grouped[2]:
        raise InputError(f"'{field}' could be a decimal or thousands; write it without the comma")
    if grouped and (grouped[1] != (mark or ".") or grouped[2] or grouped[3]):
        field = field.replace(grouped[1], "")
    if not _PLAIN.fullmatch(field := field.replace(",", ".")):
        raise InputError(
            f"expected a number; got '{shorten(field)}'" if field else "a number is missing"
        )
    return float(field)
