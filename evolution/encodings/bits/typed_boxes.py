"""A box as people type it: the numbers of two corners, with blanks or commas between."""

import re

from evolution.errors import InputError, shorten
from evolution.geometry.boxes import Box, box_text, tidy_box
from evolution.numerals import (
    AmbiguousNumberError,
    decimal_mark,
    is_number,
    looks_like_thousands,
    read_number,
    tidy_number,
)

_COUNTS = (4, 6)
_SPACED_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2} 0\d\d(?![\d.,])")


def _float(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        raise InputError(f"expected a number; got '{shorten(word)}'") from None


def _parted_by_commas(text: str) -> list[str]:
    return text.replace(",", " ").split()


def read_box(text: str) -> Box:
    """Read a box. A comma between digits is a decimal mark if only that gives 4 or 6 numbers.

    Text that gives a box either way is refused, as are marks that may be for thousands.
    """
    text = tidy_number(text)
    words = _parted_by_commas(text)
    by_blanks = list(filter(None, (word.strip(",") for word in text.split())))
    if words != by_blanks and len(by_blanks) in _COUNTS and all(map(is_number, by_blanks)):
        if len(words) in _COUNTS:
            with_points = " ".join(by_blanks).replace(",", ".")
            raise InputError(
                f"'{shorten(text)}' could be a rectangle with commas in its numbers, or a box in"
                f" three dimensions; write {shorten(with_points)} or {shorten(' '.join(words))}"
            )
        mark = decimal_mark(by_blanks)
        return tidy_box([read_number(word, mark) for word in by_blanks])
    if spaced := _SPACED_THOUSANDS.search(text):
        raise InputError(
            f"'{spaced[0]}' could be one number or two;"
            " write it without the blank, or without the leading zeros"
        )
    if decimal_mark(words) is None and (doubtful := list(filter(looks_like_thousands, words))):
        raise AmbiguousNumberError(doubtful[0])
    return tidy_box(list(map(_float, words)))


def restated_box(text: str) -> str:
    """Return a stored box so that `read_box` gives what it was when it was stored.

    Release 0.1.0 took every comma for a blank and every point for a decimal mark.
    """
    try:
        read_box(text)
    except InputError:
        return box_text(tidy_box(list(map(_float, _parted_by_commas(text)))))
    return text
