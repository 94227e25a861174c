"""A polygon as people type it: `polygon`, its corners, any holes, and perhaps a turn."""

from collections.abc import Sequence

import numpy as np

from evolution.arrays import FloatArray
from evolution.encodings.bits.typed_boxes import read_box
from evolution.errors import InputError, shorten
from evolution.geometry import boxes, rings
from evolution.geometry.compositions import Original, as_polygon, is_polygon
from evolution.numerals import counted, is_number, tidy_number, typed_decimal

_MOST_CHARACTERS = 20_000
_BRACKETS = str.maketrans("()[]", "    ")


def _is_a_ring(words: list[str]) -> bool:
    return len(words) >= 6 and len(words) % 2 == 0


def _read_ring(text: str) -> FloatArray:
    """Read x and y of each corner. A comma between digits is a decimal mark if only that fits."""
    text = tidy_number(text).translate(_BRACKETS)
    words = text.replace(",", " ").split()
    by_blanks = list(filter(None, (word.strip(",") for word in text.split())))
    if words != by_blanks and _is_a_ring(by_blanks) and all(map(is_number, by_blanks)):
        if _is_a_ring(words):
            raise InputError(
                f"the commas in '{shorten(text)}' could be decimal marks, or part x from y;"
                " write points for decimals, and blanks between numbers"
            )
        words = by_blanks
    numbers = list(map(boxes.given_coordinate, map(typed_decimal, words)))
    if not _is_a_ring(words):
        got = counted(len(words), "number")
        raise InputError(f"a polygon needs x and y of 3 or more corners; got {got}")
    return np.reshape(numbers, (-1, 2))


def read_original(text: str) -> Original:
    """Read a box or a polygon. A rectangle that is followed by `turn DEGREES` is a polygon."""
    shape, has_turn, angle = text.strip().lower().partition("turn")
    if shape.startswith("polygon"):
        if len(shape) > _MOST_CHARACTERS:
            raise InputError(f"a polygon may be written in {_MOST_CHARACTERS:,} characters")
        parts = shape.removeprefix("polygon").split("hole")
        corners = list(map(_read_ring, parts))
    elif has_turn:
        corners = list(map(np.array, rings.rectangle(read_box(shape))))
    else:
        return read_box(text)
    if has_turn:
        degrees = typed_decimal(angle.removesuffix("°"))
        if abs(degrees) > 360:
            raise InputError(f"a turn should be within ±360 degrees; got {degrees:g}")
        corners = rings.turned(corners, degrees)
    return rings.tidy_polygon(corners)


def check_next(earlier: Sequence[Original], original: Original) -> None:
    """Raise `InputError` unless a shape may be added to the earlier ones."""
    together = [*earlier, original]
    if not any(map(is_polygon, together)):
        boxes.check_next(earlier, original)
        return
    if len(earlier) == boxes.MAX_BOXES:
        raise InputError(f"this is a seventh shape, and at most {boxes.MAX_BOXES} can be cut")
    for each in together:
        as_polygon(each)
