"""Figures in the API."""

from base64 import b64decode

import numpy as np
import pytest

from evolution import grow
from evolution.examples import EXAMPLES


def numbers(text, dtype, columns):
    return np.frombuffer(b64decode(text), dtype).reshape(-1, columns)


def points(figure, key):
    return figure["origin"] + figure["unit"] * numbers(figure[key], "<u2", 3)


def test_a_packed_figure_is_the_grown_one_to_within_its_rounding(owner):
    rules = EXAMPLES["leafy-tree"].rules
    tree = grow(rules)
    segments = np.array(tree.segments)
    figure = owner.ok("POST", "/grow", {"rules": rules})["form"]["figure"]

    rounding = figure["unit"] * 0.501
    assert abs(points(figure, "ends").reshape(-1, 6) - segments[:, :6]).max() < rounding
    assert abs(points(figure, "corners") - np.concatenate(tree.polygons)).max() < rounding
    radii = figure["thickest"] * (numbers(figure["radii"], "u1", 2) / 255) ** 2
    assert radii[:, 0] == pytest.approx(segments[:, 6], rel=0.05)
    assert numbers(figure["corner_counts"], "i1", 1).ravel().tolist() == [*map(len, tree.polygons)]
    colours = numbers(figure["tags"], "i1", 3)[:, 0]
    assert colours.tolist() == [0] * len(segments) + [1] * len(tree.polygons)
    assert (figure["face_on"], figure["is_line_drawing"]) == (None, False)


def test_a_preview_lets_over_100_000_segments_through_and_no_explosion(owner):
    rules = "lattice continuous\nstart F\nrewrites 50\nF -> F left F"
    grown = owner.ok("POST", "/grow", {"rules": rules})
    assert len(numbers(grown["form"]["figure"]["ends"], "<u2", 6)) == 2**17
    assert "more than 200,000 segments" in grown["notes"][0]


def test_an_import_that_fits_a_lattice_has_lines_cells_and_both_translations(owner):
    rules = "Hilbert {\nAngle 4\nAxiom X\nX=-YF+XFX+FY-\nY=+XF-YFY-FX+\n}"
    grown = owner.ok("POST", "/grow", {"rules": rules, "rewrites": 4})
    form = grown["form"]
    assert form["figure"]["is_line_drawing"]
    assert len(points(form["figure"], "ends")) == 2 * 255

    on_lattice = owner.ok("POST", "/grow", {"rules": grown["translation"]})["form"]
    assert (on_lattice["cells"], on_lattice["figure"]) == (form["cells"], None)
    in_open_space = owner.ok("POST", "/grow", {"rules": grown["continuous_translation"]})["form"]
    assert (in_open_space["cells"], in_open_space["figure"]) == ("", form["figure"])
