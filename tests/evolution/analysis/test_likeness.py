from evolution import grow
from evolution.analysis.likeness import distinct_forms
from evolution.search.designs import form_of


def forms(*starts):
    return [form_of(grow(f"start {start}")) for start in starts]


def test_turned_and_mirrored_copies_and_specks_are_left_out():
    ell = "F(20) up F(9)"
    offered = forms(ell, f"left {ell}", "F(20) down F(9)", "F(2)", "{ F(9) left }(4)", ell)
    assert distinct_forms(offered, count=9, good=6) == [0, 4]


def test_a_different_form_goes_before_a_better_near_copy():
    offered = forms("F(30) up F(30)", "F(30) up F(30) left F", "{ F(9) left }(4)")
    assert distinct_forms(offered, count=2, good=3) == [0, 2]
    assert distinct_forms(offered, count=3, good=3) == [0, 1, 2]


def test_a_poor_form_only_fills_a_place_that_is_left():
    offered = forms("F(30) up F(30)", "F(30) up F(30) left F(9)", "{ F(9) left }(4)")
    assert distinct_forms(offered, count=2, good=2) == [0, 1]
