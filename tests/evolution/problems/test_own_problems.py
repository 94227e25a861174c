"""Problems that users write, in the library."""

import logging
import sys
from typing import Literal

import pytest
from pydantic import Field

from evolution import (
    Measure,
    Problem,
    ProblemError,
    SettingsError,
    evolve,
    grow,
    plugins,
    presets,
    register,
)
from tests.manual import CANOPY_PLUGIN, canopy_file

pytestmark = pytest.mark.usefixtures("own_registry")

SMALL = {"seed": 1, "population": 20, "generations": 10}


def declare(**attributes):
    usual = {
        "name": "heap",
        "measures": [Measure("size")],
        "measure": lambda self, cells: {"size": len(cells)},
        "fitness": lambda self, measures: -abs(measures["size"] - 40),
    }
    attributes = {name: value for name, value in (usual | attributes).items() if value is not ...}
    return register(type("Heap", (Problem,), attributes))


def settings_with(kind, default):
    return type("Settings", (), {"__annotations__": {"depth": kind}, "depth": default})


def test_the_manual_s_plugin_is_short_and_improves_its_designs(tmp_path):
    assert len(CANOPY_PLUGIN.splitlines()) < 40
    plugins.load_file(canopy_file(tmp_path))
    result = evolve("canopy", seed=1, generations=40, headroom=8)
    assert result.best.fitness > max(result.history[0]["max"], 0) + 20
    again = grow(result.best.genome, problem="canopy", headroom=8)
    assert (again.fitness, again.measures) == (result.best.fitness, result.best.measures)
    assert presets()["canopy"]["site_height"] == 10


@pytest.mark.parametrize("lattice", ["cubic", "isospatial", "square", "hex"])
@pytest.mark.parametrize("encoding", ["parametric", "branching"])
def test_every_search_works_on_every_lattice_and_encoding(lattice, encoding):
    declare(lattice=lattice, encoding=encoding)
    result = evolve("heap", **SMALL)
    assert result.best.lattice == lattice and result.best.fitness > -10
    assert result.history == evolve("heap", threads=2, **SMALL).history
    assert evolve("heap", search="trade-offs", **SMALL).front
    assert len(evolve("heap", search="atlas", **SMALL).atlas) > 3


def test_a_design_of_which_nothing_fits_is_never_measured_and_has_no_fitness():
    declare(measure=lambda self, cells: 1 / 0)
    design = grow("start F(500)", problem="heap")
    assert (design.cells, design.measures, design.fitness) == ([], {"size": None}, None)


def test_its_own_settings_are_checked_like_any_other():
    class Settings:
        depth: int = Field(3, ge=1, description="How deep.")
        mood: Literal["calm", "wild"] = "calm"

    declare(Settings=Settings, fitness=lambda self, measures: self.settings.depth)
    assert evolve("heap", depth="7", **SMALL).best.fitness == 7
    with pytest.raises(SettingsError) as raised:
        evolve("heap", depth=0, mood="sad")
    assert raised.value.causes.keys() == {"depth", "mood"}


@pytest.mark.parametrize(
    ("attributes", "cause"),
    [
        ({"name": ...}, "name should be lower-case"),
        ({"name": "table"}, "the name table is taken"),
        ({"measures": ["size"]}, "measures should be a list"),
        ({"measures": [Measure("a"), Measure("a")]}, "two measures are named a"),
        ({"measures": [Measure("Floor area")]}, "should be like floor_area"),
        ({"measures": [Measure("size", better="more")]}, "better should be"),
        ({"formula": "{sise}"}, "no measure .did you mean 'size'"),
        ({"measure": ...}, "needs a method measure"),
        ({"lattice": "round"}, "lattice should be one of"),
        ({"encoding": "bits"}, "encoding should be one of branching, columns, parametric"),
        ({"site": (10, 10)}, "site should be 3 whole numbers"),
        ({"Settings": settings_with(bool, True)}, "depth should be an int"),
        ({"Settings": settings_with(int, "deep")}, "the default of depth is refused"),
        ({"Settings": type("Settings", (), {"depth": 3})}, "depth needs a type"),
    ],
)
def test_a_mistake_in_a_declaration_is_named(attributes, cause):
    with pytest.raises(ProblemError, match=cause):
        declare(**attributes)
    assert "heap" not in presets()


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (7, "should return a dict with the keys size; got 7"),
        ({"sise": 7}, "should return a dict with the keys size"),
        ({"size": "7"}, "The measure size should be a number or None"),
    ],
)
def test_a_wrong_answer_is_named_with_the_rules_of_its_design(answer, cause):
    declare(measure=lambda self, cells: answer if len(cells) % 7 == 6 else {"size": len(cells)})
    with pytest.raises(ProblemError, match=cause) as raised:
        evolve("heap", **SMALL)
    assert len(grow(str(raised.value).split("rules:\n")[1]).cells) % 7 == 6


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x = (", "SyntaxError"),
        ("import no_such_module", "(?s)line 1.*No module named"),
        ("raise SystemExit", "SystemExit"),
        (CANOPY_PLUGIN.replace("@register", ""), "registers no problem"),
        (CANOPY_PLUGIN.replace("headroom: int", "elites: int"), "the name elites is taken"),
        (CANOPY_PLUGIN + "    defaults = {'generatons': 5}", "did you mean 'generations'"),
    ],
    ids=lambda value: value[:30],
)
def test_a_broken_plugin_is_refused_and_leaves_nothing_registered(tmp_path, text, cause):
    with pytest.raises(ProblemError, match=cause):
        plugins.load_file(canopy_file(tmp_path, text))
    assert "canopy" not in presets()


@pytest.mark.parametrize("target", ["canopy", "canopy:Canopy"])
def test_an_installed_package_offers_its_problem_though_another_is_broken(
    tmp_path, monkeypatch, caplog, target
):
    canopy_file(
        tmp_path, CANOPY_PLUGIN.replace("@register", "") if ":" in target else CANOPY_PLUGIN
    )
    (package := tmp_path / "roofs-1.0.dist-info").mkdir()
    (package / "METADATA").write_text("Name: roofs\nVersion: 1.0\n")
    (package / "entry_points.txt").write_text(
        f"[formgarden.problems]\nbroken = no_such_module\ncanopy = {target}\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(plugins, "_has_loaded_installed", False)
    with caplog.at_level(logging.WARNING):
        assert evolve("canopy", **SMALL).best.cells
    del sys.modules["canopy"]
    assert "broken of the package roofs could not be loaded" in caplog.text
