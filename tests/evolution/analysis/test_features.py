"""The features of a form say what their words do."""

import numpy as np
import pytest

from evolution.analysis.features import FEATURES, appearance_of
from evolution.geometry.form import CELL_COLUMNS, Form

NAMES = [feature.name for feature in FEATURES]


def appearance(points, lattice="cubic"):
    cells = np.zeros((len(points), CELL_COLUMNS), np.int32)
    cells[:, :3] = points
    return appearance_of(Form(lattice, cells))


def features(points, lattice="cubic"):
    return dict(zip(NAMES, appearance(points, lattice).features, strict=True))


def block(*sides):
    return np.argwhere(np.ones(sides))


def test_a_block_has_the_features_of_its_box():
    found = features(block(4, 12, 2) - 50)
    sizes = [np.exp(found[name]) for name in ("size", "height", "width", "thickness", "density")]
    assert sizes == pytest.approx([96, 12, 4, 2, 1])
    assert [found[name] for name in ("symmetry", "top_heaviness", "tips")] == pytest.approx(
        [1, 0, 0]
    )


def test_a_tee_is_top_heavy_and_widens_upward_until_it_is_turned_over():
    tee = np.vstack([block(1, 8, 1), block(9, 1, 1) + np.array([-4, 8, 0])])
    upright = features(tee, "square")
    upturned = features(tee * [1, -1, 1], "square")
    assert np.square(upright["tips"]) == pytest.approx(3 / 17)
    for name in ("top_heaviness", "flare"):
        assert upright[name] > 0
        assert upturned[name] == pytest.approx(-upright[name])


@pytest.mark.parametrize(
    ("lattice", "step"),
    [("cubic", (0, 0, 1)), ("isospatial", (1, 1, 0)), ("square", (1, 0, 0)), ("hex", (-1, 1, 0))],
)
def test_a_rod_has_two_tips_on_every_lattice(lattice, step):
    assert np.square(features(np.outer(range(10), step), lattice)["tips"]) == pytest.approx(0.2)


def test_an_outline_map_begins_with_the_share_of_a_tile_that_is_covered_at_any_size():
    small = appearance(block(2, 8, 4)).outline_map
    assert small[0] == pytest.approx(1 / 4)
    assert appearance(block(10, 40, 20)).outline_map == pytest.approx(small)
    assert appearance(block(5, 5, 5)).outline_map[1:7] == pytest.approx(0)
