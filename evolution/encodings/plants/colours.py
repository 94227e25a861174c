"""Changing the colours of a palette, each of which is six hexadecimal digits."""

import colorsys
from dataclasses import replace
from random import Random

from evolution.geometry.figure import DEFAULT_PALETTE
from evolution.rules.continuous.syntax import System

_NEAR_HUE = 0.07  # Of the colour circle.
_DARKEST, _LIGHTEST = 0.15, 0.85  # So that a colour shows on a light page and on a dark one.


def _as_hls(colour: str) -> tuple[float, float, float]:
    return colorsys.rgb_to_hls(*(channel / 255 for channel in bytes.fromhex(colour)))


def shifted(colour: str, hue: float = 0, lightness: float = 0) -> str:
    """Return a colour moved by shares of the colour circle and of the way from black to white."""
    own_hue, own_lightness, saturation = _as_hls(colour)
    new_lightness = min(max(own_lightness + lightness, _DARKEST), _LIGHTEST)
    channels = colorsys.hls_to_rgb((own_hue + hue) % 1, new_lightness, saturation)
    return bytes(round(255 * channel) for channel in channels).hex()


def _are_near(one: str, other: str) -> bool:
    apart = abs(_as_hls(one)[0] - _as_hls(other)[0])
    return min(apart, 1 - apart) <= _NEAR_HUE


def mutate_colour(system: System, size: float, random: Random) -> System:
    """Shift one colour, with the others of nearly its hue. Colour 0, the stem's, changes little."""
    stem, *others = system.palette or [colour.removeprefix("#") for colour in DEFAULT_PALETTE]
    chosen = random.choice(others or [stem])
    hue = random.gauss(0, 0.04 * size)
    lightness = random.gauss(0, 0.03 * size)
    palette = [shifted(stem, hue / 8, lightness)]
    palette += [
        shifted(each, hue, lightness) if _are_near(each, chosen) else each for each in others
    ]
    return replace(system, palette=tuple(palette))
