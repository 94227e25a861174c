import io
import struct
from random import Random
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely
import trimesh
from PIL import Image

from evolution import InputError, evolve, grow
from evolution.examples import EXAMPLES
from evolution.files.exports import FORMATS
from evolution.files.exports.piece import Options, piece_of
from evolution.geometry.solids import count_pieces
from evolution.search.designs import form_of
from tests.drawing import drawn

BLOCK = (
    "start { [ { [ F(2) ] up F down }(2) F(2) ] right F left }(2) { [ F(2) ] up F down }(2) F(2)"
)
RING = "lattice square\nstart { F(4) L }(4)"


def written(design, extension, **options):
    return FORMATS[extension].write(design, Options(**options))


def mesh(design, extension="stl", **options):
    return trimesh.load(io.BytesIO(written(design, extension, **options)), extension, force="mesh")


def loops(design, **options):
    drawing = ezdxf.read(io.StringIO(written(design, "dxf", **options).decode()))
    assert drawing.units == ezdxf.units.MM and not drawing.audit().has_errors
    assert all(line.closed for line in drawing.modelspace())
    return [shapely.LinearRing(line.get_points("xy")) for line in drawing.modelspace()]


def signed_area(ring):
    return shapely.Polygon(ring).area * (1 if ring.is_ccw else -1)


def cubes(places):
    moves = (f"[ skip({x}) up skip({y}) down right skip({z - 1}) F ]" for x, y, z in places)
    return grow(f"start {' '.join(moves)}")


def pieces(design):
    return count_pieces(piece_of(design, Options()).form)


@pytest.mark.parametrize("extension", ["stl", "3mf", "obj"])
def test_a_solid_block_has_no_inner_faces(extension):
    block = mesh(grow(BLOCK), extension)
    assert block.is_volume and (block.volume, block.area) == pytest.approx((27, 54))


def test_cubes_that_meet_along_an_edge_are_a_manifold_in_two_pieces():
    design = cubes([(1, 1, 0)])
    assert [cell[:3] for cell in design.cells] == [(0, 0, 0), (1, 1, 0)]
    pair = mesh(design)
    assert pair.is_volume and pair.volume == pytest.approx(2, rel=0.005)
    assert pair.body_count == pieces(design) == 2


def test_any_heap_of_cubes_is_a_manifold():
    random = Random(1)
    for _ in range(25):
        share = random.uniform(0.3, 0.9)
        design = cubes([place for place in np.ndindex(4, 4, 4) if random.random() < share])
        heap = mesh(design)
        assert heap.is_volume and heap.nondegenerate_faces().all()
        assert heap.volume == pytest.approx(len(design.cells), rel=0.005)


def test_boxes_keep_their_own_sizes():
    design = grow("box 0 0 0 10 10 10\nbox 10 5 0 20 15 10\nbits 110 011")
    solid = mesh(design)
    assert solid.is_volume and (solid.volume, solid.area) == pytest.approx((2000, 1100))
    assert sum(map(signed_area, loops(design, section="z=0"))) == pytest.approx(200)
    assert struct.unpack_from("<3I", written(design, "vox"), 32) == (20, 10, 15)


@pytest.mark.parametrize(
    "preset", ["enclosure", "enclosure-hex", "enclosure-cubic", "enclosure-isospatial"]
)
def test_evolved_designs_are_closed_upright_and_to_scale(preset):
    design = evolve(preset, seed=1, population=20, generations=3, max_cells=150).best
    points = form_of(design).cells[:, :3].astype(float)
    if design.lattice == "hex":
        points[:, :2] = points[:, :2] @ [[1, 0], [0.5, 0.75**0.5]]
    side = {"hex": 1.1, "isospatial": 1.1 * 2**0.5}.get(design.lattice, 1)
    x, y, z = 4 * (np.ptp(points, axis=0) + side)
    printed = (x, y, z) if design.lattice in ("square", "hex") else (x, z, y)
    sizes = {"stl": printed, "3mf": printed, "obj": (x, y, z), "glb": np.divide((x, y, z), 1000)}
    for extension, size in sizes.items():
        solid = mesh(design, extension, cell_size=4)
        assert solid.is_volume
        # It is one piece. A sealed room adds an inner surface, whose volume is negative.
        assert sum(surface.volume > 0 for surface in solid.split()) == 1
        assert solid.extents == pytest.approx(size, rel=0.03)
        assert solid.bounds[0] == pytest.approx(0, abs=1e-6)
    assert sum(map(signed_area, loops(design, cell_size=4))) > 16


def test_hornbys_table_stands_on_its_legs_and_is_not_mirrored():
    design = grow(EXAMPLES["hornby-table"].rules)
    data, table = written(design, "stl"), mesh(design)
    assert not data.startswith(b"solid") and table.is_volume
    centroid = (
        form_of(design).cells[:, :3].mean(axis=0) - form_of(design).cells[:, :3].min(axis=0) + 0.5
    )
    assert table.center_mass == pytest.approx(
        [centroid[0], 35 - centroid[2], centroid[1]], abs=0.01
    )
    assert table.center_mass[2] > 30
    assert mesh(design, "3mf").units in ("millimeter", "millimeters")


def test_glb_is_coloured_and_space_is_no_material():
    scene = trimesh.load(io.BytesIO(written(grow("start F F1(2) F2(5)"), "glb")), "glb")
    [solid] = scene.geometry.values()
    assert solid.extents == pytest.approx([0.004, 0.001, 0.001])
    assert len(np.unique(solid.visual.vertex_attributes["color"], axis=0)) == 2


def test_outlines_have_their_holes_and_their_size():
    assert sorted(map(signed_area, loops(grow(RING), cell_size=2))) == pytest.approx([-36, 100])
    svg = ElementTree.fromstring(written(grow(RING), "svg", cell_size=2))
    assert (svg.get("width"), svg.get("viewBox")) == ("10mm", "0 0 10 10")
    assert svg[0].get("d").count("Z") == 2
    [upright] = loops(grow(drawn("#_\n##")))
    assert shapely.Polygon(upright).contains(shapely.Point(0.5, 1.5))
    with pytest.raises(InputError, match="no cell has y = 9; they lie from 0 to 2"):
        written(grow(BLOCK), "svg", section="y=9")


def test_a_beam_is_its_section_in_its_own_millimetres():
    design = grow("lattice square\nstart F(300) R F(300)", problem="beam")
    beam = mesh(design, depth=1000)
    assert beam.extents == pytest.approx([150, 150, 1000])
    assert beam.volume == pytest.approx(1000 * design.measures["area"])


def test_voxels_have_z_up_and_at_most_256_a_side():
    data = written(grow("start up F(255)"), "vox")
    assert data[:4] == b"VOX " and struct.unpack_from("<3I", data, 32) == (1, 1, 256)
    assert sorted(data[62 : 60 + 4 * 256 : 4]) == list(range(256))
    with pytest.raises(InputError, match="at most 256 voxels a side; this needs 257 × 1 × 1"):
        written(grow("start F(256)"), "vox")


def test_a_picture_and_a_design_with_no_cells():
    assert len(Image.open(io.BytesIO(written(grow(BLOCK), "png"))).getcolors(10**6)) > 3
    with pytest.raises(InputError, match="no cells"):
        written(grow("start F(99)", problem="table"), "stl")
