"""Target shapes from pictures and from grids in spreadsheets."""

from collections.abc import Callable

from evolution.files.target_grids import shape_in
from evolution.files.target_pictures import is_picture, shape_from_picture
from evolution.files.workbooks import is_workbook, read_spreadsheet
from evolution.problems.grid.targets import drawing_of, read_target

MAX_BYTES = 20_000_000


def target_from(
    data: bytes, *, inverted: bool = False, on_note: Callable[[str], object] = lambda note: None
) -> str:
    """Return a file's target as the setting has it. `on_note` is told what was left out."""
    if is_picture(data) and not is_workbook(data):
        rows = shape_from_picture(data)
    else:
        rows, notes = read_spreadsheet(data, shape_in)
        for note in notes:
            on_note(note)
    read_target(drawing := drawing_of(rows[::-1] ^ inverted))
    return drawing
