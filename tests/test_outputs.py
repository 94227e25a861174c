"""`--out` is checked before a run, and costs neither an input nor the run's result."""

import json
import os
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from evolution import evolve
from evolution.files.charts import study_chart
from evolution.search.evolver import Evolver
from server import cli
from tests.manual import CANOPY_PLUGIN

SMALL = "--set population=6 --set generations=1 --seed 1"
INPUTS = {
    "tree.rules": "start F(3)",
    "square.txt": "axiom F+F+F+F\nangle 90\niterations 1\nF=FF",
    "twig.rules": "lattice continuous\nstart F [ left(30) F ] skip F",
    "rules.csv": "start F(2)",
    "target.csv": "1,1\n1,0\n",
    "boxes.csv": "0,0,2,2\n1,1,3,3\n",
    "plugin.py": CANOPY_PLUGIN,
}


@pytest.fixture
def formgarden(tmp_path, monkeypatch, capsys, own_registry):
    """Runs a command in this process, and returns its status and its standard error."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FORMGARDEN_PLUGINS", "")
    for name, text in INPUTS.items():
        Path(name).write_text(text)

    def run(arguments):
        monkeypatch.setattr(sys, "argv", ["formgarden", *arguments.split()])
        monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")  # To have it put back.
        monkeypatch.setattr("signal.signal", lambda *_: None)
        return cli.main(), capsys.readouterr().err

    return run


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("grow tree.rules --out tree.rules", "overwrite the input tree.rules"),
        ("grow tree.rules rules.csv --out ./rules.csv", "overwrite the input rules.csv"),
        ("grow tree.rules --out soft.stl", "overwrite the input tree.rules"),
        ("evolve table --set start_rules=tree.rules --out hard.rules", "overwrite the input"),
        ("evolve shape --set target=inverted:target.csv --out target.csv", "overwrite the input"),
        ("evolve subshapes --set boxes=boxes.csv --out boxes.csv", "overwrite the input"),
        ("evolve table --plugin plugin.py --out plugin.json", "overwrite the input"),
        ("study mappings --plugin plugin.py --out plugin.json", "overwrite the input"),
        ("study table --vary elites=0,1 --set start_rules=tree.rules --out soft.svg", "overwrite"),
        ("evolve table --out a.stl --depth 5", "--depth: a depth is only for the square"),
        ("evolve enclosure-hex --out a.svg --depth 5", "this form is on hex"),
        ("evolve beam --out a.dxf --section z=2", "--section: a form on square is flat"),
        ("evolve table --out a.svg --section y=40", "--section: no form here passes y=±39"),
        ("evolve table --out dangling.stl", "cannot be written"),
        (f"evolve table --out {'n' * 300}.stl", "cannot be written"),
    ],
    ids=lambda text: text[:60],
)
def test_a_bad_output_is_refused_before_the_run(formgarden, monkeypatch, arguments, cause):
    links = {"soft.stl": "tree.rules", "soft.svg": "tree.rules", "plugin.json": "plugin.py"}
    for link, target in (links | {"dangling.stl": "nowhere/a.stl"}).items():
        Path(link).symlink_to(target)
    os.link("tree.rules", "hard.rules")
    monkeypatch.setattr(Evolver, "step", lambda _: pytest.fail("the run began"))
    status, said = formgarden(arguments)
    assert status == 2 and cause in said
    assert {name: Path(name).read_text() for name in INPUTS} == INPUTS


def test_a_depth_suits_flat_boxes_and_an_idle_option_is_mentioned(formgarden):
    boxes = "evolve subshapes --set boxes=boxes.csv"
    assert formgarden(f"{boxes} {SMALL} --out a.stl --depth 5")[0] == 0
    status, said = formgarden(f"evolve table {SMALL} --out a.json --depth 5")
    assert status == 0 and "--depth has no effect" in said


def test_a_result_that_cannot_be_exported_is_kept(formgarden, monkeypatch):
    monkeypatch.setattr("evolution.files.exports.piece.MAX_CUBES", 0)
    Path("tree.stl").write_text("an earlier file")
    status, said = formgarden(f"evolve table {SMALL} --out tree.stl")
    assert status == 2 and "kept in tree-2.rules and tree-2.json" in said
    result = evolve("table", seed=1, population=6, generations=1)
    assert Path("tree-2.rules").read_text() == result.best.genome
    assert json.loads(Path("tree-2.json").read_text())["history"] == result.history
    assert Path("tree.stl").read_text() == "an earlier file"
    assert Path("tree.rules").read_text() == INPUTS["tree.rules"]


def test_a_chart_s_title_keeps_its_direction_and_its_joiners():
    heading = ElementTree.fromstring(study_chart("میز\u200cها 2!", {})).find("{*}text").text
    assert heading.startswith("\u2068میز\u200cها 2!\u2069: best fitness")


def test_a_curve_on_a_lattice_is_written_as_cells_with_a_word_on_its_lines(formgarden):
    assert "--lines" in formgarden("grow square.txt --out cells.svg")[1]
    assert formgarden("grow square.txt --out curve.svg --lines") == (
        0,
        "curve.svg: the lines span 150 x 150 mm.\n",
    )
    assert 'fill="none"' in Path("curve.svg").read_text()
    assert 'fill="none"' not in Path("cells.svg").read_text()


def test_a_figure_is_written_with_notes_and_measured(formgarden):
    assert "2 separate pieces" in formgarden("grow twig.rules --out twig.stl")[1]
    assert "--voxels" in formgarden("grow twig.rules --out measures.csv")[1]
    assert formgarden("grow twig.rules --out cells.csv --voxels 9")[0] == 0
    assert Path("cells.csv").read_text("utf-8-sig").startswith("x,y,z\n")
    status, notes = formgarden("measure stool twig.rules")
    assert status == 0 and "stood upright" in notes
    status, notes = formgarden("measure stool tree.rules")
    assert status == 2 and "only rules that draw a figure" in notes
