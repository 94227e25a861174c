"""CSV that spreadsheets open as it was meant."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from evolution.files.results import plain_number

_BEGINS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r")


def _field(value: Any) -> Any:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip(" ").startswith(_BEGINS_A_FORMULA) else value
    return plain_number(value) if isinstance(value, float) else value


def sheet_lines(rows: Iterable[Sequence[Any]]) -> bytes:
    written = io.StringIO()
    csv.writer(written).writerows(map(_field, row) for row in rows)
    return written.getvalue().encode(errors="replace")


def sheet(rows: Sequence[Mapping[str, Any]]) -> bytes:
    """With the first row's keys as its header. Excel needs the byte-order mark to read UTF-8."""
    return sheet_header(list(rows[0]) if rows else []) + sheet_lines(
        list(row.values()) for row in rows
    )


def sheet_header(names: Sequence[str]) -> bytes:
    return "\ufeff".encode() + sheet_lines([names])
