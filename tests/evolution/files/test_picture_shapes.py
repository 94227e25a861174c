"""Finding the shape in pictures as people make them."""

import numpy as np
import pytest
from scipy import ndimage

from evolution import InputError
from evolution.files.target_files import target_and_filling, target_from
from evolution.problems.grid.targets import NAMED, drawing_of
from server.commands.options import read_settings
from tests.pictures import ARCH, FIXTURES, INK, cells_from, painted, saved

ROWS, COLUMNS = np.indices(INK.shape)
LETTER_I = "/".join(["#" * 30] * 5 + ["." * 12 + "#" * 6 + "." * 12] * 20 + ["#" * 30] * 5)


def fixture(name):
    return (FIXTURES / name).read_bytes()


def photographed(pixels, light=1):
    grain = np.random.default_rng(1).normal(0, 3, pixels.shape)
    return saved((pixels * light + grain).clip(0, 255).astype(np.uint8), "JPEG", quality=70)


def piece_count(cells):
    return ndimage.label(cells)[1]


def with_specks():
    ink = np.pad(INK, 60)
    ink[5::50, 3:5] = True
    ink[-9:-6, 40::45] = True
    return saved(~ink)


def with_a_pencil_at_the_edge():
    ink = np.pad(INK, 60)
    ink[:12, 100:] = True
    return saved(~ink)


def on_a_card():
    card = painted((0, 0, 0, 255), (255, 255, 255, 255))
    return saved(np.pad(card, ((20, 20), (20, 20), (0, 0))))


PICTURES = {
    "black on white": lambda: saved(~INK),
    "white on black": lambda: saved(INK),
    "faint": lambda: saved(painted(190, 240), mode="P"),
    "red on green as bright": lambda: saved(painted((255, 0, 0), (0, 130, 0))),
    "black and pale grey": lambda: saved(painted(0, 255) | painted(170, 0, INK & (COLUMNS > 70))),
    "white on clear white": lambda: saved(painted((255, 255, 255, 255), (255, 255, 255, 0))),
    "black on clear black": lambda: saved(painted((0, 255), (0, 0))),
    "translucent": lambda: saved(painted((0, 90), (0, 0))),
    "on a card with a clear margin": on_a_card,
    "wide margin": lambda: saved(~np.pad(INK, ((100, 1300), (1200, 300)))),
    "no margin": lambda: saved(~INK[12:-20, 8:-16]),
    "in a thin frame": lambda: saved(np.pad(~np.pad(INK, 20), 1)),
    "specks": with_specks,
    "a pencil at the edge": with_a_pencil_at_the_edge,
    "side light": lambda: photographed(painted(50, 240), 1 - COLUMNS / 200),
    "chalk in side light": lambda: photographed(painted(240, 60), 1 - ROWS / 250),
    "shadow": lambda: photographed(painted(30, 240), 0.75 + np.tanh((COLUMNS - 70) / 6) / 4),
    "hard shadow": lambda: photographed(painted(20, 240), np.where(ROWS + COLUMNS > 150, 0.6, 1)),
    "squared paper": lambda: saved(
        np.minimum(painted(20, 250), painted(200, 250, (ROWS % 20 == 0) | (COLUMNS % 20 == 0)))
    ),
    "sheet on a table": lambda: photographed(
        np.pad(np.pad(painted(20, 240), 20, constant_values=240), 20, constant_values=90)
    ),
}


@pytest.mark.parametrize("name", PICTURES)
def test_ordinary_pictures_give_the_same_target(name):
    assert target_from(PICTURES[name]()) == ARCH


@pytest.mark.parametrize("name", ["i-clean.png", "i-wide-margin.png", "i-uneven-light.jpg"])
def test_a_letter_fills_the_grid(name):
    assert target_and_filling(fixture(name)) == (LETTER_I, None)


def test_an_outline_is_unbroken_and_can_be_filled():
    outline = cells_from(fixture("i-outline.png"))
    filled = cells_from(fixture("i-outline.png"), filled=True)
    assert piece_count(outline) == 1
    assert not outline[2, 15] and ndimage.binary_fill_holes(outline)[2, 15]
    assert (filled != cells_from(fixture("i-clean.png"))).sum() <= 4


def test_the_command_line_fills_and_inverts():
    def target(prefixes):
        return read_settings([f"target={prefixes}{FIXTURES / 'i-outline.png'}"], [])["target"]

    assert (target(""), target("filled:")) == target_and_filling(fixture("i-outline.png"))
    assert target("inverted:filled:") == target("filled:").translate(str.maketrans("#.", ".#"))


def test_two_outlines_with_gaps_fill_as_a_tube():
    radius = np.hypot(*(np.indices((300, 300)) - 150))
    lines = (abs(radius - 120) < 1) | (abs(radius - 70) < 1)
    lines[148:153, :150] = False
    filled = cells_from(saved(~lines), filled=True)
    assert filled[15, [1, 3, 26, 28]].all()
    assert not filled[15, 8:22].any()


def test_a_table_keeps_its_thin_legs():
    cells = cells_from(fixture("table-thin-legs.png"))
    assert piece_count(cells) == 1
    assert (cells[4:].sum(axis=1) == 2).all()


def test_hairlines_in_a_large_picture_stay_joined():
    ink = np.zeros((2000, 2000), bool)
    ink[100:300, 100:1900] = True
    ink[300:1900, 200] = True
    ink[np.arange(300, 1900), np.arange(1850, 250, -1)] = True
    cells = cells_from(saved(~ink))
    assert cells.shape == (30, 30)
    assert piece_count(cells) == 1
    assert cells[15].sum() <= 3 and piece_count(cells[15]) == 2


def test_hatching_is_solid():
    rows, columns = np.indices((300, 300))
    hatching = (rows + columns) % 8 == 0
    assert cells_from(saved(~np.pad(hatching, 30)))[2:-2, 2:-2].all()


def test_a_tightly_cropped_tube_is_its_wall():
    wall = np.pad(np.zeros((20, 20), bool), 5, constant_values=True)
    assert target_from(fixture("tube-tight-crop.png")) == drawing_of(wall)


def test_a_tightly_cropped_channel_is_not_its_notch():
    channel = np.ones((30, 24), bool)
    channel[8:-8, 8:] = False
    assert target_from(saved(~np.kron(channel, np.ones((5, 5), bool)))) == drawing_of(channel)


@pytest.mark.parametrize("name", ["diagonal", "cross", "circle", "i"])
def test_shapes_that_touch_the_border_are_found_in_either_polarity(name):
    ink = NAMED[name][::-1]
    assert target_from(saved(ink)) == target_from(saved(~ink)) == drawing_of(NAMED[name])
    assert target_from(saved(ink), inverted=True) == drawing_of(~NAMED[name])


@pytest.mark.parametrize("side", [8, 32])
def test_pixel_art_keeps_every_pixel_and_its_margin(side):
    ink = np.pad(np.random.default_rng(1).random((side - 2, side - 2)) < 0.4, 1)
    assert (cells_from(saved(~ink)) == ink).all()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (lambda: saved(INK & False), "all one shade"),
        (lambda: photographed(painted(240, 240), 1 - COLUMNS / 200), "all one shade"),
        (lambda: saved(painted((0, 0), (255, 0))), "all transparent"),
    ],
)
def test_a_blank_picture_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        target_from(data())
