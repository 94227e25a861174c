import numpy as np
import pytest
import trimesh
from scipy import ndimage

from evolution.geometry.meshes import points_inside
from evolution.geometry.smoothing import smooth_surface

SHAPE = (10, 10, 10)
NONE = np.zeros(SHAPE, bool)
UNHELD = np.zeros((11, 11, 11), bool)


def staircase():
    solid = NONE.copy()
    steps = np.tile(np.eye(3, dtype=int), (7, 1))
    solid[tuple(1 + steps.cumsum(axis=0).T)] = True
    return solid


def sponge():
    """One piece, with many cells that meet only at an edge or a corner."""
    labels, _ = ndimage.label(np.random.default_rng(1).random(SHAPE) < 0.4)
    return labels == 1 + np.bincount(labels.ravel())[1:].argmax()


@pytest.mark.parametrize("crisp", [NONE, ~NONE])
@pytest.mark.parametrize("solid", [staircase(), sponge()])
def test_a_smoothed_form_is_one_closed_piece_around_the_same_cells(solid, crisp):
    vertices, triangles = smooth_surface(solid, crisp, UNHELD, NONE)
    mesh = trimesh.Trimesh(vertices.astype(np.float32), triangles)
    assert mesh.is_watertight
    assert mesh.is_winding_consistent
    assert mesh.body_count == 1
    assert mesh.volume == pytest.approx(solid.sum(), rel=0.05)
    assert 0 <= vertices.min() <= vertices.max() <= 10
    assert (points_inside(vertices, triangles, *[np.arange(0.5, 10)] * 3) == solid).all()


def test_smoothing_takes_the_corners_off_a_staircase():
    blocky_area = 4 * staircase().sum() + 2
    assert (
        trimesh.Trimesh(*smooth_surface(staircase(), NONE, UNHELD, NONE)).area < 0.9 * blocky_area
    )


def test_faces_on_the_ground_on_supports_and_under_loads_stay_flat():
    solid = NONE.copy()
    solid[3:6, 3:6, :8] = True
    loaded = solid & (np.arange(10) == 7)
    held = UNHELD.copy()
    held[3, :, 2:5] = True
    held[:, :, 0] = True
    mesh = trimesh.Trimesh(*smooth_surface(solid, loaded, held, NONE))
    for axis, at, area in ((2, 0, 9), (2, 8, 9), (0, 3, 6)):
        is_in_plane = (mesh.triangles[..., axis] == at).all(axis=1)
        assert mesh.area_faces[is_in_plane].sum() > 0.999 * area
