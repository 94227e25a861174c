"""House plans, checked from their cells."""

import json
import re
from io import StringIO
from xml.etree import ElementTree

import ezdxf
import pytest

from evolution import InputError, SettingsError, evolve, grow
from evolution.files.exports import FORMATS
from evolution.files.exports.piece import Options
from evolution.files.results import design_json, result_json
from evolution.search.config import make_config
from evolution.search.designs import views_of
from server.commands.options import read_settings
from tests.houses import faults_of

ROOMS = "Hall, 6, hall; <Küche> & #1, 12, window"
PLAN = """plan
cell 0.2
size 6.6 3.4
start House
House -> row "Hall"(6) "<Küche> & #1"(12)  # Side by side.
door outside "Hall"
door "Hall" "<Küche> & #1"
"""


@pytest.mark.parametrize(("seed", "rooms"), [(1, "family-house"), (2, "flat"), (3, "flat")])
def test_the_best_plan_is_sealed_reached_and_as_listed(seed, rooms):
    result = evolve("house", seed=seed, rooms=rooms, generations=20 if rooms == "flat" else 100)
    settings = make_config("house", {"rooms": rooms}).settings.model_dump()
    assert faults_of(json.loads(result_json(result))["best"], settings) == []
    assert len({tuple(design.cells) for design in result.shortlist}) == len(result.shortlist) > 1
    again = grow(result.best.genome, problem="house", rooms=rooms)
    assert (again.cells, again.measures) == (result.best.cells, result.best.measures)


def test_a_room_without_a_door_is_named_and_fails_the_flood_fill():
    design = grow(PLAN.rpartition("door")[0], problem="house", rooms=ROOMS)
    assert design.notes == ("<Küche> & #1 has no way in that the list allows.",)
    found = faults_of(json.loads(design_json(design)), {"rooms": ROOMS, "cell_m": 0.2})
    assert found == ["<Küche> & #1 is not reached"]


def test_a_plan_is_drawn_at_true_size_with_its_names_as_text():
    design = grow(PLAN, problem="house", rooms=ROOMS)
    assert design.measures["feasible"] == 1
    assert design.cells == grow(PLAN).cells
    depths = {node.label: node.depth for node in views_of(design)[0].graph.nodes}
    assert depths == {"Outside": 0, "Hall": 1, "<Küche> & #1": 2}

    svg = ElementTree.fromstring(FORMATS["svg"].write(design, Options()))
    assert [text.text for text in svg.find("*[@id='names']")] == ["Hall", "<Küche> & #1"]
    space = ezdxf.read(StringIO(FORMATS["dxf"].write(design, Options()).decode())).modelspace()
    assert [each.dxf.text for each in space.query("*[layer=='NAMES']")] == ["Hall", "<Küche> & #1"]
    corners = [point for wall in space.query("*[layer=='WALLS']") for point in wall.vertices()]
    assert (min(corners), max(corners)) == ((0, 0), pytest.approx((6600, 3400)))
    assert len(space.query("ARC")) == 2
    assert FORMATS["stl"].write(design, Options())


def test_a_run_can_start_from_a_plan_of_other_rooms():
    best = evolve("house", seed=1, rooms="flat", start_rules=PLAN, generations=2).best
    assert best.measures["rooms"] == 4


def test_a_list_is_read_from_a_spreadsheets_file(tmp_path):
    file = tmp_path / "rooms.csv"
    file.write_text('Room,Area,,\r\nHall,6 m²,hall,\r\n"Den",9.5,,Next to hall\r\n', "utf-8-sig")
    programme = make_config("house", read_settings([f"rooms={file}"], ())).problem.programme
    assert [room.area_m2 for room in programme.rooms] == [6, 9.5]
    assert programme.neighbours == (("Den", "Hall"),)


@pytest.mark.parametrize(
    ("rooms", "cause"),
    [
        ("Hall, 6, hall; Den, 400", "'Den' cannot fit|the rooms cannot fit the plot"),
        ("Hall, 100, hall; Den, 100; Snug, 100", "their 300 m² need about"),
        ("Hall, 6, hall; Den", "'Den' needs its area"),
        ("Hall, 6, hall; Den, 9,5", "'Den' has two numbers"),
        ("Hall, 6, hall; hall, 9", "'hall' is listed twice"),
        ("Hall, 6, hall; Den, 9, next to Hal", "'Den' is to be next to 'Hal', which is not"),
        ("Hall, 6, hall; Den, 9, windows", "did you mean 'window'"),
        ("Snug, 6; Den, 9", "'Den' has no way in"),
        ("Hall, 6, hall; A, 9, off B; B, 9, off A", "'A' has no way in"),
    ],
)
def test_a_mistake_in_the_list_is_named(rooms, cause):
    with pytest.raises(SettingsError, match=cause):
        make_config("house", {"rooms": rooms})


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"Hall"(6)', "House", "line 5, column 14: expected a room"),
        ('outside "Hall"', 'outside "Den"', "line 6, column 14: expected the name"),
        ("size 6.6", "size 900", "a length from 1.5 to 100 m"),
        ("(12)", "(12) Hall", "line 5"),
    ],
)
def test_a_mistake_in_a_plan_is_placed(old, new, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        grow(PLAN.replace(old, new))
