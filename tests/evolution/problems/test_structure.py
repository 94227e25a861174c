"""Measuring designs under a structure's brief."""

import numpy as np
import pytest

from evolution.problems.briefs.base import example
from evolution.problems.briefs.reading import read_brief
from evolution.problems.briefs.structures.assessment import analyse, fitness_of
from tests.live import ROOT

STOOL = read_brief(example("stool"))
CANTILEVER = (ROOT / "tests" / "fixtures" / "briefs" / "cantilever.toml").read_text()


def stool_with_legs(*places):
    solid = np.zeros(STOOL.grid.shape, bool)
    for i, j in places:
        solid[i, j, :22] = True
    return solid


FOUR_LEGS = stool_with_legs((3, 3), (3, 16), (16, 3), (16, 16))


def test_the_cantilever_bends_as_calculix_and_beam_theory_say():
    brief = read_brief(CANTILEVER)
    measures = analyse(brief, np.zeros(brief.grid.shape, bool)).measures
    assert (measures["cells"], measures["tipping_margin_mm"]) == (40, None)
    assert measures["mass_kg"] == pytest.approx(0.314)
    assert measures["deflection_mm"] == pytest.approx(6.107032, abs=1e-6)
    assert measures["deflection_mm"] == pytest.approx(6.122, rel=0.003)
    assert measures["compliance_j"] == pytest.approx(0.306694, abs=1e-6)
    assert measures["stress_mpa"] == pytest.approx(121.127, abs=1e-3)
    assert measures["utilisation"] == pytest.approx(121.127 / 235, rel=1e-5)


def test_the_stool_on_four_legs_has_its_known_measures():
    measures = analyse(STOOL, FOUR_LEGS).measures
    assert measures["cells"] == 284
    assert measures["mass_kg"] == pytest.approx(1.3632)
    assert measures["deflection_mm"] == pytest.approx(3.406628, abs=1e-6)
    assert measures["compliance_j"] == pytest.approx(0.926912, abs=1e-6)
    assert measures["stress_mpa"] == pytest.approx(13.147, abs=1e-3)
    assert measures["tipping_margin_mm"] == pytest.approx(1.687, abs=1e-3)
    broken = [limit.measure for limit in STOOL.goal.broken(measures)]
    assert broken == ["deflection_mm", "tipping_margin_mm"]


def test_a_stool_on_one_leg_tips_by_the_distance_to_its_foot():
    # Leaning back moves the resultant to x = 338.6, and the foot's nearest corner is at (80, 80).
    measures = analyse(STOOL, stool_with_legs((3, 3))).measures
    assert measures["tipping_margin_mm"] == pytest.approx(-np.hypot(258, 119.8), abs=1)


def test_a_loose_piece_is_dropped():
    solid = FOUR_LEGS.copy()
    solid[4, 4, 5] = True  # It meets a leg only at an edge.
    assert analyse(STOOL, solid).measures == analyse(STOOL, FOUR_LEGS).measures


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"[[0, 0, 0], [400, 10, 10]]": "[[0, 0, 0], [200, 10, 10]]"}, "2 pieces"),
        ({"[[0, 0, 0], [400, 10, 10]]": "[[20, 0, 0], [400, 10, 10]]"}, "no support"),
        (
            {
                "size = [400, 10, 10]": "size = [400, 10, 20]",
                "[0, 0, 0], [0, 10, 10]": "[0, 0, 10], [0, 10, 20]",
            },
            "one line",
        ),
    ],
)
def test_a_design_that_cannot_carry_its_load_has_only_a_size_and_says_why(changes, cause):
    text = CANTILEVER
    for old, new in changes.items():
        text = text.replace(old, new)
    brief = read_brief(text)
    analysis = analyse(brief, np.zeros(brief.grid.shape, bool))
    assert cause in analysis.failure
    known = {name for name, value in analysis.measures.items() if value is not None}
    assert known == {"cells", "mass_kg"}


def test_meeting_the_limits_beats_breaking_them_which_beats_collapse():
    heavy = np.zeros(STOOL.grid.shape, bool)
    heavy[1:19, 1:19, :2] = heavy[7:13, 7:13] = True
    designs = (heavy, FOUR_LEGS, stool_with_legs((3, 3)), stool_with_legs())
    scores = [fitness_of(STOOL, analyse(STOOL, solid).measures) for solid in designs]
    assert scores[0] > 0 > scores[1] > scores[2] > scores[3]
