"""A house's plan as SVG and DXF, in millimetres at true size, with a layer for each thing."""

from collections.abc import Iterator
from io import StringIO
from math import atan2, degrees, dist

from evolution.errors import InputError
from evolution.files.exports.piece import Options
from evolution.problems.house.drawing import Box, Drawing, Point
from evolution.problems.house.problem import House
from evolution.problems.house.svg import svg_of
from evolution.search.designs import Design, form_of, problem_of

# With AutoCAD's numbers for their colours.
_LAYERS = {"ROOMS": 9, "WALLS": 7, "WINDOWS": 4, "DOORS": 1, "ENTRANCE": 1, "NAMES": 7, "AREAS": 8}
_CAPITAL_HEIGHT = 0.7  # Of a letter's size. DXF gives text by the height of its capitals.


def is_plan(design: Design, options: Options) -> bool:
    """Whether a design's drawing is a house's plan. A section is cut through its walls instead."""
    return isinstance(problem_of(design), House) and not options.section


def _drawing(design: Design, options: Options) -> Drawing:
    if options.cell_size:
        raise InputError("a house's plan is drawn at true size, so it takes no cell size")
    house = problem_of(design)
    assert isinstance(house, House)
    return house.drawing(form_of(design))


def svg(design: Design, options: Options) -> Iterator[bytes]:
    yield svg_of(_drawing(design, options)).encode()


def _corners(box: Box) -> list[Point]:
    left, front, right, back = box
    return [(left, front), (right, front), (right, back), (left, back)]


def _angle(centre: Point, point: Point) -> float:
    return degrees(atan2(point[1] - centre[1], point[0] - centre[0]))


def _literal(text: str) -> str:
    """Return text that CAD programs show as it is, though %% and ^ begin their codes."""
    return (text.replace("%", "%%%") if "%%" in text else text).replace("^", "^ ")


def dxf(design: Design, options: Options) -> Iterator[bytes]:
    from ezdxf import units, zoom
    from ezdxf.enums import TextEntityAlignment
    from ezdxf.filemanagement import new  # Here, because it takes long to import.

    drawing = _drawing(design, options)
    document = new("R2010", units=units.MM)  # Its text is UTF-8.
    for name, colour in _LAYERS.items():
        document.layers.add(name, color=colour)
    space = document.modelspace()
    outlines = {
        "ROOMS": [_corners(floor.box) for floor in drawing.floors],
        "WALLS": [loop.tolist() for loop in drawing.walls],
        "WINDOWS": list(map(_corners, drawing.windows)),
        "ENTRANCE": drawing.entrances,
    }
    for layer, loops in outlines.items():
        for loop in loops:
            space.add_lwpolyline(loop, close=True, dxfattribs={"layer": layer})
    for door in drawing.doors:
        ends = (door.shut, door.open) if door.is_anticlockwise else (door.open, door.shut)
        start, end = (_angle(door.hinge, point) for point in ends)
        radius = dist(door.hinge, door.open)
        space.add_line(door.hinge, door.open, dxfattribs={"layer": "DOORS"})
        space.add_arc(door.hinge, radius, start, end, dxfattribs={"layer": "DOORS"})
    for floor in drawing.floors:
        left, front, right, back = floor.box
        for layer, text, drop, size in (
            ("NAMES", floor.name, -0.15, 1),
            ("AREAS", floor.area, 0.95, 0.8),
        ):
            x = (left + right) / 2 + (drop * floor.letter_mm if floor.is_turned else 0)
            y = (front + back) / 2 - (0 if floor.is_turned else drop * floor.letter_mm)
            space.add_text(
                _literal(text),
                height=_CAPITAL_HEIGHT * size * floor.letter_mm,
                rotation=90 if floor.is_turned else 0,
                dxfattribs={"layer": layer},
            ).set_placement((x, y), align=TextEntityAlignment.CENTER)
    width, depth = drawing.size
    zoom.center(space, (width / 2, depth / 2), (1.2 * width, 1.2 * depth))
    written = StringIO()
    document.write(written)
    yield written.getvalue().encode()
