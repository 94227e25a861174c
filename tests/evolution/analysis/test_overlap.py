"""Comparing designs by their silhouettes."""

import numpy as np
import pytest

from evolution.analysis.overlap import MOST_OVERLAP, coarse_silhouette, exact_silhouette, overlap
from evolution.geometry.form import Form
from evolution.geometry.views import form_at


def rod(start, end):
    length = np.abs(np.subtract(end, start)).max() + 1
    return np.linspace(start, end, length).round().astype(int)


def frame(post_x=0):
    """A post with an arm at its top and a shorter foot across."""
    post = rod((post_x, 0, 0), (post_x, 23, 0))
    return np.concatenate([post, rod((0, 23, 0), (20, 23, 0)), rod((0, 0, 0), (0, 0, 9))])


def overlap_of(one, other, lattice="cubic"):
    return overlap(*(coarse_silhouette(form_at(lattice, points)) for points in (one, other)))


@pytest.mark.parametrize(
    "copy",
    [frame() + np.array([7, -3, 11]), frame() * [-1, 1, 1], frame()[:, ::-1]],
    ids=["shifted", "mirrored", "turned"],
)
def test_a_copy_is_the_same_design(copy):
    assert overlap_of(frame(), copy) == 1


def test_a_solid_form_upside_down_is_another_design():
    assert overlap_of(frame(), frame() * [1, -1, 1]) < MOST_OVERLAP


def test_thin_members_a_cell_apart_are_alike_and_far_apart_are_not():
    assert MOST_OVERLAP < overlap_of(frame(), frame(post_x=1)) < 1
    assert overlap_of(frame(), frame(post_x=10)) < MOST_OVERLAP


def test_a_flat_form_may_be_turned_over():
    corner = np.concatenate([rod((0, 0), (0, 9)), rod((0, 0), (5, 0))])
    cross = np.concatenate([rod((0, -5), (0, 5)), rod((-5, 0), (5, 0))])
    assert overlap_of(corner, -corner[:, ::-1], "square") == 1
    assert overlap_of(corner, cross, "square") < MOST_OVERLAP


def test_an_empty_form_has_nothing_in_common_with_another():
    assert overlap_of(frame(), frame()[:0]) == 0


def test_exact_cells_are_compared_in_place():
    cuts = (np.arange(5.0), np.arange(3.0))
    rows = [form_at("square", rod((first, 0), (first + 2, 0))).cells for first in (0, 1)]
    assert overlap(*(exact_silhouette(Form("square", cells, cuts)) for cells in rows)) == 2 / 4
