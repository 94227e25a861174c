"""What the commands, the server and the front end expect of any preset."""

import re

import numpy as np
import pytest

from evolution import evolve, grow, presets
from evolution.problems.base import PRESETS
from evolution.search.plan import make_plan, settings_model
from server.catalogue.fields import fields_of
from tests.live import ROOT

pytestmark = pytest.mark.parametrize("name", PRESETS)


def test_its_best_genome_regrows_as_reported(name):
    result = evolve(name, seed=1, population=20, generations=15)
    assert np.isfinite([list(entry.values()) for entry in result.history]).all()
    again = grow(result.best.genome, problem=name)
    assert (again.cells, again.measures) == (result.best.cells, result.best.measures)
    assert again.fitness == result.best.fitness == max(entry["max"] for entry in result.history)


def test_it_describes_its_settings_and_measures(name):
    problem = PRESETS[name][0]
    fields = fields_of(settings_model(problem))
    assert [field.name for field in fields] == list(presets()[name])
    assert all(field.title and field.description and field.group for field in fields)
    assert set(re.findall(r"\{(\w+)\}", problem.formula)) <= {
        each.name for each in problem.measures
    }


def test_its_stored_settings_read_back_the_same(name):
    assert make_plan(name, presets()[name]).settings == make_plan(name).settings


def test_it_has_a_picture_and_its_settings_are_documented(name):
    assert (ROOT / "frontend" / "public" / "cards" / f"{name}.webp").is_file()
    docs = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    assert [word for word in (name, *presets()[name]) if f"`{word}`" not in docs] == []
