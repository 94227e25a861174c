"""Reading buildings' briefs, and what is refused before a run."""

from pathlib import Path

import pytest

from evolution.errors import BriefError
from evolution.problems import briefs
from evolution.problems.briefs.editing import Edit, edit_brief
from evolution.problems.briefs.reading import read_brief, read_structure_brief, review_brief

HOUSING = (Path(briefs.__file__).parent / "examples/housing.toml").read_text("utf-8")
CORE = {"box": [[0, 0, 0], [6, 6, 12]]}


def housing(**changes):
    edits = [Edit(tuple(key.split("__")), value) for key, value in changes.items()]
    return edit_brief(HOUSING, edits)[0]


def test_housing_is_read_with_its_protected_points_and_is_no_structure():
    review = review_brief(HOUSING)
    assert (review.mistakes, review.warnings, review.brief.sun) == ([], [], (52, 80, 30, 0))
    assert len(review.parts.open_sun.points) == 60
    with pytest.raises(BriefError, match='line 1, kind: expected "structure" here'):
        read_structure_brief(HOUSING)


@pytest.mark.parametrize(
    "date", ['"3-21"', '"21 March"', '"Mar 21st"', '"2024-03-21"', "2024-03-21"]
)
def test_a_date_may_be_written_in_any_way_that_has_one_meaning(date):
    assert read_brief(HOUSING.replace('"03-21"', date)).sun.day == 80


def test_a_setback_leaves_the_bays_that_keep_it():
    assert review_brief(housing(setback=3)).parts.bays.sum() == 18 * 14
    assert review_brief(housing(outline=[[0, 0], [9, 0], [0, 9]])).parts.bays.sum() == 3


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sun__date": "02-30"}, "does not exist"),
        ({"sun__date": "02-29"}, "365 days"),
        ({"sun__date": "21-03"}, "month comes first"),
        ({"sun__date": "03/04"}, "a month and a day"),
        ({"sun__latitude": 91}, "-90 to 90"),
        ({"sun__step_min": 7}, "6 or 8 would do"),
        ({"sun__step_min": 1}, "from 5 to"),
        ({"mirror": ["z"]}, "not z"),
        ({"outline": [[0, 0], [60, 48], [60, 0], [0, 48]]}, "does not cross"),
        ({"outline": [[0, 0], [60, 0], [60, 2]]}, "holds no whole bay"),
        ({"outline": "site.dxf"}, "import the outline"),
        ({"setback": 23}, "leaves no whole bay"),
        ({"protect": [CORE]}, "a flat box"),
        ({"protect": [{"box": [[0, 0, 0], [99, 99, 0]], "spacing": 1}]}, "got 9,801"),
        ({"protect": None}, "needs windows or a garden"),
        ({"keep": [{"box": [[0, 0, 6], [6, 6, 9]]}]}, "4 of its cells do not stand"),
        ({"goal__limits": ["daylit_share >= 90"]}, "90% is 0.9"),
    ],
)
def test_a_mistake_names_its_cause(changes, cause):
    with pytest.raises(BriefError, match=cause):
        read_brief(housing(**changes), to_measure=True)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"keep": [CORE], "goal__limits": ["height_m <= 9"]}, "kept cells alone break"),
        (
            {"protect": [{"name": "back", "box": [[30, 72, 0], [33, 72, 3]]}]},
            r'\[31.5, 72, 1.5\] of "back" only 0 h',
        ),
        ({"sun__latitude": 80, "sun__date": "12-21"}, "does not rise.*neighbour_sun_h >= 4"),
        ({"sun__latitude": 66, "sun__date": "12-21"}, "the day is so short"),
    ],
)
def test_a_limit_out_of_reach_stops_a_run_but_not_measuring(changes, cause):
    with pytest.raises(BriefError, match=cause):
        read_brief(housing(**changes))
    assert read_brief(housing(**changes), to_measure=True).goal.limits


def test_a_day_without_sunrise_is_only_a_warning_if_no_limit_needs_sun():
    review = review_brief(
        housing(sun__latitude=-80, sun__date="06-21", goal__limits=["cells < 99"])
    )
    assert review.brief
    assert "does not rise" in review.warnings[0].cause
