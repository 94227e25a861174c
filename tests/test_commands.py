"""The commands, run as a user runs them."""

import json
import os
import re
import signal
import socket
import subprocess
from xml.etree import ElementTree

import pytest

from evolution import evolve
from evolution.examples import EXAMPLES
from server import cli
from tests.live import FORMGARDEN, ROOT
from tests.manual import CANOPY_PLUGIN, canopy_file

SMALL = ("--set", "population=12", "--set", "generations=5")


@pytest.fixture
def formgarden(tmp_path):
    for name, example in EXAMPLES.items():
        (tmp_path / f"{name}.rules").write_text(example.rules)
    (tmp_path / "typo.rules").write_text("start A\nA -> F(3\n")
    environment = {
        **os.environ,
        "PYTHONPATH": str(ROOT),
        "FORMGARDEN_DATA_DIR": str(tmp_path / "data"),
    }

    def run(*arguments, status=0):
        command = [*FORMGARDEN, *arguments]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == status, done.stderr
        return done

    return run


def test_presets(formgarden):
    listed = {
        each["name"]: each["settings"]
        for each in json.loads(formgarden("presets", "--json").stdout)
    }
    paper = {"population": 100, "generations": 1000, "elites": 2, "crossover_rate": 0.5}
    paper |= {"rules": 20, "pairs": 3, "parameters": 2, "tournament_size": 4, "overflow": "revoke"}
    assert paper.items() <= listed["table-paper"].items()
    assert (listed["table"]["population"], listed["table"]["generations"]) == (100, 1000)
    assert "site_width=50" in formgarden("presets").stdout


def test_grow_prints_a_json_line_for_each_file(formgarden):
    done = formgarden(
        "grow", "hornby-table.rules", "hornby-tree.rules", "--problem=table", "--json"
    )
    table, tree = map(json.loads, done.stdout.splitlines())
    assert table["fitness"] == pytest.approx(5_734_009.33)
    assert (tree["lattice"], tree["rewrites"], tree["commands"]) == ("cubic", 4, 63)
    assert tree["cells"][:2] == [[0, 0, 0, "wall"], [1, 0, 0, "wall"]]


def test_grow_writes_the_rewrites_that_fitted_and_says_so(formgarden, tmp_path):
    done = formgarden(
        "grow", "coates-branching.rules", "--set", "max_commands=100", "--out=cut.rules"
    )
    assert "Grown with 2 of 3 rewrites" in done.stderr
    assert "15 in" in done.stdout
    assert "rewrites 2\n" in (tmp_path / "cut.rules").read_text()


def test_evolve_needs_no_database_and_its_genome_regrows(formgarden, tmp_path):
    done = formgarden("evolve", "table", "--seed=3", *SMALL, "--json", "--out=best.rules")
    result = json.loads(done.stdout)
    assert result["history"] == evolve("table", seed=3, population=12, generations=5).history
    assert result["designs"] == 72
    assert (tmp_path / "best.rules").read_text() == result["best"]["genome"]
    regrown = json.loads(formgarden("grow", "best.rules", "--problem=table", "--json").stdout)
    assert all(regrown[key] == result["best"][key] for key in ("cells", "measures", "fitness"))
    assert not list(tmp_path.glob("data/*.sqlite3"))


def test_evolve_starts_from_a_rule_file(formgarden):
    start = ("--set", "start_rules=hornby-table.rules", "--set", "generations=0")
    done = formgarden("evolve", "table", "--seed=2", *SMALL, *start)
    fitness = float(re.search(r"fitness +([\d,.]+)", done.stdout)[1].replace(",", ""))
    assert fitness >= 5_734_009
    assert f"{fitness / 25_600_000:.1%} of the optimum" in done.stdout


def test_ctrl_c_ends_evolve_and_keeps_its_result():
    command = [*FORMGARDEN, "evolve", "table", "--json", "--set", "generations=1000000"]
    environment = {**os.environ, "TTY_COMPATIBLE": "1", "TERM": "xterm"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=ROOT, env=environment, **pipes) as process:
        shown = b""
        while b"best" not in shown and process.poll() is None:
            shown += process.stderr.read1()
        process.send_signal(signal.SIGINT)
        assert json.loads(process.communicate()[0])["ended_by"] == "hand"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("grow missing.rules", "missing.rules: cannot be read"),
        ("grow hornby-tree.rules --problem tabel", "did you mean 'table'"),
        ("grow hornby-tree.rules --out tree.step", "one of .stl, .3mf"),
        ("grow hornby-tree.rules --out tree.stl --cell-size 0", "--cell-size: should be"),
        ("study table", "or a preset with --vary"),
        ("evolve shape --set target=no.png", "target: no.png: cannot be read"),
        ("evolve table --set population", "NAME=VALUE"),
        ("evolve table --set generatoins=5 --json", "did you mean 'generations'"),
        ("evolve table --set seed=5", "not a setting"),
        ("evolve table --out nowhere/best.rules", "no folder nowhere"),
        ("evolve breed", "bred by eye"),
    ],
)
def test_bad_input_is_refused_with_one_message(
    formgarden, arguments, cause, tmp_path, monkeypatch, capfd
):
    """In this process, which is quicker. The next test follows refusals out of a real one."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", ["formgarden", *arguments.split()])
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")  # To have it put back.
    monkeypatch.setattr("signal.signal", lambda *_: None)
    assert cli.main() == 2
    printed = capfd.readouterr()
    [message] = printed.err.splitlines()
    assert cause in message
    assert printed.out == ""


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("grow hornby-tree.rules typo.rules --json", "typo.rules: line 2, column 7"),
        ("evolve table --seed x", "--seed"),
        ("evolv table", "did you mean 'evolve'"),
        ("serve --port 70000", "--port"),
        ("serve --port 0 --data-dir typo.rules", "cannot keep data in"),
    ],
)
def test_bad_input_exits_2_with_one_message(formgarden, arguments, cause):
    done = formgarden(*arguments.split(), status=2)
    [message] = done.stderr.splitlines()
    assert cause in message
    assert done.stdout == ""


def test_serve_says_when_its_port_is_taken(formgarden):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = formgarden("serve", f"--port={taken.getsockname()[1]}", status=2)
    assert "already in use" in done.stderr


def test_djangos_commands_work(formgarden):
    assert "no issues" in formgarden("check").stdout


def test_a_study_prints_its_table_and_draws_its_curves(formgarden, tmp_path):
    study = ("study", "table", "--vary", "elites=0, 1", "--seeds=3", *SMALL)
    found = json.loads(formgarden(*study, "--json", "--jobs=2", "--out=curves.svg").stdout)
    bests = [
        evolve("table", seed=seed, population=12, generations=5).best.fitness for seed in (1, 2, 3)
    ]
    assert [run["fitness"] for run in found["values"][1]["runs"]] == bests
    assert found["values"][1]["best"]["median"] == sorted(bests)[1]
    assert len(ElementTree.parse(tmp_path / "curves.svg").findall("{*}polyline")) == 2
    table = formgarden("study", "mappings", "--seeds=1", *SMALL).stdout
    assert re.search(r"mapping .* rewrites +length\n +static .*\n +dynamic ", table)


def test_evolve_says_when_no_design_is_feasible(formgarden):
    done = formgarden(
        "evolve", "beam", "--seed=1", "--set=moment_knm=112", "--set=mapping=static", *SMALL
    )
    assert done.stderr.startswith("No design of this run was feasible.")


def test_subshapes_lists_the_cells_of_a_spreadsheets_boxes(formgarden, tmp_path):
    (tmp_path / "boxes.csv").write_text("X0;Y0;X1;Y1;H\n0;0;2;2;9\n1;1;3,5;3\n", encoding="utf-16")
    done = formgarden("subshapes", "boxes.csv", "--json")
    assert done.stderr == "boxes.csv: the numbers in column 'H' are left out\n"
    cells = json.loads(done.stdout)["cells"]
    assert (len(cells), cells[-1]) == (9, {"low": [2, 2], "high": [3.5, 3], "weight": 0.75})
    result = json.loads(
        formgarden(
            "evolve", "subshapes", "--set=boxes=boxes.csv", "--seed=1e3", "--json", *SMALL
        ).stdout
    )
    assert result["seed"] == 1000
    assert result["best"]["cuts"] == [[0, 1, 2, 3.5], [0, 1, 2, 3]]
    assert (
        "typo.rules: there are no boxes" in formgarden("subshapes", "typo.rules", status=2).stderr
    )


def test_any_command_takes_a_plugin(formgarden, tmp_path):
    canopy_file(tmp_path)
    plugin = "--plugin=canopy.py"
    assert "canopy: Shelter the most" in formgarden(plugin, "presets").stdout
    assert "no issues" in formgarden("check", plugin).stdout
    formgarden("evolve", "canopy", plugin, *SMALL, "--out=best.rules")
    assert "shelter" in formgarden("grow", "best.rules", "--problem=canopy", plugin).stdout
    study = ("study", "canopy", "--vary=headroom=2,3", "--seeds=1", "--jobs=2", *SMALL)
    assert len(json.loads(formgarden(*study, plugin, "--json").stdout)["values"]) == 2


def test_a_plugin_s_failure_is_reported_with_its_own_traceback(formgarden, tmp_path):
    canopy_file(tmp_path, CANOPY_PLUGIN.replace('measures["shelter"] -', 'measures["roof"] -'))
    printed = formgarden("evolve", "canopy", "--plugin=canopy.py", status=2).stderr
    assert printed.count("Traceback") == 1
    assert "KeyError: 'roof'" in printed and "The design's rules:" in printed
    assert (
        "nowhere.py is not a file" in formgarden("presets", "--plugin=nowhere.py", status=2).stderr
    )
