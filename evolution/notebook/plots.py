"""Small SVG charts of a run: lines by generation, and designs as dots."""

from collections.abc import Iterator, Sequence
from math import ceil, floor, log10
from typing import NamedTuple

import numpy as np

from evolution.arrays import FloatArray
from evolution.errors import shorten
from evolution.files.charts import round_ticks, svg_text
from evolution.geometry.views import BLUE

SIZE = _WIDTH, _HEIGHT = 480, 260
_LEFT, _RIGHT, _TOP, _BOTTOM = 72, 456, 40, 214
_INK, _GRID = "#26241f", "#d9d6cd"

_LETTER_WIDTH = 7  # In pixels, on the generous side.
_PLAIN_POWERS = range(-4, 9)  # Of ten. Ticks of other sizes are written with an exponent.
_NARROWEST_SPAN = 1e-6  # As a share of the values. Within it, they are drawn as equal.


class Line(NamedTuple):
    label: str
    colour: str
    values: FloatArray  # (generations,), with NaN for a gap.


class _Axis:
    """Maps values to pixels, between round numbers that span them."""

    def __init__(self, values: FloatArray, pixels: tuple[int, int]) -> None:
        self._pixels = pixels
        power = floor(log10(np.nanmax(abs(values)) or 1))
        # Counting in this power of ten keeps the span of any two floats from overflowing.
        self._power = 0 if power in _PLAIN_POWERS else max(power, -300)
        low = float(np.nanmin(values)) / 10.0**self._power
        high = float(np.nanmax(values)) / 10.0**self._power
        if high - low <= _NARROWEST_SPAN * abs(high):
            margin = abs(high) / 10 or 1
            low -= margin
            high += margin
        self._ticks = round_ticks(low, high)

    def _pixel_of(self, counted: FloatArray) -> FloatArray:
        return np.asarray(np.interp(counted, (self._ticks[0], self._ticks[-1]), self._pixels))

    def place(self, values: FloatArray) -> FloatArray:
        """Return the pixel of each value."""
        return self._pixel_of(values / 10.0**self._power)

    def marks(self) -> Iterator[tuple[float, str]]:
        """Yield each tick's pixel and text."""
        for tick, pixel in zip(self._ticks, self._pixel_of(np.array(self._ticks)), strict=True):
            exponent = f"e{self._power}" if self._power and tick else ""
            yield pixel, f"{tick:,.10g}{exponent}"


def _chart(across: tuple[str, _Axis], up: tuple[str, _Axis], shapes: Sequence[str]) -> str:
    """Return a document with two labelled axes, and some shapes over its grid."""
    x_label, x_axis = across
    y_label, y_axis = up
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" '
        'font-family="sans-serif" font-size="12">',
        svg_text(14, 22, shorten(y_label), "start", _INK),
        svg_text((_LEFT + _RIGHT) / 2, _HEIGHT - 10, shorten(x_label), "middle", _INK),
    ]
    for x, text in x_axis.marks():
        parts.append(svg_text(x, _BOTTOM + 18, text, "middle"))
    for y, text in y_axis.marks():
        parts.append(f'<path d="M{_LEFT} {y:.1f}H{_RIGHT}" stroke="{_GRID}"/>')
        parts.append(svg_text(_LEFT - 8, y + 4, text, "end"))
    return "".join([*parts, *shapes, "</svg>"])


def _visible(values: FloatArray) -> list[int]:
    """Return the generations to draw: the two ends, and each pixel's lowest and highest."""
    step = ceil(len(values) / (_RIGHT - _LEFT))
    kept = {0, len(values) - 1}
    for first in range(0, len(values), step):
        within = values[first : first + step]
        if np.isnan(within).all():
            kept.add(first)
        else:
            kept |= {first + int(np.nanargmin(within)), first + int(np.nanargmax(within))}
    return sorted(kept)


def _stroke(path: str, colour: str, width: float) -> str:
    style = f'stroke="{colour}" stroke-width="{width}"'
    return f'<path d="{path}" {style} fill="none" stroke-linecap="round" stroke-linejoin="round"/>'


def _curve(xs: FloatArray, ys: FloatArray, colour: str) -> str:
    """Return a line that breaks at each NaN. A point with no neighbour is drawn as a dot."""
    has_value = np.pad(~np.isnan(ys), 1)
    line = []
    dots = []
    for index in np.flatnonzero(has_value[1:-1]):
        point = f"{xs[index]:.1f} {ys[index]:.1f}"
        if has_value[index]:
            line.append(f"L{point}")
        elif has_value[index + 2]:
            line.append(f"M{point}")
        else:
            dots.append(f"M{point}h0")
    return _stroke("".join(line), colour, 2) + _stroke("".join(dots), colour, 7)


def line_chart(label: str, lines: Sequence[Line]) -> str:
    """Return a chart of values by generation. At least one value must be a number."""
    last = len(lines[0].values) - 1
    x_axis = _Axis(np.array([0, max(last, 5)]), (_LEFT, _RIGHT))  # Five keeps the ticks whole.
    y_axis = _Axis(np.concatenate([line.values for line in lines]), (_BOTTOM, _TOP))
    shapes = []
    key_x = _RIGHT
    for line in reversed(lines):  # The first is drawn on top.
        generations = np.array(_visible(line.values))
        ys = y_axis.place(line.values[generations])
        shapes.append(_curve(x_axis.place(generations.astype(float)), ys, line.colour))
        key_x -= _LETTER_WIDTH * len(line.label) + 26
        shapes.append(_stroke(f"M{key_x + 6} 18h12", line.colour, 3))
        shapes.append(svg_text(key_x + 24, 22, line.label, "start"))
    return _chart(("Generation", x_axis), (label, y_axis), shapes)


def dot_chart(x_label: str, y_label: str, points: FloatArray) -> str:
    """Return a chart with a dot for each of some points, of shape (points, 2)."""
    x_axis = _Axis(points[:, 0], (_LEFT, _RIGHT))
    y_axis = _Axis(points[:, 1], (_BOTTOM, _TOP))
    places = zip(x_axis.place(points[:, 0]), y_axis.place(points[:, 1]), strict=True)
    dots = "".join(f"M{x:.1f} {y:.1f}h0" for x, y in places)
    return _chart((x_label, x_axis), (y_label, y_axis), [_stroke(dots, BLUE, 6)])
