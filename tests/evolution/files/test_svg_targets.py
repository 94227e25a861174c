"""SVG drawings as targets."""

import numpy as np
import pytest

from evolution import InputError
from evolution.files.target_files import target_from
from evolution.files.target_pictures import conversion
from tests.pictures import cells_from

LETTER_L = np.ones((30, 20), bool)
LETTER_L[:25, 5:] = False
PATH = '<path d="M10 10h10v50h30v10H10z"/>'


def drawing(body, root='viewBox="0 0 100 100"'):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {root}>{body}</svg>'


DRAWINGS = {
    "filled": drawing(PATH).encode(),
    "stroked, by a style sheet, in UTF-16": drawing(
        "<style>.a{fill:none;stroke:#fc0;stroke-width:10}</style>"
        '<polyline class="a" points="15,10 15,65 50,65"/>'
    ).encode("utf-16"),
    "copied and turned, with no page size": drawing(
        '<defs><rect id="a" width="40" height="10"/></defs><use xlink:href="#a" y="50"/>'
        '<use href="#a" transform="translate(10) rotate(90) scale(1.5 1)"/>',
        'xmlns:xlink="http://www.w3.org/1999/xlink"',
    ).encode(),
    "small on a white A4 page, with an editor's data": drawing(
        '<sodipodi:namedview/><rect width="210" height="297" fill="#fff"/><text> </text>'
        f'<g style="display:none"><image href="a.png"/></g><g inkscape:label="a">{PATH}</g>',
        'width="210mm" height="297mm" viewBox="0 0 210 297"',
    ).encode(),
    "with namespaces as entities": (
        '<?xml version="1.0"?><!-- a --><!DOCTYPE svg [<!ENTITY ns_ai "a">]>'
        + drawing(PATH, 'xmlns:i="&ns_ai;" width="100%" height="100%" viewBox="0 0 80 99"')
    ).encode(),
}


@pytest.mark.parametrize("name", DRAWINGS)
def test_ordinary_drawings_give_the_same_target(name):
    assert np.array_equal(cells_from(DRAWINGS[name]), LETTER_L)


def test_a_hairline_outline_can_be_filled():
    outline = drawing(f'<g fill="none" stroke="#000" stroke-width="0.001">{PATH}</g>')
    assert np.array_equal(cells_from(outline.encode(), filled=True), LETTER_L)


def test_a_hole_may_be_painted_in_white():
    ring = drawing(
        '<g transform="translate(50 50)"><circle r="40"/><circle r="20" fill="#fff"/></g>'
    )
    assert cells_from(ring.encode())[15, [2, 15, 27]].tolist() == [True, False, True]


def copies_of_copies():
    groups = (f'<g id="a{n + 1}">' + f'<use href="#a{n}"/>' * 10 + "</g>" for n in range(9))
    return drawing('<path id="a0"/>' + "".join(groups))


REFUSALS = {
    "uses the entity 'a'": '<!DOCTYPE svg [<!ENTITY a "b">]>' + drawing("&a;"),
    "uses the entity 'b'": '<!DOCTYPE svg [<!ENTITY b SYSTEM "b.txt">]>' + drawing("&b;"),
    "refers to another file": drawing('<use href="other.svg#a"/>'),
    "holds a picture": drawing(PATH + '<image href="other.png"/>'),
    "convert it to paths": drawing(PATH + "<text><tspan>A</tspan></text>"),
    "at most 20,000 elements": copies_of_copies(),
    "nest at most 100": drawing("<g>" * 2000 + "</g>" * 2000),
    "copies may nest": drawing('<g id="a"><use href="#a"/></g>'),
    "at most 5,000,000 bytes": drawing(" " * 5_000_000),
    "damaged: mismatched tag": drawing("<g>"),
    "begins with <html>": f"<html>{drawing(PATH)}</html>",
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_what_cannot_be_painted_rightly_is_refused(cause):
    with pytest.raises(InputError, match=cause):
        target_from(REFUSALS[cause].encode())


def test_painting_is_stopped_at_its_time_limit(monkeypatch):
    monkeypatch.setattr(conversion, "MAX_SECONDS", 0)
    with pytest.raises(InputError, match="takes over 0 s"):
        target_from(DRAWINGS["filled"])
