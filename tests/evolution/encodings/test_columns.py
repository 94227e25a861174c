"""Genomes that are a list of numbers."""

from collections import Counter

import pytest

from evolution import Measure, Problem, SettingsError, evolve, register
from evolution.files.generations import pack, unpack
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from evolution.search.forking import carried_over, forked_config
from tests.manual import RAMP_PLUGIN

pytestmark = pytest.mark.usefixtures("own_registry")


def register_ramp(on_lattice="cubic"):
    @register
    class Ramp(Problem):
        name = "ramp"
        lattice = on_lattice
        encoding = "columns"
        site = (4, 12, 2)
        measures = (Measure("error", better="lower"), Measure("columns"), Measure("highest"))
        defaults = {"population": 30, "generations": 60}

        def measure(self, cells):
            heights = Counter((x, z) for x, y, z, kind in cells)
            error = sum(abs(height - (1 + 3 * x)) for (x, z), height in heights.items())
            return {"error": error, "columns": len(heights), "highest": max(heights.values())}

        def fitness(self, measures):
            return -measures["error"]


@pytest.mark.parametrize(("lattice", "columns"), [("cubic", 8), ("square", 4)])
def test_each_column_finds_its_height_and_a_run_can_start_from_them(lattice, columns):
    register_ramp(lattice)
    best = evolve("ramp", seed=1).best
    assert best.measures == {"error": 0, "columns": columns, "highest": 10}
    assert evolve("ramp", seed=2, generations=0, start_rules=best.genome).best.cells == best.cells


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"start_rules": "start forward(3)"}, "only the heights changed"),
        ({"site_width": 200, "site_depth": 6}, "at most 1,000 columns"),
    ],
)
def test_what_cannot_be_columns_is_refused(settings, cause):
    register_ramp()
    with pytest.raises(SettingsError, match=cause):
        make_config("ramp", settings)


def test_a_fork_cuts_stored_columns_down_but_keeps_their_ground():
    register_ramp()
    source = make_config("ramp", {"site_width": 100, "site_depth": 10, "population": 3})
    designs = unpack(pack(Evolver(source, seed=1).step()))
    assert designs.genomes.is_sound() and source.encoding.can_vary(designs.genomes)
    lower = carried_over(designs, source, forked_config(source, {"site_height": 5}), seed=1)
    assert lower.column("highest").tolist() == [5] * 3
    with pytest.raises(SettingsError, match="each of 10 cells"):
        carried_over(designs, source, forked_config(source, {"site_depth": 3}), seed=1)


def test_the_manuals_ramp_is_found():
    exec(RAMP_PLUGIN, {"__name__": "ramp"})
    assert evolve("ramp", seed=1, generations=40).best.measures == {"error": 0}
