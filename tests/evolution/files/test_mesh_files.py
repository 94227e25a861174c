import io
import json
import struct
import tomllib
import zipfile

import numpy as np
import pytest
import trimesh

from evolution import InputError
from evolution.files.meshes import inline_mesh, mesh_for_zone, place_mesh, read_mesh
from evolution.geometry.meshes import points_inside
from evolution.problems.briefs.grid import Grid

BOUNDS = [[1, 2, 3], [5, 8, 10]]
BOX = trimesh.creation.box(bounds=BOUNDS)
CUBE_CORNERS = [(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)]
CUBE_FACES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]


def exported(mesh, kind, **options):
    data = mesh.export(file_type=kind, **options)
    return data.encode() if isinstance(data, str) else data


def solid(data, name):
    mesh = read_mesh(data, name)
    return trimesh.Trimesh(mesh.vertices, mesh.triangles)


FILES = {
    "binary.stl": exported(BOX, "stl"),
    "begins-with-solid.STL": b"solid box".ljust(80) + exported(BOX, "stl")[80:],
    "padded.stl": exported(BOX, "stl") + b"\0\0",
    "ascii.stl": exported(BOX, "stl_ascii"),
    "capitals.stl": exported(BOX, "stl_ascii").upper().replace(b"\n", b"\r\n"),
    "utf-16.stl": exported(BOX, "stl_ascii").decode().encode("utf-16"),
    "box.obj": exported(BOX, "obj", include_normals=True),
    "box.3mf": exported(BOX, "3mf"),
    "box.glb": exported(BOX, "glb"),
    "binary.ply": exported(BOX, "ply"),
    "ascii.ply": exported(BOX, "ply", encoding="ascii"),
    "misnamed.stl": exported(BOX, "glb"),
}


@pytest.mark.parametrize("name", FILES)
def test_a_box_is_read_from_each_format(name):
    box = solid(FILES[name], name)
    assert box.bounds.tolist() == BOUNDS
    assert box.volume == pytest.approx(4 * 6 * 7)


@pytest.mark.parametrize("name", FILES)
def test_a_file_that_is_cut_short_is_refused(name):
    for length in range(0, len(FILES[name]) * 9 // 10, 37):
        with pytest.raises(InputError):
            read_mesh(FILES[name][:length], name)


def test_obj_faces_may_be_quads_that_count_backwards():
    lines = ["mtllib missing.mtl", *(f"v {x} {y} {z} 0.5 0.5 0.5" for x, y, z in CUBE_CORNERS)]
    lines += ["f " + " \\\r\n".join(f"{corner - 8}/1/1" for corner in face) for face in CUBE_FACES]
    assert solid("\r\n".join(lines).encode(), "cube.obj").volume == pytest.approx(1)


def test_a_concave_face_covers_only_itself():
    plan = [(2, 1), (1, 1), (1, 2), (0, 2), (0, 0), (2, 0)]
    lines = [f"v {x} {y} {z}" for z in (0, 1) for x, y in plan]
    lines += ["f 1 6 5 4 3 2", "f 7 8 9 10 11 12"]
    lines += [f"f {n} {n % 6 + 1} {n % 6 + 7} {n + 6}" for n in range(1, 7)]
    assert solid("\n".join(lines).encode(), "ell.obj").area == pytest.approx(2 * 3 + 8)


def test_a_ply_file_may_be_big_endian_and_mix_quads_with_triangles():
    faces = [(0, 1, 3), (0, 3, 2), *CUBE_FACES[1:]]
    header = (
        "ply\nformat binary_big_endian 1.0\nelement vertex 8\nproperty double x\n"
        "property double y\nproperty double z\nproperty uchar red\nelement face 7\n"
        "property list uchar uint vertex_indices\nproperty short part\nend_header\n"
    )
    body = [struct.pack(">3dB", *corner, 9) for corner in CUBE_CORNERS]
    body += [struct.pack(f">B{len(face)}Ih", len(face), *face, 9) for face in faces]
    assert solid(header.encode() + b"".join(body), "cube.ply").volume == pytest.approx(1)


def three_mf(resources, build, prologue=""):
    vertices = "".join('<vertex x="{}" y="{}" z="{}"/>'.format(*each) for each in BOX.vertices)
    faces = "".join('<triangle v1="{}" v2="{}" v3="{}"/>'.format(*each) for each in BOX.faces)
    box = f"<mesh><vertices>{vertices}</vertices><triangles>{faces}</triangles></mesh>"
    written = io.BytesIO()
    with zipfile.ZipFile(written, "w") as archive:
        archive.writestr("3D/Objects/box.model", f'<model><object id="1">{box}</object></model>')
        archive.writestr(
            "3D/3dmodel.model",
            f'{prologue}<model unit="inch"><resources>{resources}</resources>'
            f"<build>{build}</build></model>",
        )
    return written.getvalue()


def test_3mf_components_are_placed_by_their_own_transform_and_then_their_items():
    turned = (
        '<object id="2"><components><component objectid="1" p:path="/3D/Objects/box.model"'
        ' transform="0 1 0 -1 0 0 0 0 1 0 0 0"/></components></object>'
    )
    data = three_mf(turned, '<item objectid="2" transform="-1 0 0 0 1 0 0 0 1 100 0 0"/>')
    assert read_mesh(data, "a.3mf").unit == "in"
    assert solid(data, "a.3mf").bounds.tolist() == [[102, 1, 3], [108, 5, 10]]


def test_a_3mf_object_that_holds_itself_is_refused():
    ring = '<object id="2"><components>' + '<component objectid="2"/>' * 9
    with pytest.raises(InputError, match="more than 20,000 objects"):
        read_mesh(three_mf(ring + "</components></object>", '<item objectid="2"/>'), "a.3mf")


def test_a_3mf_file_may_declare_no_entities():
    with pytest.raises(InputError, match="document type"):
        read_mesh(three_mf("", "", '<!DOCTYPE model [<!ENTITY a "b">]>'), "a.3mf")


def glb_with(**changes):
    data = FILES["box.glb"]
    end = 20 + int.from_bytes(data[12:16], "little")
    text = json.dumps(json.loads(data[20:end]) | changes).encode()
    return data[:12] + struct.pack("<I4s", len(text), b"JSON") + text + data[end:]


def test_glb_nodes_scale_then_turn_then_move_their_children():
    quarter_about_z = [0, 0, 0.5**0.5, 0.5**0.5]
    nodes = [
        {"children": [1], "rotation": quarter_about_z, "scale": [2, 1, 1]},
        {"mesh": 0, "translation": [10, 0, 0]},
    ]
    box = solid(glb_with(nodes=nodes, scenes=[{"nodes": [0]}]), "a.glb")
    assert box.bounds == pytest.approx(np.array([[-8, 22, 3], [-2, 30, 10]]))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"buffers": [{"uri": "box.bin"}]}, "keeps its mesh elsewhere"),
        ({"extensionsRequired": ["KHR_draco_mesh_compression"]}, "compressed"),
        ({"accessors": [{"bufferView": 0, "count": 10**12}] * 2}, "more than 3,000,000"),
    ],
)
def test_a_glb_file_that_cannot_be_read_says_why(changes, cause):
    with pytest.raises(InputError, match=cause):
        read_mesh(glb_with(**changes), "a.glb")


IN_METRES = Grid((20, 20, 20), (0.5, 0.5, 0.5), "m")


@pytest.mark.parametrize(("scale", "unit"), [(1, "m"), (1000, "mm")])
def test_a_mesh_without_a_unit_is_taken_in_the_one_that_suits_the_site(scale, unit):
    mesh = read_mesh(exported(BOX.copy().apply_scale(scale), "stl"), "a.stl")
    placed = place_mesh(mesh, IN_METRES)
    assert placed.vertices.max(axis=0) == pytest.approx(BOUNDS[1])
    assert f"taken in {unit}, as its file has no unit" in placed.notes[0]


def test_a_mesh_outside_the_site_is_refused_with_its_bounds():
    with pytest.raises(InputError, match=r"Y up, it spans x 1 to 5, y -10 to -3, z 2 to 8 m, and"):
        place_mesh(read_mesh(FILES["box.glb"], "a.glb"), IN_METRES)


def test_a_fine_mesh_is_simplified_to_fit_in_a_brief_and_says_so():
    ball = trimesh.creation.icosphere(5, radius=4).apply_translation([5, 5, 5])
    zone = mesh_for_zone(read_mesh(exported(ball, "stl"), "a.stl"), IN_METRES, 50_000)
    text = inline_mesh(zone.vertices, zone.triangles)
    assert len(text) <= 50_000
    assert "simplified from 20,480 to" in zone.notes[-1]
    centres = [np.arange(0.25, 10, 0.5)] * 3
    cells = points_inside(*tomllib.loads(f"mesh = {text}")["mesh"].values(), *centres)
    assert cells.sum() * 0.5**3 == pytest.approx(ball.volume, rel=0.04)
