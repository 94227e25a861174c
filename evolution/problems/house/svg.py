"""A plan's drawing as SVG, for pages and for files. Its unit is the millimetre."""

from collections.abc import Iterable, Sequence
from html import escape
from math import dist

from evolution.problems.house.drawing import Box, Drawing, Floor, Swing

INK = "#3b3833"

_MARGIN_MM = 600
_LINE = f'stroke="{INK}" stroke-width="22"'


def _point(point: Sequence[float]) -> str:
    return f"{point[0]:.7g} {-point[1]:.7g}"  # In SVG, y runs down.


def _loop(corners: Iterable[Sequence[float]]) -> str:
    return "M" + "L".join(map(_point, corners)) + "Z"


def _rectangle(box: Box, fill: str) -> str:
    left, front, right, back = box
    size = f'width="{right - left:.7g}" height="{back - front:.7g}"'
    return f'<rect x="{left:.7g}" y="{-back:.7g}" {size} fill="{fill}"/>'


def _door(door: Swing) -> str:
    radius = dist(door.hinge, door.shut)
    arc = f"A{radius:.7g} {radius:.7g} 0 0 {door.is_anticlockwise:d} {_point(door.shut)}"
    return f'<path d="M{_point(door.hinge)}L{_point(door.open)}{arc}"/>'


def _text(floor: Floor, text: str, drop: float, size: float) -> str:
    """Return text whose baseline lies `drop` letters below the middle of a room."""
    left, front, right, back = floor.box
    middle = _point(((left + right) / 2, (front + back) / 2))
    turn = " rotate(-90)" if floor.is_turned else ""
    place = f'transform="translate({middle}){turn}" y="{drop * floor.letter_mm:.0f}"'
    return f'<text {place} font-size="{size * floor.letter_mm:.0f}">{escape(text)}</text>'


def svg_of(drawing: Drawing) -> str:
    """Return a document at true size, with a group for each layer."""
    floors = drawing.floors
    lettering = f'fill="{INK}" font-family="Helvetica, Arial, sans-serif" text-anchor="middle"'
    walls = "".join(_loop(loop.tolist()) for loop in drawing.walls)
    layers = {
        "rooms": ("", [_rectangle(floor.box, floor.colour) for floor in floors]),
        "walls": (f'fill="{INK}" fill-rule="evenodd"', [f'<path d="{walls}"/>']),
        "windows": (_LINE, [_rectangle(window, "#fff") for window in drawing.windows]),
        "doors": (f'fill="none" {_LINE} opacity="0.55"', list(map(_door, drawing.doors))),
        "entrance": (f'fill="{INK}"', [f'<path d="{_loop(each)}"/>' for each in drawing.entrances]),
        "names": (lettering, [_text(floor, floor.name, -0.15, 1) for floor in floors]),
        "areas": (lettering, [_text(floor, floor.area, 0.95, 0.8) for floor in floors]),
    }
    width, height = (side + 2 * _MARGIN_MM for side in drawing.size)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.7g}mm" height="{height:.7g}mm" '
        f'viewBox="{-_MARGIN_MM} {_MARGIN_MM - height:.7g} {width:.7g} {height:.7g}">'
    ]
    for name, (style, shapes) in layers.items():
        lines += [f'<g id="{name}" {style}>', *shapes, "</g>"]
    return "\n".join([*lines, "</svg>\n"])
