"""Figures as files, read back by other people's libraries."""

import io
import json
import struct
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely
import trimesh
from scipy import ndimage

from evolution import InputError, grow
from evolution.files.designs import read_design
from evolution.files.designs.figures import cells_from_figure
from evolution.files.exports import FIGURE_FORMATS
from evolution.files.exports.piece import Options
from evolution.geometry.marching_cubes import surface_of_field
from evolution.problems.briefs.grid import Grid
from evolution.search.designs import figure_of

HILBERT = "axiom A\nangle 90\niterations 3\ndraw F\nA=+BF-AFA-FB+\nB=-AF+BFB+FA-"
SQUARE_LEAF = "begin_polygon { skip left }(4) end_polygon"
BUSH = """angle 30
width 0.3
start A
rewrites 2
A -> F scale_width(0.5) { clockwise(120) [ down F Leaf A ] }(3)
draw Leaf -> [ skip(0.3) begin_polygon left skip(0.4) up right(60) skip(0.4) right(120) skip(0.4)
    end_polygon ]""".replace("\n    ", " ")


def figure(rules):
    return grow(f"lattice continuous\n{rules}")


def export(design, extension, **options):
    chunks, notes = FIGURE_FORMATS[extension].export(design, Options(**options))
    return b"".join(chunks), " ".join(notes)


def mesh(design, extension="stl", **options):
    return trimesh.load(
        io.BytesIO(export(design, extension, **options)[0]), extension, force="mesh"
    )


def polylines(design, **options):
    drawing = ezdxf.read(io.StringIO(export(design, "dxf", **options)[0].decode()))
    assert drawing.units == ezdxf.units.MM and not drawing.audit().has_errors
    return list(drawing.modelspace())


def path(polyline):
    kind = shapely.LinearRing if polyline.closed else shapely.LineString
    return kind(polyline.get_points("xy"))


def cells(design, **options):
    table = export(design, "csv", **options)[0].decode("utf-8-sig")
    return np.loadtxt(io.StringIO(table), int, delimiter=",", skiprows=1)


def test_the_hilbert_curve_is_one_line_if_lines_are_asked_for():
    design = grow(HILBERT)
    (curve,) = polylines(design, lines=True, cell_size=10)
    assert not curve.closed and path(curve).is_simple
    assert path(curve).length == pytest.approx(630)
    (block,) = polylines(design, cell_size=10)
    assert shapely.Polygon(path(block)).area == pytest.approx(6400)


@pytest.mark.parametrize(
    ("start", "count", "length"),
    [
        ("left(25) F(3) b(2) F b(0.5)", 1, 3),
        ("{ F left(72) }(10)", 1, 5),
        ("F [ left(20) F ] [ left(20) F(2) ] F", 2, 4),
        ("{ F(2) left(120) }(3) F left(60) { F left(120) }(3)", 1, 9),
        ("begin_polygon { F left }(4) end_polygon b", 2, 5),
        (f"{SQUARE_LEAF} {SQUARE_LEAF}", 1, 4),
        ("F skip F", 2, 2),
    ],
)
def test_strokes_are_joined_into_the_fewest_lines_and_none_is_drawn_twice(start, count, length):
    lines = [path(each) for each in polylines(figure(f"start {start}"), cell_size=1)]
    assert len(lines) == count
    assert sum(line.length for line in lines) == pytest.approx(length)


def test_a_solid_figure_is_drawn_in_elevation():
    design = figure(BUSH)
    lines = shapely.MultiLineString([path(each).coords for each in polylines(design, cell_size=1)])
    seen = [np.reshape(segment[:6], (2, 3))[:, :2] for segment in design.segments]
    seen += [np.array([*polygon, polygon[0]])[:, :2] for polygon in design.polygons]
    lowest = np.concatenate(seen).min(axis=0)
    expected = shapely.MultiLineString([each - lowest for each in seen])
    assert lines.buffer(1e-4).covers(expected) and expected.buffer(1e-4).covers(lines)
    assert "elevation" in export(design, "svg")[1]


def test_a_figure_that_is_flat_in_another_plane_is_drawn_face_on():
    (square,) = polylines(figure("start { F up }(4)"), size=20)
    assert shapely.Polygon(path(square)).area == pytest.approx(400)


def test_colours_are_layers_and_a_page_is_in_millimetres():
    design = figure(f"palette 102030 00ff00\nstart F(2) right {SQUARE_LEAF}")
    stem, leaf = polylines(design)
    assert leaf.closed and not stem.closed
    assert stem.doc.layers.get(stem.dxf.layer).rgb == (16, 32, 48)
    assert stem.doc.layers.get(leaf.dxf.layer).color == 3  # AutoCAD's green.
    page = ElementTree.fromstring(export(design, "svg")[0])
    assert (page.get("height"), page.get("viewBox")) == ("154mm", "0 0 54 154")
    assert [layer.get("stroke") for layer in page] == ["#102030", "#00ff00"]
    assert sorted(page[0][0].get("d")[1:].split(" L")) == ["2 152", "2 52"]
    assert page[1][0].get("d").endswith("Z")


@pytest.fixture(params=["exact", "sampled"])
def either_way(request, monkeypatch):
    """Make even a small solid in the way that large ones are made, too."""
    if request.param == "sampled":
        monkeypatch.setattr("evolution.geometry.figure_solids._MOST_EXACT_PARTS", 0)


def test_marching_cubes_make_a_manifold_of_any_field():
    samples = np.pad(np.random.default_rng(1).normal(size=(19, 19, 19)), 1, constant_values=1)
    field = np.lib.stride_tricks.sliding_window_view(samples, (5, 5, 5))[::4, ::4, ::4]
    blocks = np.argwhere(np.ones(field.shape[:3]))
    noise = trimesh.Trimesh(*surface_of_field(blocks, field.reshape(-1, 5, 5, 5)))
    assert noise.is_volume and noise.nondegenerate_faces().all()


@pytest.mark.parametrize("extension", ["stl", "3mf"])
def test_a_plant_is_printed_upright_as_one_closed_piece(extension, either_way):
    design = figure(BUSH)
    solid = mesh(design, extension, cell_size=5)
    assert solid.is_volume and solid.body_count == 1
    assert solid.nondegenerate_faces().all()
    assert solid.bounds[0] == pytest.approx([0, 0, 0])
    assert solid.extents[2] == pytest.approx(5 * figure_of(design).bounds()[1][1] + 1.3, abs=0.4)
    notes = export(design, extension)[1]
    assert "stalks: 12" in notes and "pieces" not in notes


@pytest.mark.parametrize("start", ["F left(37) F", SQUARE_LEAF])
def test_nothing_is_printed_thinner_than_is_asked(start, either_way):
    solid = mesh(figure(f"width 0\nstart {start}"), min_thickness=2)
    assert 2 <= solid.extents[2] < 2.7


def test_a_figure_in_pieces_says_so(either_way):
    design = figure(f"start F skip F skip(9) {SQUARE_LEAF}")
    assert mesh(design).body_count == 3
    assert "3 separate pieces" in export(design, "stl")[1]


def test_a_cavity_is_filled_with_whatever_lay_loose_in_it(either_way):
    side = "begin_polygon { skip(4) left }(4) end_polygon"
    box = f"[ {{ {side} skip(4) up }}(4) ] [ clockwise {side} ]"
    box += f" [ left skip(4) right clockwise {side} ]"
    design = figure(f"start {box} left skip(2) up skip(2) down right skip F")
    solid = mesh(design, cell_size=5)
    assert solid.is_volume and solid.body_count == 1
    assert solid.volume == pytest.approx(21**3, rel=0.02)


def test_a_least_thickness_that_was_not_given_grows_to_keep_within_the_limits():
    assert "thinner than 1.5 mm" in export(figure("start F"), "stl", size=6000)[1]


def test_a_concave_leaf_keeps_its_notch():
    outline = "skip(2) left skip left skip right skip left skip left skip(2)"
    design = figure(f"start begin_polygon {outline} end_polygon")
    assert mesh(design, "glb", cell_size=1000).area == pytest.approx(3)
    assert mesh(design, cell_size=100).volume == pytest.approx(30_000, rel=0.07)


@pytest.mark.parametrize(("extension", "unit"), [("glb", 1000), ("obj", 1)])
def test_a_model_is_upright_tapered_and_in_colour(extension, unit):
    design = figure(f"palette ff0000 00ff00\nwidth 2\nstart F(10) set_width(1) F(10) {SQUARE_LEAF}")
    model = mesh(design, extension, cell_size=10)
    x, y, _ = (model.vertices * unit).T
    assert y.max() == pytest.approx(220)
    assert [np.ptp(x[abs(y - at) < 0.01]) for at in (10, 110)] == pytest.approx([20, 10])
    if extension == "obj":
        colours = model.visual.vertex_colors[:, :3]
        assert {tuple(each) for each in colours} == {(255, 0, 0), (0, 255, 0)}
        is_leaf = colours[model.faces[:, 0], 1] == 255
        assert sorted(model.face_normals[is_leaf, 2]) == pytest.approx([-1, -1, 1, 1])
    else:
        data = export(design, "glb")[0]
        described = json.loads(data[20 : 20 + struct.unpack_from("<I", data, 12)[0]])
        assert described["materials"][0]["doubleSided"]
        assert "COLOR_0" in described["meshes"][0]["primitives"][0]["attributes"]


def test_a_plants_cells_are_joined_face_to_face_and_alike_in_both_formats():
    design = figure(BUSH)
    solid = np.zeros((40, 40, 40), bool)
    solid[tuple(cells(design, voxels=40).T)] = True
    assert ndimage.label(solid)[1] == 1
    assert solid[..., 0].sum() < 10 and np.ptp(np.argwhere(solid), axis=0).max() == 39
    model = export(design, "vox", voxels=40)[0]
    read, _ = read_design(model, "bush.vox", Grid(solid.shape, (1, 1, 1), "mm"))
    assert (read == solid).all()


def test_a_thick_branch_and_a_leaf_are_filled():
    expected = np.pi * 10**2 * 50 + 2 / 3 * np.pi * 10**3
    assert len(cells(figure("width 2\nstart F(5)"), voxels=60)) == pytest.approx(expected, rel=0.02)
    assert len(cells(figure(f"start {SQUARE_LEAF}"), voxels=30)) == 900


def test_a_figure_stands_in_the_middle_of_a_site_as_large_as_fits():
    grid = Grid((9, 5, 20), (2, 2, 0.5), "m")
    solid, (note,) = cells_from_figure(figure_of(figure("width 0\nstart F(4)")), grid)
    assert np.argwhere(solid).tolist() == [[4, 2, level] for level in range(20)]
    assert "a step is 2.5 m" in note


@pytest.mark.parametrize(
    ("start", "extension", "options", "cause"),
    [
        ("skip", "svg", {}, "nothing to make"),
        ("F(0)", "vox", {}, "nothing to make"),
        ("F", "svg", {"section": "y=1"}, "only for cells"),
        ("F", "stl", {"size": 9, "cell_size": 9}, "either"),
        ("F", "stl", {"min_thickness": 0.01}, "0.03 mm"),
        ("{ { [ left F(400) ] skip }(400) left }(2)", "3mf", {"min_thickness": 0.05}, "thicker"),
        ("{ F }(250001)", "glb", {}, "at most 250,000"),
    ],
)
def test_what_cannot_be_written_is_refused_with_the_cause(start, extension, options, cause):
    with pytest.raises(InputError, match=cause):
        export(figure(f"start {start}"), extension, **options)


def test_cells_take_no_option_of_a_figure():
    with pytest.raises(InputError, match="only for a figure"):
        export(grow("start F"), "stl", size=10)
