"""A building's sunlight, as its page gets it."""

from base64 import b64decode
from dataclasses import replace

import numpy as np
import pytest

from evolution.problems.briefs.base import example
from evolution.problems.briefs.buildings.reporting import sunlight_report
from evolution.problems.briefs.buildings.views import massing_view
from evolution.problems.briefs.reading import read_brief

HOUSING = read_brief(example("housing"))
TINY_RUN = {"population": 4, "generations": 0, "annealing_steps": 60}


def courtyard():
    solid = np.zeros(HOUSING.grid.shape, bool)
    solid[..., :5] = True
    solid[4:16, 4:12] = False
    return solid


def report_under(**sun):
    return sunlight_report(replace(HOUSING, sun=HOUSING.sun._replace(**sun)), courtyard())


def test_the_storeys_and_points_of_the_courtyard_add_up_to_its_known_measures():
    report = sunlight_report(HOUSING, courtyard())
    _, floor, daylit, windows, sunlit = np.sum(report.storeys, axis=0)
    assert [storey.level_m for storey in report.storeys] == [0, 3, 6, 9, 12]
    assert floor == 10_080
    assert daylit / floor == report.daylit.mean() == pytest.approx(0.928571)
    assert sunlit / windows == pytest.approx(0.642857)
    assert min(place.least_h for place in report.protected) == 2.5
    tiles_m = np.sort(report.protected_points.sides * report.unit_m)
    assert (tiles_m[:, 1] * tiles_m[:, 2]).sum() == pytest.approx(72 * 6 + 18 * 24)
    assert report.sun.day == "21 March at 52° N"


@pytest.mark.parametrize(
    ("latitude", "north_deg", "noon_x_z"), [(52, 0, (0, 1)), (-34, 0, (0, -1)), (52, 90, (-1, 0))]
)
def test_the_sun_the_sunniest_wall_and_the_viewer_are_on_one_side(latitude, north_deg, noon_x_z):
    report = report_under(latitude=latitude, north_deg=north_deg)
    [noon] = report.sun.directions[report.sun.hours == 12][:, [0, 2]]
    assert noon / np.linalg.norm(noon) == pytest.approx(noon_x_z)
    toward_noon = report.facades.middles[:, [0, 2]] @ noon_x_z
    hours = report.facades.hours
    assert hours[toward_noon == toward_noon.max()].min() > 6
    assert hours[toward_noon == toward_noon.min()].max() < 1
    azimuth = np.radians(report.view.seen_from[0])
    assert np.dot((np.sin(azimuth), np.cos(azimuth)), noon_x_z) > 0.8


def test_the_arctic_has_a_sun_at_midnight_in_june_and_none_in_december():
    assert report_under(latitude=78, day=172).sun.hours[[0, -1]].tolist() == [0, 24]
    winter = report_under(latitude=78, day=355)
    assert len(winter.sun.hours) == winter.day_h == winter.facades.hours.max() == 0


def test_tiles_of_low_and_tall_buildings_frame_the_same_space():
    def frame(solid):
        guides = massing_view(HOUSING, solid).guides
        ends = np.concatenate([guide.segments for guide in guides]).reshape(-1, 3)
        return np.ptp(ends, axis=0).tolist()

    assert frame(courtyard()) == frame(np.ones_like(courtyard())) == [20, 12, 16]


def test_the_report_agrees_with_the_measures_and_is_public_once_published(owner, anonymous, work):
    path = owner.ok("POST", "/runs", {"preset": "housing", "seed": 1, "settings": TINY_RUN})["url"]
    work()
    best = owner.ok("GET", f"{path}/shortlist")["designs"][0]
    measures = best["measures"]
    design = f"{path}/generations/0/designs/{best['index']}"
    report = owner.ok("GET", f"{design}/sunlight")
    assert sum(each["floor_area_m2"] for each in report["storeys"]) == measures["floor_area_m2"]
    assert len(b64decode(report["daylit"])) == measures["cells"]
    windows = sum(byte.bit_count() for byte in b64decode(report["windows"]))
    assert windows == sum(each["windows"] for each in report["storeys"])
    assert len(report["limits"]) == 6
    for limit in report["limits"]:
        assert limit["value"] == pytest.approx(measures[limit["measure"]["name"]])
    assert owner("GET", f"{design}/stresses").status_code == 409

    rules = {"rules": owner.ok("GET", design)["genome"], "problem": "housing"}
    assert owner.ok("POST", "/grow", rules)["headline"]["measure"]["unit"] == "m²"

    publication = {"generation": 0, "design": best["index"], "title": "Flats"}
    published = owner.ok("POST", f"{path}/publications", publication)["url"]
    assert anonymous.ok("GET", f"{published}/sunlight") == report
