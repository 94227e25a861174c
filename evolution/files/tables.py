"""Rows of fields, as spreadsheets save them in text."""

import csv
import io
import re
import unicodedata
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from evolution.errors import InputError
from evolution.numerals import is_number

_DELIMITERS = "\t;|,"  # In order of preference.
_TYPOGRAPHY = str.maketrans("−–", "--", "\ufeff\u200b\x1a")
_NAMED_DELIMITER = re.compile(r'\s*+"?sep=(.)"?[^\S\r\n]*+(?=[\r\n])', re.IGNORECASE)
# Normalising sorts each run of accents, in time that grows with the square of its length.
_SHORT_RUN = re.compile(r"[^\x00-\x7f]{1,30}")
_SNIFFED_LINES = 2_000


class Row(NamedTuple):
    line: int
    fields: list[str]


class Table(NamedTuple):
    """Its rows have their fields stripped, and may be blank. A workbook's has no delimiter."""

    rows: list[Row]
    delimiter: str


@lru_cache(maxsize=256)
def _normalised(run: str) -> str:
    return unicodedata.normalize("NFKC", run).translate(_TYPOGRAPHY)


def plain_text(text: str) -> str:
    """Return text with plain digits, signs and spaces in place of their typographic forms."""
    return _SHORT_RUN.sub(lambda run: _normalised(run[0]), text).replace("\x1a", "")


def _split(text: str, delimiter: str) -> list[Row]:
    if delimiter == " ":
        return [
            Row(number, [word.strip('"') for word in line.split()])
            for number, line in enumerate(text.splitlines(), 1)
            if line.strip()
        ]
    if delimiter == '"':
        raise InputError("line 1: a quotation mark cannot be the separator")
    reader = csv.reader(
        io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=delimiter != "\t"
    )
    try:
        rows = [Row(reader.line_num, list(map(str.strip, fields))) for fields in reader if fields]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    return [row for row in rows if row.fields != [""]]


def _is_spaced_numbers(line: str) -> bool:
    """Whether blanks alone part a line into numbers, though it may have decimal commas."""
    words = line.split()
    return len(words) > 2 and all(is_number(word) and word.strip(",") == word for word in words)


def _delimiter_of(text: str) -> str:
    """Return the delimiter that splits most lines, or else a blank.

    A comma goes last among equals, since it may be a decimal mark.
    """
    lines = [line.strip(" ") for line in text.splitlines() if line.strip(" ")][:_SNIFFED_LINES]
    counts = Counter(mark for line in lines for mark in _DELIMITERS if mark in line)
    if not counts:
        return " "
    found = [mark for mark in _DELIMITERS if counts[mark]]
    best = max(found, key=lambda mark: counts[mark] - (mark == ","))
    if best != "\t" and sum(map(_is_spaced_numbers, lines)) >= max(counts[best], 2):
        return "\t" if counts["\t"] > 1 else " "
    return best


def read_table(text: str) -> Table:
    """Split text by the delimiter that a `sep=` line names, or else by the likeliest."""
    text = plain_text(text)
    if named := _NAMED_DELIMITER.match(text):
        return Table(_split(text[named.end() :], named[1]), named[1])
    delimiter = _delimiter_of(text)
    return Table(_split(text, delimiter), delimiter)
