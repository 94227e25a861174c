import io
import json
import re

import ezdxf
import numpy as np
import pytest
import shapely
import trimesh
from PIL import Image

from evolution import InputError, grow
from evolution.encodings.bits.settings import read_boxes
from evolution.files.exports import FORMATS, MESH_FORMATS
from evolution.files.exports.piece import Options
from evolution.files.originals import originals_from
from evolution.geometry.compositions import composition_of
from evolution.geometry.solids import count_pieces
from evolution.search.designs import form_of

RINGS = [[(0, 0), (4, 0), (2, 3.5)], [(1, 1), (5, 1), (5, 2), (1, 4)]]
POLYGONS = tuple((tuple(ring),) for ring in RINGS)
SHAPES = list(map(shapely.Polygon, RINGS))
COURT = shapely.Polygon([(-1, -1), (9, -1), (9, 9), (-1, 9)], [RINGS[0]])


def rows(template, between=""):
    return between.join(
        "".join(template.format(name=name, at=at, x=x, y=y) for at, (x, y) in enumerate(ring))
        for name, ring in zip("AB", RINGS, strict=True)
    )


def dxf(rings):
    document = ezdxf.new()
    for ring in rings:
        document.modelspace().add_lwpolyline(ring, close=True)
    written = io.StringIO()
    document.write(written)
    return written.getvalue()


def geojson(shapes):
    return shapely.to_geojson(shapely.GeometryCollection(shapes))


FILES = {
    "named": "polygon,x,y\n" + rows("{name},{x},{y}\n"),
    "german": "Plan\n\nY (m);X (m);Polygon-Nr.\n" + rows("{y};{x};{name}\n").replace(".", ","),
    "no header": rows("{name}\t{x}\t{y}\n"),
    "empty rows": "x,y\n" + rows("{x},{y}\n", between="\n"),
    "with remarks": "x,y,remark\n" + rows("{x},{y},seen\n", between=",,\n"),
    "closed rings": "x,y\n0,0\n4,0\n2,3.5\n0,0\n1,1\n5,1\n5,2\n1,4\n1,1\n",
    "named once": "name,x,y\nA,0,0\n,4,0\n,2,3.5\nB,1,1\n,5,1\n,5,2\n,1,4\n",
    "numbered": "id,vertex,x,y\n1,3,2,3.5\n2,1,1,1\n1,1,0,0\n1,2,4,0\n2,2,5,1\n2,4,1,4\n2,3,5,2\n",
    "wkt": "\n".join(shape.wkt for shape in SHAPES),
    "multipolygon": shapely.MultiPolygon(SHAPES).wkt.lower(),
    "wkt column": "id,WKT\n" + "".join(f'7,"{shape.wkt}"\n' for shape in SHAPES),
    "geojson": geojson(SHAPES),
    "dxf": dxf(RINGS),
}


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_polygons_are_read_from_each_kind_of_file(kind, encoding):
    assert originals_from(FILES[kind].encode(encoding)) == (POLYGONS, ())


def test_holes_are_kept():
    corners = shapely.get_coordinates([COURT, SHAPES[1]], return_index=True)
    table = "".join(f"{name},{x},{y}\n" for (x, y), name in zip(*corners, strict=True))
    for text in (geojson([COURT, SHAPES[1]]), f"{COURT}\n{SHAPES[1]}", "shape,x,y\n" + table):
        assert originals_from(text.encode()).content[0][1] == POLYGONS[0][0]


def test_degrees_become_metres():
    on_earth = shapely.transform(SHAPES, lambda points: points / 10_000 + (10, 60))
    polygons, notes = originals_from(geojson(on_earth).encode())
    assert polygons[0][0][1] == pytest.approx((22.3, 0), abs=0.05)
    assert "metres east and north" in notes[0]


def test_what_is_left_out_is_noted():
    table = "polygon,x,y,z\n" + rows("{name},{x},{y},7\n")
    assert originals_from(table.encode()).notes == ("the numbers in column 'z' are left out",)
    table = "room,x,y\n" + rows("{name},{x},{y}\n")
    assert originals_from(table.encode()).notes == ("column 'room' is taken to name the polygons",)
    text = FILES["wkt"] + "\nPOINT (1 2)"
    assert originals_from(text.encode()).notes == ("points and lines are left out (1)",)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FILES["named"].replace("B,5,2", "B,-3,2"), r"polygon 2 \(lines 5 to 8\): .* crosses"),
        (FILES["named"].replace("A,4,0", "A,4,"), "line 3: a number is missing"),
        (FILES["named"].replace("3.5", "3,5"), "line 4: it has more fields than the header"),
        ("x,y\n" + rows("{x},{y}\n"), "add a column 'polygon'"),
        ("polygon,x,y\n" + "A,1,2\n" * 10_001, "at most 10,000 corners"),
        ("x,y," + "a," * 200 + "\n1,2", "may have 100 columns"),
        (FILES["wkt"][:-9], "line 2: this polygon is not well-known text"),
        (geojson(SHAPES * 4), "2 to 6 polygons; got 8"),
        (geojson([SHAPES[0], shapely.Point(0, 0).buffer(3)]), "has 64 sides"),
        (json.dumps({"type": "Polygon", "coordinates": [RINGS[1]]}), "not closed"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_cannot_be_cut_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        originals_from(text.encode())


def design_of(seed):
    """About half the cells, so that some meet only at a corner."""
    text = "polygon 0 0 8 0 8 3 3 3 3 8 0 8\npolygon 1 -1 9 2 6 9 -1 5\npolygon 2 1 7 7 -2 6"
    bits = np.random.default_rng(seed).random(len(composition_of(read_boxes(text)))) < 0.6
    return grow(f"{text}\nbits {''.join(map(str, bits.astype(int)))}", problem="subshapes")


@pytest.mark.parametrize("extension", MESH_FORMATS)
def test_a_subshape_is_extruded_to_a_closed_mesh(extension):
    design = design_of(MESH_FORMATS.index(extension))
    data = FORMATS[extension].write(design, Options(cell_size=10, depth=3))
    mesh = trimesh.load(io.BytesIO(data), extension, force="mesh")
    mesh.apply_scale(1000 if extension == "glb" else 1)
    assert mesh.is_watertight and mesh.is_winding_consistent
    assert mesh.extents[2] == pytest.approx(3)
    assert mesh.volume == pytest.approx(300 * design.measures["volume"], rel=2e-3)
    pieces = shapely.union_all(list(map(shapely.Polygon, design.faces)))
    assert mesh.body_count == count_pieces(form_of(design)) == len(pieces.geoms)


def test_outlines_and_pictures_show_the_polygons_themselves():
    design = design_of(1)
    shape = shapely.union_all(list(map(shapely.Polygon, design.faces)))
    drawing = ezdxf.read(io.StringIO(FORMATS["dxf"].write(design, Options()).decode()))
    loops = [shapely.Polygon(line.get_points("xy")) for line in drawing.modelspace()]
    assert all(loop.is_valid for loop in loops)
    drawn = shapely.transform(
        shapely.build_area(shapely.GeometryCollection(shapely.boundary(loops).tolist())),
        lambda at: at + shape.bounds[:2],
    )
    assert drawn.symmetric_difference(shape).area < 1e-6
    assert len(re.findall(b"Z", FORMATS["svg"].write(design, Options()))) == len(loops)

    pixels = np.array(Image.open(io.BytesIO(FORMATS["png"].write(design, Options()))))
    down, across = np.nonzero((pixels != pixels[0, 0]).any(axis=2))
    share = len(down) / (np.ptp(down) * np.ptp(across))
    assert share == pytest.approx(shape.area / shape.envelope.area, abs=0.03)
    with pytest.raises(InputError, match="no voxels"):
        FORMATS["vox"].write(design, Options())
