import pytest

from evolution import evolve
from server.web.schemas.scales import tile_unit_m


@pytest.mark.parametrize(
    ("preset", "settings", "metres"),
    [
        ("table", {}, None),
        ("shape", {}, None),
        ("multi-goal", {"unit_m": 0.75}, 0.75),
        ("stool", {}, 0.02),
        ("tree", {}, 1),
    ],
)
def test_only_a_problem_that_is_set_in_metres_has_a_true_size(preset, settings, metres):
    design = evolve(preset, seed=1, population=6, generations=1, **settings).best
    assert tile_unit_m(design, settings) == metres
