"""Sites and neighbours from DXF and GeoJSON."""

import io
import json
from math import pi

import ezdxf
import numpy as np
import pytest
import shapely
import trimesh

from evolution import InputError
from evolution.files.briefs import load_brief
from evolution.files.outlines import read_plan
from evolution.files.outlines.neighbours import Surroundings, place_neighbours
from evolution.files.outlines.sites import place_site
from evolution.problems.briefs.reading import read_brief

PLOT = np.array([[0, 0], [60, 0], [60, 48], [0, 48]], float)
SURVEY = np.array([532_100.25, 5_181_200.5])
BRIEF = """kind = "building"
unit = "m"
cell = 3
outline = {}
[sun]
date = "03-21"
{}
[goal]
maximise = "floor_area_m2"
"""


def dxf(draw, units=6):
    document = ezdxf.new(units=units)
    draw(document.modelspace())
    text = io.StringIO()
    document.write(text)
    return text.getvalue().encode()


def site_of(data, **options):
    return place_site(read_plan(data), "m", (3, 3, 3), **options)


def area(corners):
    return shapely.Polygon(corners).area


def feature(*rings, **properties):
    closed = [[*np.asarray(ring).tolist(), np.asarray(ring)[0].tolist()] for ring in rings]
    geometry = {"type": "Polygon", "coordinates": closed}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def geojson(*features):
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def degrees(metres):
    """At latitude 60, a degree is 55,800 m eastward and 111,412 m northward."""
    return np.divide(metres, (55_800, 111_412)) + np.array([10, 60])


@pytest.mark.parametrize(("units", "scale"), [(6, 1), (4, 1000), (2, 1 / 0.3048), (0, 1000)])
def test_a_surveyed_plot_in_any_unit_comes_to_the_grids_corner(units, scale):
    corners = ((PLOT + SURVEY) * scale).tolist()
    site = site_of(dxf(lambda space: space.add_lwpolyline(corners, close=True), units))
    assert (area(site.outline), site.size, site.origin) == (2880, [60, 48], SURVEY.tolist())
    assert ("names no unit" in site.notes[0]) == (units == 0)


def test_bulges_and_chains_of_lines_and_arcs_in_blocks_give_the_same_plot():
    def chain(space):
        block = space.doc.blocks.new("plot")
        block.add_line((0, 0), (30, 0))
        block.add_line((0, 24), (30, 24.0002))
        block.add_arc((30, 12), 12, -90, 90)
        block.add_line((0, 24), (0, 0))
        space.add_blockref("plot", SURVEY.tolist(), {"xscale": 2, "yscale": 2, "layer": "Plot"})

    bulged = [(0, 0, 0), (60, 0, 1), (60, 48, 0), (0, 48, 0)]
    polyline = dxf(lambda space: space.add_polyline2d(bulged, "xyb", close=True))
    for site in (site_of(polyline), site_of(dxf(chain), layer="plot")):
        assert area(site.outline) == pytest.approx(2880 + pi * 24**2 / 2, rel=1e-3)


@pytest.mark.parametrize(
    ("corners", "is_closed", "cause"),
    [([*PLOT, (0, 0.25)], False, "gap of 0.25 m"), (PLOT[[0, 2, 1, 3]], True, "crosses")],
)
def test_an_open_or_crossed_outline_is_refused(corners, is_closed, cause):
    with pytest.raises(InputError, match=cause):
        site_of(dxf(lambda space: space.add_lwpolyline(corners, close=is_closed)))


@pytest.mark.parametrize("line_end", [b"\r\n", b"\r", b"  \n"])
def test_a_dxf_may_have_any_line_ends(line_end):
    data = dxf(lambda space: space.add_lwpolyline(PLOT.tolist(), close=True))
    assert site_of(data.replace(b"\n", line_end)).size == [60, 48]


def test_several_outlines_are_listed_and_never_guessed():
    def draw(space):
        space.add_lwpolyline([*PLOT, (0, 1)], dxfattribs={"layer": "Plot"})
        space.add_lwpolyline(PLOT / 4, close=True, dxfattribs={"layer": "Shed"})

    with pytest.raises(
        InputError, match=r'"Plot", 60\.0 × 48\.0 m, not closed; number 1, layer "Shed'
    ):
        site_of(dxf(draw))
    assert site_of(dxf(draw), layer="shed").size == [15, 12]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"AC1032", "DWG"),
        (b"0\nSECTION\n2\nENTITIES\n", "cut short"),
        (b'{"type": ', "not JSON"),
        (b'{"type": "Point", "coordinates": [1, 2]}', "only points"),
        (b'{"type": "Polygon", "coordinates": [[[0, 0], [1, "a"], [1, 1]]]}', "two numbers"),
        (geojson(feature(PLOT / 1e5 + np.array([35, 139]))), "longitude comes first"),
    ],
)
def test_a_file_without_an_outline_says_why(data, cause):
    with pytest.raises(InputError, match=cause):
        site_of(data)


def test_a_neighbours_court_stays_open_and_heights_come_from_properties():
    block = feature(PLOT + SURVEY + 70, PLOT / 2 + SURVEY + 80, height="40 ft")
    others = [feature(PLOT + SURVEY - 70, **{"building:levels": 2}), feature(PLOT + SURVEY - 170)]
    around = Surroundings("m", (60, 48, 36), SURVEY)
    zones, _ = place_neighbours(read_plan(geojson(block, *others)), around, (0, 9))
    assert {zone.heights[1] for zone in zones} == {12.192, 6, 9}
    assert sum(area(zone.polygon) for zone in zones) == 2880 * 2.75


def test_a_briefs_file_takes_its_site_latitude_and_neighbours_from_other_files(tmp_path):
    (tmp_path / "site.geojson").write_bytes(geojson(feature(degrees(PLOT), degrees(PLOT / 4 + 9))))
    blocks = [feature(degrees(PLOT + shift), height=15) for shift in (70, -90)]
    (tmp_path / "town.geojson").write_bytes(geojson(*blocks))
    trimesh.creation.box(bounds=[[-40, 0, 0], [-20, 9, 30]]).export(tmp_path / "tower.stl")
    context = '[[context]]\npolygon = "town.geojson"\n[[context]]\nmesh = "tower.stl"'
    path = tmp_path / "a.toml"
    path.write_text(BRIEF.format('"site.geojson"', context))
    brief = read_brief(load_brief(path, [].append))
    assert (brief.grid.shape, brief.sun.latitude, len(brief.avoid)) == ((20, 16, 12), 60, 1)
    corners = [zone.shape.bounds()[0][:2] for zone in brief.context]
    assert np.allclose(corners, [[70, 70], [-40, 0], [-90, -90]], atol=0.02)

    path.write_text(BRIEF.format('"site.geojson"', "step_min = 7"))
    with pytest.raises(InputError, match=r"line 7, sun\.step_min"):
        load_brief(path, [].append)
