"""The boxes or polygons to cut into subshapes, from whichever kind of file holds them."""

import numpy as np

from evolution.errors import InputError
from evolution.files import outlines, vertex_tables, wkt
from evolution.files.box_tables import boxes_in
from evolution.files.outlines.earth import local_metres
from evolution.files.outlines.frames import printable
from evolution.files.outlines.model import Outline
from evolution.files.tables import Table, plain_text
from evolution.files.text import decode
from evolution.files.vertex_tables import Drawn
from evolution.files.workbooks import MAX_TEXT_BYTES, Reading, is_workbook, read_spreadsheet
from evolution.geometry.compositions import Originals, composed
from evolution.geometry.rings import check_count, tidy_polygon

_MILLIMETRE_DECIMALS = 3


def _checked(drawn: list[Drawn], notes: list[str]) -> Reading[Originals]:
    check_count(len(drawn))
    polygons = []
    for number, (label, rings) in enumerate(drawn, start=1):
        try:
            polygons.append(tidy_polygon(rings))
        except InputError as error:
            place = f" ({label})" if label else ""
            raise InputError(f"polygon {number}{place}: {error}") from None
    return Reading(composed(polygons), tuple(notes))


def _label(outline: Outline) -> str:
    return printable(outline.name or (outline.layer and f"layer {outline.layer}"))


def _from_plan(data: bytes) -> Reading[Originals]:
    """Read DXF or GeoJSON. Lengths stay in the file's unit, and degrees become metres."""
    plan = outlines.read_plan(data)
    notes = [note for note in plan.notes if "left out" in note]  # The rest are about units.
    for outline in plan.outlines:
        if not outline.is_closed:
            start, end = ("({:.10g}, {:.10g})".format(*outline.corners[at]) for at in (0, -1))
            raise InputError(f"an outline is not closed: there is a gap between {start} and {end}")
    drawn = [Drawn(_label(each), [each.corners, *each.holes]) for each in plan.outlines]
    if plan.is_geographic:
        longitude, latitude = plan.outlines[0].corners[0]
        for _, rings in drawn:
            in_metres = [local_metres(ring, (longitude, latitude)) for ring in rings]
            rings[:] = [np.round(ring, _MILLIMETRE_DECIMALS) for ring in in_metres]
        notes.append("its degrees are read as metres east and north of its first corner")
    return _checked(drawn, notes)


def _from_table(table: Table) -> Reading[Originals]:
    """Read a table of boxes, or else one of corners or of well-known text."""
    try:
        boxes, notes = boxes_in(table)
    except InputError:
        lines = {line: (table.delimiter or " ").join(fields) for line, fields in table.rows}
        text = "\n".join(lines.get(line + 1, "") for line in range(max(lines, default=0)))
        if wkt.has_polygons(text):
            return _checked(*wkt.polygons_in(text))
        if found := vertex_tables.polygons_in(table):
            return _checked(*found)
        raise
    return Reading(boxes, notes)


def originals_from(data: bytes) -> Reading[Originals]:
    """Return the shapes in a spreadsheet, or a DXF, GeoJSON or WKT file, told by its content."""
    if outlines.is_plan(data):
        return _from_plan(data)
    if not is_workbook(data) and len(data) <= MAX_TEXT_BYTES:
        text = plain_text(decode(data))
        if wkt.begins(text):  # Its commas and blanks could pass for those of a table of boxes.
            return _checked(*wkt.polygons_in(text))
    return read_spreadsheet(data, _from_table)
