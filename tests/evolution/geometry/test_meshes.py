import numpy as np
import pytest
import trimesh

from evolution import InputError
from evolution.geometry.meshes import check_closed, points_inside

WHOLE = np.arange(-1.0, 8)
X, Y, Z = np.meshgrid(WHOLE, WHOLE, WHOLE, indexing="ij")


def box(low, high, inside_out=False):
    mesh = trimesh.creation.box(bounds=[[low] * 3, [high] * 3])
    if inside_out:
        mesh.invert()
    return mesh


def within(low, high):
    return (np.minimum.reduce([X, Y, Z]) >= low) & (np.maximum.reduce([X, Y, Z]) <= high)


def inside(*shells):
    mesh = trimesh.util.concatenate(shells)
    return points_inside(mesh.vertices, mesh.faces, WHOLE, WHOLE, WHOLE)


def test_a_box_holds_the_points_on_its_faces_edges_and_corners():
    assert (inside(box(1, 5)) == within(1, 5)).all()


def test_rays_through_the_vertices_and_edges_of_an_octahedron_cross_it_once():
    corners = 3 + 3 * np.r_[np.eye(3), -np.eye(3)]
    octahedron = trimesh.convex.convex_hull(corners).subdivide()
    assert (inside(octahedron) == (abs(X - 3) + abs(Y - 3) + abs(Z - 3) <= 3)).all()


@pytest.mark.parametrize("seed", range(5))
def test_a_convex_mesh_holds_what_lies_behind_all_its_faces(seed):
    hull = trimesh.convex.convex_hull(np.random.default_rng(seed).integers(0, 7, (12, 3)))
    offsets = np.stack([X, Y, Z], axis=-1)[..., None, :] - hull.triangles[:, 0]
    assert (inside(hull) == ((offsets * hull.face_normals).sum(axis=-1) < 1e-9).all(axis=-1)).all()


@pytest.mark.parametrize("first", [False, True])
@pytest.mark.parametrize("second", [False, True])
def test_overlapping_shells_are_united_whichever_way_they_face(first, second):
    assert (inside(box(0, 4, first), box(1, 6, second)) == within(0, 4) | within(1, 6)).all()


@pytest.mark.parametrize("inside_out", [False, True])
def test_a_shell_that_faces_into_another_is_a_cavity(inside_out):
    hollow = inside(box(0, 6, inside_out), box(1, 5, not inside_out))
    assert (hollow == within(0, 6) & ~within(2, 4)).all()


def test_a_few_flipped_triangles_change_nothing():
    mesh = box(0.5, 5.5)
    mesh.faces[[0, 3, 4]] = mesh.faces[[0, 3, 4], ::-1]
    assert (inside(mesh) == within(1, 5)).all()


def test_a_long_edge_beside_two_short_ones_is_no_hole():
    mesh = box(0, 6).subdivide(face_index=[3, 4])
    assert not mesh.is_watertight
    assert (inside(mesh) == within(0, 6)).all()


def test_slack_reaches_past_the_surface():
    mesh = box(1.05, 4.95)
    found = points_inside(mesh.vertices, mesh.faces, WHOLE, WHOLE, WHOLE, slack=0.1)
    assert (found == within(1, 5)).all()


def test_an_open_mesh_is_refused_with_its_open_edges():
    mesh = box(0, 2)
    without_lid = mesh.faces[mesh.face_normals[:, 2] < 0.5]
    with pytest.raises(InputError, match=r"4 edges are open.* \(0, 0, 2\) to \(0, 2, 2\)"):
        check_closed(mesh.vertices, without_lid)


@pytest.mark.parametrize(
    ("vertices", "triangles", "cause"),
    [
        ([], [], "no triangles"),
        (np.eye(3), [[0, 1, 3]], "not among the mesh's 3"),
        (np.full((3, 3), np.nan), [[0, 1, 2]], "no number"),
        (np.zeros((3, 3)), [[0, 1, 2]], "three different corners"),
    ],
)
def test_what_is_no_mesh_is_refused(vertices, triangles, cause):
    with pytest.raises(InputError, match=cause):
        check_closed(vertices, triangles)
