"""Polylines for plotters and laser cutters, in millimetres, with a layer for each colour."""

from collections.abc import Iterator, Sequence

import numpy as np

from evolution.files.exports.drawings import dxf_with, loop_text
from evolution.geometry.outlines import Outlines
from evolution.geometry.strokes import Polylines

_PEN = 1 / 600  # The width of a stroke as a share of the drawing's size: 0.25 mm at 150.
_MARGIN = 1 / 75  # Likewise: 2 mm.


def _svg_paths(layer: Polylines, points: Outlines) -> Iterator[bytes]:
    def ending(number: int) -> str:
        return ' Z"/>\n' if layer.is_closed[number] else '"/>\n'

    def lead_in(number: int) -> str:
        return (ending(number - 1) if number else "") + '<path d="M'

    yield from loop_text(points, "%.8g %.8g", lead_in, " L")
    yield ending(-1).encode()


def svg(layers: Sequence[Polylines], palette: Sequence[str]) -> Iterator[bytes]:
    """Yield polylines that begin at the origin. The page has a margin, to show whole strokes.

    A layer's name begins with a number from 1, by which plotters' software chooses a pen.
    """
    size = np.max([layer.points.max(axis=0) for layer in layers], axis=0)
    margin = _MARGIN * size.max()
    width, height = size + 2 * margin
    yield (
        '<svg xmlns="http://www.w3.org/2000/svg" '
        'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
        f'width="{width:.8g}mm" height="{height:.8g}mm" viewBox="0 0 {width:.8g} {height:.8g}">\n'
    ).encode()
    for layer in layers:
        number = layer.colour + 1
        colour = palette[layer.colour]
        yield (
            f'<g id="layer{number}" inkscape:groupmode="layer" inkscape:label="{number} {colour}" '
            f'fill="none" stroke="{colour}" stroke-width="{_PEN * size.max():.3g}" '
            'stroke-linecap="round" stroke-linejoin="round">\n'
        ).encode()
        on_page = layer.points * [1, -1] + [margin, height - margin]
        yield from _svg_paths(layer, Outlines(on_page, layer.lengths))
        yield b"</g>\n"
    yield b"</svg>\n"


def dxf(layers: Sequence[Polylines], palette: Sequence[str]) -> Iterator[bytes]:
    """Yield polylines that begin at the origin.

    Each layer has its true colour and, since cutters' software often reads only that, the nearest
    of AutoCAD's numbered colours that no other layer has.
    """
    from ezdxf import colors, units, zoom
    from ezdxf.filemanagement import new  # Here, because it takes long to import.
    from PIL import ImageColor

    drawing = new("R2004", units=units.MM)
    numbered = {number: colors.aci2rgb(number) for number in range(1, 256)}
    unused = dict(numbered)
    styles: list[tuple[str, bool]] = []
    for layer in layers:
        red, green, blue = ImageColor.getrgb(palette[layer.colour])[:3]
        choices = unused or numbered
        distances = np.linalg.norm(np.array([*choices.values()]) - [red, green, blue], axis=1)
        nearest = [*choices][distances.argmin()]
        unused.pop(nearest, None)
        name = f"{layer.colour + 1}_{palette[layer.colour].removeprefix('#')}"
        drawing.layers.add(name, color=nearest, true_color=colors.rgb2int((red, green, blue)))
        styles.extend((name, is_closed) for is_closed in layer.is_closed)
    points = np.concatenate([layer.points for layer in layers]).round(9) + 0.0
    lengths = np.concatenate([layer.lengths for layer in layers])
    size = points.max(axis=0)
    zoom.center(drawing.modelspace(), tuple(size / 2), (1.1 * size.max(),) * 2)
    yield from dxf_with(drawing, Outlines(points, lengths), styles.__getitem__)
