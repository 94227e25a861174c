"""The palette's contrasts, which axe-core cannot measure over a gradient or at an input's edge."""

import re
from itertools import product

import pytest

from tests.live import ROOT

GROUNDS = ("paper", "raised", "stage", "stage-lit")
TEXTS = ("ink", "soft", "accent", "danger", "caution", "code-number", "code-symbol")


def palette(theme):
    light, dark = (ROOT / "frontend/site/base.css").read_text().split("prefers-color-scheme: dark")
    return dict(re.findall(r"--([\w-]+): #(\w+);", light if theme == "light" else dark))


def luminance(digits):
    """Relative luminance, as WCAG 2 defines it."""
    whole = digits if len(digits) == 6 else "".join(2 * digit for digit in digits)
    shares = [byte / 255 for byte in bytes.fromhex(whole)]
    red, green, blue = (
        share / 12.92 if share <= 0.04045 else ((share + 0.055) / 1.055) ** 2.4 for share in shares
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def contrast(one, other):
    darker, lighter = sorted((luminance(one), luminance(other)))
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_text_and_the_edges_of_inputs_stand_out_from_every_ground(theme):
    colours = palette(theme)
    needs = dict.fromkeys(product(TEXTS, GROUNDS), 4.5) | {("on-accent", "accent"): 4.5}
    needs |= {("edge", ground): 3 for ground in ("paper", "raised", "stage")}
    ratios = {(one, other): contrast(colours[one], colours[other]) for one, other in needs}
    assert {pair: ratio for pair, ratio in ratios.items() if ratio < needs[pair]} == {}
