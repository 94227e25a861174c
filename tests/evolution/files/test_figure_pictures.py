"""Pictures of segments and polygons."""

from io import BytesIO

import numpy as np
import pytest
from PIL import Image

from evolution.files.pictures import thumbnail
from evolution.geometry.figure import Figure, form_of_figure


def pictured(points=(), radii=0.05, polygon=()):
    """The RGBA pixels, 100 by 100, of a chain of segments and perhaps a polygon."""
    points = np.reshape(points, (-1, 3))
    segments = np.zeros((len(points[1:]), 7))
    segments[:, :6] = np.hstack([points[:-1], points[1:]])
    segments[:, 6] = radii
    zeros = np.zeros(len(segments), np.int32)
    ones = np.ones(1 if polygon else 0, np.int32)
    figure = Figure(
        segments,
        np.arange(len(segments), dtype=np.int32) - 1,
        *[zeros] * 3,
        np.reshape(polygon, (-1, 3)).astype(float),
        np.array([0, len(polygon)] if polygon else [0]),
        -ones,
        *[ones] * 3,
    )
    return np.array(Image.open(BytesIO(thumbnail(form_of_figure(figure), (100, 100)))))


def widths(pixels):
    return pixels[..., 3].sum(axis=1) / 255


@pytest.mark.parametrize("step", [0.001, 1, 1000])
@pytest.mark.parametrize("axes", [[0, 1, 2], [2, 1, 0], [0, 2, 1]])
def test_a_flat_curve_is_seen_face_on_in_fine_lines_at_any_scale(step, axes):
    square = step * np.array([[0, 0, 0], [0, 1, 0], [1, 1, 0], [1, 0, 0], [0, 0, 0]])
    across = widths(pictured(square[:, axes]))
    assert across[10:90] == pytest.approx(4, abs=1.1)
    assert across[2] > 90


def test_a_branch_tapers_to_the_next_one_with_no_gap():
    across = widths(pictured([[0, 0, 0], [0, 5, 0], [0, 10, 0]], radii=[1, 0.25]))
    pixels_per_unit = 96 / 11.25
    assert across[[20, 68]] / pixels_per_unit == pytest.approx([0.5, 1.25], abs=0.15)
    assert across[4:96].min() > 3


def test_a_concave_leaf_keeps_its_notch():
    arrow = [[0, 0, 0], [2, 4, 0], [4, 0, 0], [2, 2, 0]]
    pixels = pictured(polygon=arrow)
    assert pixels[35, 50].tolist() == [0x4C, 0x9A, 0x3F, 255]
    assert widths(pixels).sum() == pytest.approx(96 * 96 / 4, rel=0.02)


def test_an_empty_figure_is_a_clear_picture():
    assert not pictured().any()
