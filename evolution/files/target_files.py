"""Target shapes from pictures and from grids in spreadsheets."""

from collections.abc import Callable

from evolution.arrays import BoolArray
from evolution.errors import InputError
from evolution.files.target_grids import shape_in
from evolution.files.target_pictures import is_picture, shape_from_picture
from evolution.files.workbooks import is_workbook, read_spreadsheet
from evolution.problems.grid.targets import drawing_of, read_target

MAX_BYTES = 20_000_000


def _drawing(rows: BoolArray) -> str:
    """Return rows from the top as the setting has them, if they make a valid target."""
    drawing = drawing_of(rows[::-1])
    read_target(drawing)
    return drawing


def _holds_a_picture(data: bytes) -> bool:
    return is_picture(data) and not is_workbook(data)


def target_from(
    data: bytes,
    *,
    inverted: bool = False,
    filled: bool = False,
    on_note: Callable[[str], object] = lambda note: None,
) -> str:
    """Return a picture or a grid as the setting has it.

    `filled` fills a picture's outlines. `on_note` is told what was left out of a grid.
    """
    if _holds_a_picture(data):
        shape = shape_from_picture(data)
        rows = shape.filled if filled else shape.drawn
    elif filled:
        raise InputError("only a picture's outlines can be filled, and this is not a picture")
    else:
        rows, notes = read_spreadsheet(data, shape_in)
        for note in notes:
            on_note(note)
    return _drawing(rows ^ inverted)


def target_and_filling(
    data: bytes, on_note: Callable[[str], object] = lambda note: None
) -> tuple[str, str | None]:
    """Return a file's target, and also the filled shape if it is a picture of an outline."""
    if not _holds_a_picture(data):
        return target_from(data, on_note=on_note), None
    drawn, filled = map(_drawing, shape_from_picture(data))
    return drawn, filled if filled != drawn else None
