import numpy as np
import pytest
import trimesh

from evolution.analysis import shade
from evolution.analysis.sun import directions_at, suns_of

SUNS = suns_of(40, 150, 60, 17).directions
# An L, as a polygon and as two boxes.
OUTLINE = np.array([(0, 0), (6, 0), (6, 2), (2, 2), (2, 5), (0, 5)], float)
BOXES = np.array([[(0, 0, 1), (6, 2, 4)], [(0, 0, 1), (2, 5, 4)]], float)


@pytest.mark.parametrize(
    ("latitude", "day", "suns", "noon_elevation"),
    [(52, 80, 24, 38), (0, 172, 24, 66.6), (-34, 172, 20, 32.6), (80, 172, 48, 33.4)],
)
def test_a_days_length_and_its_noon_are_the_textbooks(latitude, day, suns, noon_elevation):
    assert len(suns_of(latitude, day, 30, 0).hours) == suns
    [noon] = directions_at(latitude, day, np.array([12.0]))
    assert np.degrees(np.arcsin(noon[2])) == pytest.approx(noon_elevation, abs=0.2)
    assert (noon[1] < 0) == (latitude > 23.5)


def test_the_polar_night_has_no_sun():
    assert suns_of(80, 355, 30, 0).directions.shape == (0, 3)


def test_with_north_along_x_the_morning_sun_is_toward_minus_y():
    [morning] = directions_at(0, 80, np.array([6.0]), north_deg=90)
    assert morning == pytest.approx([0, -1, 0], abs=0.01)


def test_a_prism_a_mesh_and_boxes_of_one_shape_cast_the_same_shade():
    points = np.random.default_rng(1).uniform((-4, -4, 0), (10, 9, 5), (400, 3))
    points[:40, 1] = 0  # On the plane of a wall.
    by_boxes, by_prism, by_mesh = np.ones((3, len(points), len(SUNS)), bool)
    for box in BOXES:
        shade.shade_by_box(points, SUNS, box, by_boxes)
        shade.shade_by_mesh(
            points, SUNS, np.array(trimesh.creation.box(bounds=box).triangles), by_mesh
        )
    shade.shade_by_prism(points, SUNS, OUTLINE, np.array([(0, 0, 1), (6, 5, 4)], float), by_prism)
    assert 0.05 < 1 - by_boxes.mean() < 0.5
    assert (by_prism == by_boxes).all() and (by_mesh == by_boxes).all()


def test_a_ray_through_an_edge_or_along_a_face_passes_only_cells_whose_inside_it_meets():
    grid = np.array([(0, 0, 0), (3, 3, 3)], float)
    points = np.array([(0, 0.5, 0), (0, 1, 0)], float)
    starts, cells = shade.cells_on_rays(points, np.array([(0.5**0.5, 0, 0.5**0.5)]), grid)
    assert starts.tolist() == [0, 3, 3]
    assert cells.tolist() == [[0, 0, 0], [1, 0, 1], [2, 0, 2]]
