"""What the commands, the server and the front end expect of any preset."""

import re

import numpy as np
import pytest

from evolution import grow, presets
from evolution.problems.registry import PRESETS
from evolution.search.config import make_config
from evolution.search.growing import design_in
from evolution.search.interactive.breeders import breeder_for
from server.web.schemas.fields import fields_of
from tests.live import ROOT
from tests.quick import quick

pytestmark = pytest.mark.parametrize("name", PRESETS)


@pytest.fixture(scope="module")
def all_settings():
    return presets()


def test_it_can_be_bred_by_eye_and_its_genomes_regrow_as_scored(name):
    config = make_config(name, {"search": "by-eye", **quick(name)})
    children = breeder_for(config, 1, 1).children(
        breeder_for(config, 1, 0).first(), {0: 1, 1: 1}, change=0.5
    )
    assert len(children) == 9
    assert np.isfinite(children.fitness).all()
    for index in range(9):
        design = design_in(children, index, config.problem)
        again = grow(design.genome, problem=name)
        assert (again.cells, again.measures) == (design.cells, design.measures)
        # An infeasible design is scored by the rest of its generation.
        assert again.fitness == design.fitness or design.measures["feasible"] == 0


def test_it_describes_its_settings_and_measures(name, all_settings):
    problem = PRESETS[name][0]
    fields = fields_of(problem)
    assert [field.name for field in fields] == list(all_settings[name])
    assert all(field.title and field.description and field.group for field in fields)
    assert set(re.findall(r"\{(\w+)\}", problem.formula or "")) <= {
        each.name for each in problem.measures
    }


def test_its_stored_settings_read_back_the_same(name, all_settings):
    assert make_config(name, all_settings[name]).settings == make_config(name).settings


def test_it_has_a_picture_and_its_settings_are_documented(name, all_settings):
    assert (ROOT / "frontend" / "public" / "cards" / f"{name}.webp").is_file()
    docs = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    assert [word for word in (name, *all_settings[name]) if f"`{word}`" not in docs] == []
