"""Tables' frames: their stubs, and how much two of them overlap."""

import numpy as np
import pytest

from evolution.analysis.frames import frame_of, stray_share
from evolution.geometry.form import Form

CORNERS = [(0, 0), (0, 39), (39, 0), (39, 39)]


def table(legs=CORNERS, height=40, more=()):
    top = [(x, height - 1, z) for x in range(40) for z in range(40)]
    frame = [(x, y, z) for x, z in legs for y in range(height - 1)]
    return np.array([*top, *frame, *more])


def form(places):
    return Form("cubic", np.pad(places, ((0, 0), (0, 1))).astype(np.int32))


def overlap(one, other):
    return frame_of(form(one), 4).overlap(frame_of(form(other), 4))


@pytest.mark.parametrize(
    ("more", "strays"),
    [
        ([], 0),
        ([(x, 0, 0) for x in range(1, 20)], 0),
        ([(x, 10, 0) for x in range(1, 39)], 0),
        ([(x, 10, 0) for x in range(1, 20)], 19),
        ([(20, y, 20) for y in range(1, 39)], 38),
        ([(20, 38, 20), (20, 37, 20), (21, 37, 20), (22, 37, 20), (22, 38, 20)], 5),
    ],
    ids=["legs", "a foot", "a rail", "half a rail", "a short leg", "a hanging loop"],
)
def test_a_stub_is_what_holds_nothing_up(more, strays):
    assert stray_share(form(table(more=more))) == strays / (4 * 39 + len(more))


def test_shifted_mirrored_and_turned_copies_are_the_same_frame():
    lopsided = table([(0, 0), (9, 39), (39, 5), (22, 30)])
    for copy in (lopsided + np.array([-21, 3, 6]), lopsided * [-1, 1, 1], lopsided[:, ::-1]):
        assert overlap(lopsided, copy) == 1


def test_the_top_that_two_tables_share_does_not_count():
    assert overlap(table(), table([(0, 20), (20, 0), (39, 20), (20, 39)])) == 0


def test_frames_overlap_at_least_as_their_blocks_do():
    assert overlap(table(), table(height=20)) == pytest.approx(0.5, abs=0.1)
    assert overlap(table(), table([*CORNERS, (0, 20), (39, 20)])) >= 40 / 60


def test_stubs_do_not_make_another_frame():
    stubs = [(x, y, z) for x in (10, 30) for z in (10, 30) for y in range(5, 39)]
    assert overlap(table(), table(more=stubs)) == 1


def test_a_bare_top_and_an_empty_form_can_be_compared():
    top = table(legs=[])
    nothing = top[:0]
    assert [overlap(top, top), overlap(top, nothing), overlap(nothing, nothing)] == [1, 0, 1]
    assert stray_share(form(top)) == stray_share(form(nothing)) == 0
